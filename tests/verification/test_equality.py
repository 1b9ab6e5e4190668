"""The four verdicts, on the general claim ``value``."""

import pickle
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Function, Piecewise, Rational, exp, sqrt

import symsig as ss
from symsig import t, t1, t2, x
from tests.random_systems import bridge

F = Function("F")
a, k, rate = sympy.symbols("a k lambda", positive=True)
THIRD = Rational(1, 3)
RAMP = Piecewise((1 - t, t < 1), (0, True))

CASES = [
    ("proved", Rational(1, 5), 0.2),
    ("proved", THIRD, Fraction(2, 6)),
    ("proved", THIRD, "1/3 = 2/6"),
    ("proved", x**2 - 1, "(x-1)(x+1)"),
    ("proved", x + 1, "(x^2-1)/(x-1)"),
    ("proved", exp(-t), sympy.exp(-sympy.Symbol("t"))),
    ("proved", 2 * exp(-2 * rate * t) - exp(-3 * rate * t), r"e^{-2\lambda t}(2-e^{-\lambda t})"),
    ("proved", exp(-5 * t / 6), "e^{-t/2} e^{-t/3}"),
    ("proved", exp(-2 * (t / a) ** k), "exp(-t^k a^-k)^2"),
    ("proved", (1 + t / a) ** -k, "(a/(a+t))^k"),
    ("proved", 4**k, "2^(2k)"),
    ("proved", 3 + 2 * sqrt(2), "(1+√2)^2"),
    ("proved", (1 + t) ** Rational(3, 2), "sqrt(1+t) + t sqrt(1+t)"),
    ("proved", sympy.log(12), "2 ln 2 + ln 3"),
    ("proved", sympy.erfc(t), "1 - erf(t)"),
    ("proved", sympy.gamma(1 + 1 / k), "Γ(1/k)/k"),
    ("proved", (1 - F(t)) ** 2, r"\bar F(t)^2"),
    ("proved", RAMP, "max(0, 1-t)"),
    ("proved", RAMP, "(|1-t| + 1 - t)/2"),
    ("proved", Piecewise((F(t2), t1 <= t2), (F(t1), True)), "F(max(t1, t2))"),
    ("proved", sympy.oo, "∞"),
    ("rounded", THIRD, "0.333"),
    ("rounded", Rational(196, 81225), sympy.N(Rational(196, 81225), 5)),
    ("rounded", THIRD, "33.3%"),
    ("rounded", THIRD, Decimal("0.33")),
    ("rounded", -2 * THIRD, -2 / 3),
    ("rounded", 2 * THIRD, "0.6666666666666666"),
    ("rounded", 2 * THIRD, "0.666..."),
    ("rounded", Rational(3, 10), 0.1 + 0.2),
    ("rounded", THIRD, "1/3 ≈ 0.33"),
    ("rounded", THIRD / 10**7, "3.3e-8"),
    ("rounded", sympy.pi, np.float32(3.14)),
    ("rounded", sympy.N(sympy.pi, 30), "π"),
    ("rounded", 2 * exp(-t / 3) / 3, "0.667e^{-0.333t}"),
    ("rounded", x * (1 - x) ** 2 / 7, "0.143x - 0.286x^2 + 0.143x^3"),
    ("rounded", sqrt(sympy.pi) / 2 / rate, 0.886 / sympy.Symbol("lambda")),
    ("rounded", ss.diagonal(ss.consecutive(2, 30)), sympy.N(ss.diagonal(ss.consecutive(2, 30)), 3)),
    ("agrees", sympy.S.One, "sin(t)^2 + cos(t)^2"),
    ("agrees", sympy.pi / 4, "atan(1/2) + atan(1/3)"),
    ("agrees", sympy.pi / 4, r"\int_0^1 1/(1+u^2) du"),
    ("proved", sqrt(sympy.pi) / 2, r"\int_0^\infty e^{-t^2} dt"),
    ("proved", Rational(1, 30), r"\int_0^1 x^2(1-x)^2 dx"),
    ("proved", x**3, r"\int_0^x 3u^2 du"),
    ("proved", 1 / rate, r"\int_0^\infty e^{-λt} dt"),
    ("proved", 2 * THIRD, r"0.\overline{6}"),
    ("proved", Rational(7, 6), "1.16̅"),
    ("proved", Rational(1, 7), "0.(142857)"),
    ("rounded", 2 * THIRD, "67%"),
    ("false", 2 * THIRD, "66%"),
    ("false", Rational(1, 30), r"10^{-80} + \int_0^1 x^2(1-x)^2 dx"),
    ("false", x, "x + max(0, 10^{-6} - |x - 0.7|)"),
    ("false", x, "x + max(0, x^2 - 0.99999)"),
    ("false", x, "x + floor(x + 1/10000)"),
    ("false", Rational(999, 1000) - x, "sqrt((x - 999/1000)^2)"),
    ("false", t, "min(t, 10^{10}/t)"),
    ("false", exp(-t), "max(e^{-t}, 10^{-10000})"),
    ("false", sympy.Symbol("n", integer=True, positive=True), "min(n, 1000)"),
    ("false", sympy.Max(t1, t2), "t2 for t1 <= t2 + 1/10^6"),
    ("agrees", sympy.Max(t1**2, 2), "(t1^2 + 2 + |t1^2 - 2|)/2"),
    ("agrees", k * (k + 1) / 2, r"\sum_{i=1}^k i"),
    ("false", THIRD, "0.334"),
    ("false", THIRD, "0.330"),
    ("false", THIRD, "333/1000"),
    ("false", THIRD, 0.0),
    ("false", THIRD, "1/4 = 1/3"),
    ("false", 2 * THIRD, "0.666"),
    ("false", Rational(1, 4), "1 - 0.9^2"),
    ("false", x / 3, "0.334x"),
    ("false", exp(-t), "e^{-t} + 10^{-300}"),
    ("false", exp(-t), "e^{-t(1 + 10^{-70})}"),
    ("false", sympy.S.One, "sin(t)^2 + cos(t)^2 + 10^{-200}"),
    ("false", sympy.S.Zero, "e^{-1000 - t}"),
    ("false", sympy.S.Zero, "(x-1/2)(x-1/3)(x-2/3)"),
    ("false", sympy.Integer(262537412640768744), "e^(π sqrt(163))"),
    ("false", sympy.Symbol("y"), "sqrt(y^2)"),
    ("false", RAMP, "1 - t"),
    ("false", exp(-t), "e^-t if t < 10^9; 0 otherwise"),
    ("false", exp(-t), "0 if t = 7; e^-t otherwise"),
    ("false", F(t1), "F(t2)"),
    ("false", F(t), "F_a(t)"),
    ("false", F(t), "t/(1+t)"),
    ("false", sympy.oo, "10^100"),
    ("false", THIRD, "∞"),
]


@pytest.mark.parametrize(("verdict", "right", "claim"), CASES, ids=lambda value: str(value)[:30])
def test_verdicts(verdict, right, claim):
    report = ss.verify(right, value=claim)
    assert report.verdict == verdict
    assert bool(report) == (verdict != "false")
    assert str(report) and ss.latex(report) and report._repr_html_()


def test_agreement_is_called_just_that():
    text = str(ss.verify(1, value="sin(t)^2 + cos(t)^2"))
    assert text == "value: not proved, but agrees to 50 digits at the 16 points tried."


def test_a_formula_without_a_value_gets_no_verdict():
    with pytest.raises(ss.SymsigError, match="no point gives both a value"):
        ss.verify(1, value="asin(2 + t)")


def test_a_claim_for_some_cases_says_so():
    assert "in the cases that it covers" in str(ss.verify(RAMP, value="1 - t for t < 1"))


@pytest.mark.parametrize("seed", range(15))
def test_the_point_reported_shows_the_difference(seed):
    rng = random.Random(seed)
    atoms = [t, exp(-t), exp(-t / 2), exp(-(t**2)), sqrt(t), 1 / (1 + t), sympy.erf(t)]
    right = sympy.Mul(*[rng.choice(atoms) + rng.randint(1, 3) * rng.choice(atoms) for _ in range(3)])
    assert ss.verify(right, value=str(sympy.expand(right))).verdict == "proved"
    wrong = sympy.expand(right) + rng.choice(atoms) / 10 ** rng.randint(0, 90)
    finding = ss.verify(right, value=str(wrong))["value"]
    assert finding.verdict == "false"
    with mpmath.workdps(150):
        assert (
            abs(sympy.lambdify(t, wrong - right, "mpmath")(mpmath.mpf(finding.at[t].p) / finding.at[t].q))
            > 1e-120
        )


@pytest.mark.parametrize(
    ("right", "true", "false"),
    [
        ((1, x, THIRD), "1, x, 1/3", [1, x]),
        (np.array([1, 2]), "1 2", "2 1"),
        ([[1, 2], [3, 4]], "1,2;3,4", "1,3;2,4"),
        (sympy.Matrix([[1, 2], [3, 4]]), r"\begin{bmatrix}1&2\\3&4\end{bmatrix}", [[1, 2], [3, 5]]),
        ({(0, 1): THIRD, (1, 1): 1}, "(0,1): 1/3", {(1, 1): 0}),
        ({"a": THIRD, "b": 1}, "a: 1/3, b: 1", {"b": 0}),
        ([{1, 2}, {3}], "{3}, {2, 1}", [[1, 2]]),
        ({1, "A"}, "A, 1", {1}),
        (ss.mobius_coefficients(ss.parallel(1, 2)), {(1, 2): -1, (): 0}, {(1,): 0}),
        (True, "true", False),
        (("A", "B"), "(A, B)", ["B", "A"]),
        ("incomparable", "incomparable", "<="),
        (None, None, 0),
        ((), "()", [1]),
        (bridge(), "x1 (x4 | x3 x5) | x2 (x5 | x3 x4)", "x1 x4 | x2 x5"),
        (ss.compare(ss.series(1, 2), ss.parallel(1, 2)), "<=", ">="),
    ],
    ids=lambda value: type(value).__name__,
)
def test_any_kind_of_value(right, true, false):
    assert ss.verify(right, value=true).verdict == "proved"
    assert ss.verify(right, value=false).verdict == "false"


def test_reports_are_values():
    def report():
        return ss.verify(
            bridge(), signature="0 0.3 0.6 0.2 0", diagonal="0.5x", paths="1 4", tail="1 1 .8 .2 0 0"
        )

    assert report() == report() == pickle.loads(pickle.dumps(report()))
    assert hash(report()) == hash(report())
    assert [finding.verdict for finding in report()] == ["false", "false", "false", "proved"]


def test_a_users_text_stays_text():
    report = ss.verify(ss.series("<b>", r"\input{x}"), paths=[["<b>"]], reliability_function="1")
    assert r"\input" not in ss.latex(report)
    assert "<b>" not in report._repr_html_()


@pytest.mark.parametrize(
    ("right", "claim"), [(-2, r"\int_0^2 (u-1)^{-2} du"), (1, r"\int_0^\infty \sin(u) du")]
)
def test_a_divergent_integral_gets_no_verdict(right, claim):
    with pytest.raises(ss.SymsigError):
        ss.verify(right, value=claim)
