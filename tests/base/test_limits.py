import io
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy

import symsig as ss
from symsig.base import progress


def test_a_limit_can_be_changed_for_a_block():
    with (
        ss.limits.using(components=3),
        pytest.raises(ss.LimitError, match=r"4, past .* 3.*limits\.components"),
    ):
        ss.k_out_of_n(2, 4)
    assert ss.k_out_of_n(2, 4).n == 4


def test_a_block_s_limits_are_not_seen_by_other_threads():
    with ThreadPoolExecutor(1) as pool, ss.limits.using(components=3):
        assert pool.submit(lambda: ss.k_out_of_n(2, 4).n).result() == 4


def test_an_assignment_within_a_block_ends_with_it():
    before = ss.limits.terms
    with ss.limits.using(terms=1e3):
        ss.limits.terms = sympy.Integer(7)
        assert ss.limits.terms == 7 and "terms=7," in repr(ss.limits)
    assert ss.limits.terms == before


def test_diagrams_need_no_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    # Its working states are the binary strings with no two neighbouring zeros: a Fibonacci number.
    assert sum(ss.taylor_coefficients(ss.consecutive(2, 137))) == sympy.fibonacci(139)


@pytest.mark.parametrize(("name", "value"), [("term", 5), ("terms", 0), ("terms", "many")])
def test_a_bad_limit_is_refused(name, value):
    with pytest.raises(ss.SymsigError, match=name):
        setattr(ss.limits, name, value)


@pytest.mark.parametrize(
    "work",
    [
        lambda: ss.k_out_of_n(2, 10**12),
        lambda: ss.consecutive(10_000, 20_000),
        lambda: ss.minimal_paths(ss.k_out_of_n(30, 60)),
        lambda: ss.survival_signature(ss.series(range(60)).with_types({i: [i] for i in range(60)})),
        lambda: ss.Signature(["1e99999999999"]),
        lambda: ss.Signature([sum(sympy.symbols("a:e")) ** 900]),
        lambda: ss.Signature.from_diagonal(ss.x**99999999999),
    ],
)
def test_hopeless_work_is_refused(work):
    with pytest.raises(ss.LimitError, match=r"ss\.limits\."):
        work()


def test_numbers_longer_than_python_prints_are_printed():
    assert (
        str(ss.Signature(["1e-5000", 1 - ss.Signature(["1e-5000", "0." + "9" * 5000])[0]])).count("0")
        == 10_000
    )


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(progress, "QUIET_SECONDS", -1)
    assert list(progress.tracked(range(5), "counting")) == [0, 1, 2, 3, 4]
    assert ("counting" in stream.getvalue()) == terminal


def test_many_short_steps_show_progress_and_leave_a_clean_line(monkeypatch):
    stream, clock = io.StringIO(), [0.0]
    stream.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "monotonic", lambda: clock[0])
    with pytest.raises(KeyboardInterrupt), progress.stage("searching"):
        for _ in range(5):
            for _ in progress.tracked(range(4), "one trial"):
                clock[0] += 0.25
                assert bool(stream.getvalue()) == (clock[0] > 2)
        raise KeyboardInterrupt
    shown = stream.getvalue()
    assert "one trial:  75%" in shown and shown.split("\r")[-2].isspace()
    assert list(progress.tracked("ab", "quick")) == ["a", "b"] and stream.getvalue() == shown


def test_a_loop_left_open_ends_with_the_work_around_it(monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "QUIET_SECONDS", -1)
    with progress.stage("counting"):
        left_open = progress.tracked(range(5), "inner")
        next(left_open)
    assert stream.getvalue().split("\r")[-2].isspace()
    left_open.close()
