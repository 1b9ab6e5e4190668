"""The papers' items are as recorded, the check can fail, and the docs list every discrepancy."""

import ast
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import symsig as ss
from paper_examples import PAPERS
from paper_examples.record import DISCREPANCY, Claim, Paper
from paper_examples.table import check, main

ROOT = Path(__file__).parents[1]
MARICHAL, COOLEN, OVERVIEW, *_ = PAPERS
VERDICT = re.compile(r"  (proved|right to its digits|agrees to 50 digits|discrepancy)(?: \(not printed\))?\n")


def run(papers, *arguments):
    return CliRunner().invoke(main, arguments, obj=papers, catch_exceptions=False)


def run_item(item):
    return run([Paper("changed", "A paper with one item.", [item])])


def item_of(paper, place, about):
    (item,) = (item for item in paper.items if (item.place, item.about) == (place, about))
    return item


def discrepancies(paper):
    return [item for item in paper.items if item.kind == DISCREPANCY]


SIGNATURE = item_of(MARICHAL, "Example 3", "its signature")
EQUATION_22 = item_of(COOLEN, "Eq. 22", "the extended survival signature")


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.key)
def test_every_item_is_as_recorded(paper):
    result = run(PAPERS, paper.key)
    assert result.exit_code == 0, result.output
    verdicts = VERDICT.findall(result.output)
    assert len(verdicts) == len(paper.items)
    assert verdicts.count("discrepancy") == result.output.count("Correction:") == len(discrepancies(paper))
    assert ("On a reconstruction" in result.output) == any(item.reconstructed for item in paper.items)


def test_the_command():
    command = [sys.executable, "-m", "paper_examples", "overview", "--full"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", timeout=120)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.count("proved equal") == len(OVERVIEW.items)
    assert MARICHAL.key not in result.stdout


def test_an_unknown_paper_is_refused():
    result = run(PAPERS, "samaniego")
    assert result.exit_code == 2
    assert "no paper matches 'samaniego'" in result.output


def test_example_9_passes_as_a_family():
    (result,) = check(item_of(MARICHAL, "Example 9", "its tail signature"))
    assert result.finding.verdict == "proved"
    assert "r = 1..4" in result.report and "28 cases" in result.report


def test_equation_22_fails_for_the_bridge_and_as_a_family():
    bridge, family, *corrections = check(EQUATION_22)
    assert (bridge.finding.verdict, bridge.finding.at) == ("false", 1)
    assert "3/10" in bridge.report
    assert (family.finding.verdict, family.finding.case["m"]) == ("false", 1)
    assert {each.finding.verdict for each in corrections} == {"proved"}


def test_it_fails_if_a_confirmed_item_stops_agreeing(monkeypatch):
    item = item_of(MARICHAL, "Example 7", "its signature")
    assert run_item(item).exit_code == 0
    right = ss.modular_signature
    monkeypatch.setattr(ss, "modular_signature", lambda *given: ss.Signature(right(*given)[::-1]))
    result = run_item(item)
    assert result.exit_code == 1
    assert "FAILED: no longer agrees" in result.output


def test_it_fails_if_a_discrepancy_stops_disagreeing():
    result = run_item(replace(EQUATION_22, fails=EQUATION_22.holds[1:2], holds=SIGNATURE.holds))
    assert result.exit_code == 1
    assert "FAILED: no longer disagrees" in result.output


def test_it_fails_if_a_correction_is_wrong():
    result = run_item(replace(EQUATION_22, holds=EQUATION_22.fails[:1]))
    assert result.exit_code == 1
    assert "FAILED: no longer agrees" in result.output


def test_an_error_does_not_pass_for_a_disagreement():
    unreadable = Claim(ss.series(1, 2), signature="(1, 0")
    result = run_item(replace(EQUATION_22, fails=[unreadable], holds=SIGNATURE.holds))
    assert result.exit_code == 1
    assert "FAILED: raised an error" in result.output and "SymsigError" in result.output


def plain(text):
    return " ".join(re.sub(r"[`\\]", "", text).split())


def sections(text, marks):
    _, *parts = re.split(rf"^{marks} (.*)\n", text, flags=re.M)
    return list(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.key)
def test_the_docs_list_exactly_the_recorded_discrepancies(paper):
    page = dict(sections((ROOT / "docs/discrepancies.md").read_text(encoding="utf-8"), "##"))
    listed, recorded = sections(page[paper.key], "###"), discrepancies(paper)
    assert [title for title, _ in listed] == [f"{item.place}: {item.about}" for item in recorded]
    for (_, text), item in zip(listed, recorded, strict=True):
        assert item.fails and item.holds
        assert plain(text).startswith("**In the text consulted:**")
        assert f"**Correction:** {item.correction} **Evidence:**" in plain(text)


@pytest.mark.parametrize("path", sorted(ROOT.glob("paper_examples/*.py")), ids=lambda path: path.name)
def test_only_the_public_interface_is_used(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.module.startswith("symsig")
        elif isinstance(node, ast.Import):
            assert not any(name.name.startswith("symsig.") for name in node.names)
        elif isinstance(node, ast.Attribute):
            assert not re.match("_[^_]", node.attr)
            assert getattr(node.value, "id", None) != "ss" or node.attr in ss.__all__
