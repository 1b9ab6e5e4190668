import io
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import symsig as ss
from symsig.cli.main import main, symsig

BRIDGE = '"x1 x4 | x2 x5 | x1 x3 x5 | x2 x3 x4"'
TREE = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.3"/></define-basic-event>
</define-fault-tree></opsa-mef>"""
MODEL = """[systems.S1]
structure = "B | A C"
[systems.S2]
structure = "B (A | D)"
"""
COMMANDS = symsig.list_commands(None)
HELP_EXAMPLES = [
    line
    for command in [symsig, *(symsig.get_command(None, name) for name in COMMANDS)]
    for line in re.findall(r"^\s+symsig (.*)", command.help, re.MULTILINE)
]
ROOT = Path(__file__).parents[2]
SAVED = shlex.quote(str(ROOT / "tests" / "formats" / "saved"))
SESSIONS = [
    session
    for page in (ROOT / "README.md", ROOT / "docs" / "command-line.md")
    for session in re.findall(
        r"^\$ symsig (.*)\n((?:(?!\$ |```).*\n)*)", page.read_text("utf-8"), re.MULTILINE
    )
]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tree.xml").write_text(TREE)
    Path("model.toml").write_text(MODEL)
    Path("edges.csv").write_text("from,to\ns,a\ns,b\na,b\na,t\nb,t\n")

    def run(line, status=0):
        code = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert code == status, err
        return out if status < 2 else err

    return run


def test_the_installed_command_shows_the_derivation():
    arguments = [sys.executable, "-m", "symsig", "explain", BRIDGE.strip('"')]
    out = subprocess.run(arguments, capture_output=True, check=True).stdout.decode("utf-8")
    assert "h(x) = 2x² + 2x³ − 5x⁴ + 2x⁵" in out and "(0, 1/5, 3/5, 1/5, 0)" in out


@pytest.mark.parametrize("line", HELP_EXAMPLES)
def test_every_example_in_the_help_runs_in_every_format(line, run):
    if line.startswith("plot"):
        run(line)
        assert Path(line.split()[-1]).stat().st_size > 1000
        return
    assert run(line).strip()
    assert json.loads(run(f"{line} --format json"))
    assert "," in run(f"{line} --format csv")
    assert run(f"{line} --format latex --standalone").rstrip().endswith(r"\end{document}")


@pytest.mark.parametrize(("line", "printed"), SESSIONS)
def test_the_manual_shows_what_is_printed(line, printed, run):
    assert run(line, status=int(": false" in printed)).split() == printed.split()


def test_json_holds_exact_numbers_as_strings(run):
    data = json.loads(run(f"signature {BRIDGE} --format json --importance"))
    assert data["signature"] == ["0", "1/5", "3/5", "1/5", "0"]
    assert data["tail"] == ["1", "1", "4/5", "1/5", "0", "0"]
    assert data["barlow_proschan"][2] == "1/15"


def test_files_and_standard_input(run, monkeypatch):
    expected = run(f"signature {BRIDGE}")
    assert run("signature edges.csv --terminals s,t") == expected
    assert run('signature "s -- 1:2 -- 3 -- 4:5 -- t, 1 -- 4, 2 -- 5"') == expected
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(BRIDGE.strip('"').encode("utf-16"))))
    assert run("signature -") == expected
    assert run("signature model.toml:S2") == run('signature "B (A | D)"')
    assert run("joint model.toml") == run('joint "B | A C" "B (A | D)"')
    assert json.loads(run("probability tree.xml -f json"))["exact"] == "3/100"


def test_csv_reads_back(run):
    Path("phi.csv").write_text(run(f'survival {BRIDGE} --types "a=1..2; b=x3,x4,x5" -f csv'))
    typed = ss.system(BRIDGE.strip('"')).with_types({"a": [1, 2], "b": [3, 4, 5]})
    assert ss.load("phi.csv") == ss.survival_signature(typed)
    assert "proved" in run(f'verify {BRIDGE} --types "a=1,2 b=3,4,5" --survival-signature phi.csv')


def test_lifetimes(run):
    line = (
        'survival "A B" --types a=A --types b=B -d "a=exponential(rate=1)" -d "b=1-exp(-2t)" --at 1 -f json'
    )
    assert [each["exact"] for each in json.loads(run(line))["lifetime"]] == ["exp(-3*t)", "exp(-3)", "1/3"]
    (tie,) = json.loads(run('joint "a b" "b | c" --event "T1 = T2" -f json'))["lifetime"]
    assert tie["exact"] == "1/6"
    simulated = json.loads(run('survival "a b | c" --samples 50 -d "exponential(rate=1)" -f json'))[
        "lifetime"
    ]
    assert all(each["exact"] is None and "simulated" in each["quantity"] for each in simulated)


def test_a_false_claim_has_status_1(run):
    assert "reverse order" in run('verify "x1 x2" --signature "0, 1"', status=1)


def test_a_warning_goes_to_standard_error(capsys):
    assert main(["signature", "AB | AC", "-f", "json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["components"] == ["AB", "AC"] and err.startswith("warning: AB is read as")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('signature "x1 | | x2"', "column 6"),
        ("signature missing.xml", "cannot read 'missing.xml'"),
        ("signature .", "cannot read"),
        ("signature model.toml", "choose one, as model.toml:NAME"),
        ("signature model.toml:S3", "no system 'S3'"),
        ("signature x1 --top g", "--top applies to a file"),
        ('signature "0.5, 0.6"', "sum to 11/10"),
        ("signature 2-out-of-9 --limit components=5", "--limit components"),
        ("signature x1 --limit size=5", "no limit 'size'"),
        ("signature x1 --format pdf", "Invalid value"),
        ("frobnicate", "No such command"),
        ('survival "x1 x2" --types a=1', "no type is given for component 2"),
        ('survival "x1 x2" --types pumps', "TYPE=COMPONENTS"),
        ('survival x1 -d "exp(-t)"', "survival function"),
        ('survival x1 -d "weibull(2, 1)"', "name each parameter"),
        ('explain "x1 x2" --entry one', "counts with commas"),
        ("joint a b --working maybe", "yes or no"),
        ("joint a b --event T1", "compares a lifetime"),
        ("joint a b --at 1", "one time for each"),
        ('joint a b --event "T1 > 1 | T2 > 2"', "--given"),
        ('joint a b --event "(T1 > 1) (T2 > 2)"', "bracket"),
        ("survival a --explain --at 1", "without --at"),
        ("signature x1 --limit terms=0.5", "not 1/2"),
        ("plot x1 -o picture.pgf", ".png"),
        ("plot x1 -k hazard -o picture.png", "--distribution"),
        ("plot 0,1 -k system -o picture.png", "must be a System"),
        (f"signature {SAVED}/joint_survival_signature.json", "not a JointSurvivalSignature"),
        (f"joint {SAVED}/joint_survival_bounds.json --event T1>1", "--at alone"),
        (f"joint {SAVED}/joint_survival_bounds.json --common-time", "not bounds"),
        ("joint a b --types p=a,b,c", "no system has"),
        ("compare x1", "two systems"),
        ("verify x1", "nothing to verify"),
        ('verify x1 --diagonal "9^9^9^9"', "limit"),
        ("probability x1", "--reliability"),
        ("plot x1", "--output"),
        ("plot x1 -o picture.doc", ".png"),
        ("plot x1 -o nowhere/picture.png", "nowhere"),
    ],
)
def test_bad_input_has_status_2_and_a_message(line, message, run):
    assert message in run(line, status=2)


def test_version(run):
    assert re.fullmatch(r"symsig \d+\.\d+\.\d+\n", run("--version"))


def test_a_closed_pipe_is_no_error():
    arguments = [sys.executable, "-m", "symsig", "signature", "2oo3"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def quantities(text):
    return {each["quantity"]: each["exact"] for each in json.loads(text)["lifetime"]}


@pytest.mark.parametrize(
    "event",
    [
        "(T1 > 1/2 or T2 > 1/2) and T1 <= 3/4",
        r"P((T_1 > 0.5 OR T_2 > 0.5), T_1 \le 0.75)",
        "(1/2) < T1 ≤ (3/4) or T1 <= 1/2 & (T2 > 1/2)",
    ],
)
def test_events_with_brackets(event, run):
    out = run(f"joint a b -d 'uniform(low=0, high=1)' --event '{event}' -f json")
    assert list(quantities(out).values()) == ["1/2"]  # 1/4 + 1/2 * 1/2


def test_joint_explains_the_probability_that_it_would_print(run):
    line = "joint a b -d 'uniform(low=0, high=1)' --working yes,no --at 1/4,1/3 -f json"
    assert quantities(run(line)) == {"P(T1 > 1/4, T2 ≤ 1/3)": "1/4"}
    assert json.loads(run(f"{line} --explain"))["result"] == "1/4"


def test_joint_takes_saved_bounds(run):
    names = quantities(run(f"joint {SAVED}/joint_survival_bounds.json --at 1,2 -f json"))
    assert list(names) == ["P(T1 > 1, T2 > 2), lower", "P(T1 > 1, T2 > 2), upper"]


def test_survival_takes_several_times_and_any_type_names(run):
    types = "--types 'main pump=1; x1=2' -d 'main pump=t' -d x1=t".replace("=t", "=uniform(low=0,high=4)")
    values = quantities(run(f"survival 2oo2 {types} --at 1,2 -f json"))
    assert (values["P(T > 1)"], values["P(T > 2)"]) == ("9/16", "1/4")


@pytest.mark.parametrize("form", ["sum", "order", "factored"])
def test_survival_explains_in_a_form(form, run):
    assert "P(T > t)" in run(f"survival 2oo3 --explain --form {form}")


def test_semicolons_separate_sets(run):
    assert "(0, 1/3, 2/3, 0)" in run("signature '1 2; 3 4' --sets cuts")


def test_a_mistyped_file_name_gets_a_warning(run, capsys):
    assert main(["signature", "bridge"]) == 0
    assert "there is no file bridge" in capsys.readouterr().err
