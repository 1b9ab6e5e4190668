import re

import pytest
import sympy

import symsig as ss
from tests.survival_examples import figure_1, random_typed


def verdicts(derivation):
    rows = re.findall(r"(?:\{([\d, ]+)\}|∅) +(works|fails)", str(derivation))
    return {frozenset(map(int, re.findall(r"\d+", state))): verdict == "works" for state, verdict in rows}


def test_the_states_that_the_paper_lists():
    phi = ss.survival_signature(figure_1())
    printed = {(1, 2): ["100101"], (2, 2): ["110101", "110011", "101110", "101101"]}
    for entry, vectors in printed.items():
        derivation = ss.explain(phi, entry=entry)
        listed = verdicts(derivation)
        expected = {
            frozenset(c for c, x in zip([1, 2, 5, 3, 4, 6], v, strict=True) if x == "1") for v in vectors
        }
        assert len(listed) == 9
        assert {state for state in listed if listed[state]} == expected
        assert derivation.result == sympy.Rational(len(vectors), 9)


@pytest.mark.parametrize("seed", range(8))
def test_listed_states_give_the_entry(seed):
    system, function, _ = random_typed(seed, most=7)
    phi = ss.survival_signature(system)
    entry = tuple((m + 1) // 2 for m in phi.sizes)
    listed = verdicts(ss.explain(phi, entry=entry))
    assert listed == {state: function(state) for state in listed}
    assert sympy.Rational(sum(listed.values()), len(listed)) == phi[entry]


def test_the_whole_table():
    phi = ss.survival_signature(figure_1())
    assert re.search(r"\n +2 +3 +3 +2 +2/3\n", str(ss.explain(phi)))
    assert r"\binom{3}" in ss.latex(ss.explain(phi))
    assert "s = (1/6, 3/10, 13/30, 1/10, 0, 0)" in str(ss.explain(phi.merge()))


def test_a_large_system_is_abbreviated():
    phi = ss.survival_signature(
        ss.k_out_of_n(150, 200).with_types({"a": range(1, 101), "b": range(101, 201)})
    )
    text = str(ss.explain(phi, entry=(90, 95), rows=5))
    assert text.count("} ") >= 5 and "failed components" in text and "the first 5 states" in text
    assert "of 10,201 entries, these are 64 of the 1,326" in str(ss.explain(phi))


def test_without_a_system_only_the_sum_is_known():
    derivation = ss.explain(ss.SurvivalSignature([0, sympy.Symbol("p"), 1]), entry=1)
    assert "does not tell which states work" in " ".join(str(derivation).split())
    assert derivation.result == sympy.Symbol("p")
    with pytest.raises(ss.SymsigError, match="from 0 to 3"):
        ss.explain(ss.survival_signature(figure_1()), entry=(1, 7))
