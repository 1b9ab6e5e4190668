"""Results stay right under what users do to any SymPy expression."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Rational, exp, lambdify

import symsig as ss
from symsig import t

a, b, p = sympy.symbols("a b p")
F = sympy.Function("F")
VOTE = ss.k_out_of_n(2, 3)
UNIT = ss.Exponential(rate=1)
LOGNORMAL = ss.lifetime(VOTE, ss.LogNormal(mu=0, sigma=1))


def near(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


def large():
    """Too many distributions for its density to be written out."""
    return ss.lifetime(ss.series(*range(11)), [ss.Weibull(shape=k) for k in range(1, 12)])


def test_a_float_for_a_parameter_does_not_cancel_a_closed_form():
    system = ss.k_out_of_n(30, 60)
    mean = ss.lifetime(system, ss.Weibull(shape=a, scale=b)).mean()
    point = {a: 1.2345678, b: 2.5}
    expected = float(ss.lifetime(system, ss.Weibull(shape=point[a], scale=point[b])).mean())
    assert 1 < expected < 3
    for value in (
        mean.subs(point),
        mean.subs(point, simultaneous=True),
        mean.xreplace(point),
        mean.evalf(subs=point),
        lambdify((a, b), mean)(*point.values()),
        2.5 * mean.diff(b).subs(point),
    ):
        assert float(value) == near(expected)


def test_a_float_for_the_age_does_not_cancel_the_mean_residual_life():
    life = ss.lifetime(ss.k_out_of_n(30, 60), UNIT)
    assert float(life.mean_residual_life().subs(t, 0.1)) == near(float(life.mean_residual_life(0.1)))


def test_a_float_factor_does_not_cancel_a_small_probability():
    failure = ss.lifetime(ss.parallel(*range(10)), UNIT).cdf(0.001)
    assert float(1e6 * failure) == near(1e6 * np.expm1(-0.001) ** 10)


def test_a_sum_that_collapses_is_left_plain():
    mean = ss.lifetime(ss.k_out_of_n(50, 100), ss.Exponential(rate=a)).mean()
    assert mean == sum(Rational(1, j) for j in range(50, 101)) / a


@pytest.mark.parametrize("module", [None, "numpy", "math", "mpmath"])
def test_lambdify_of_what_has_no_closed_form(module):
    gamma = ss.lifetime(VOTE, ss.Gamma(shape=40, rate=100))
    for method in (LOGNORMAL.mean_residual_life, LOGNORMAL.quantile, gamma.survival, large().hazard):
        assert float(lambdify(t, method(t), module)(0.3)) == near(float(method(0.3)))
    assert float(lambdify([], LOGNORMAL.mean(), module)()) == near(float(LOGNORMAL.mean()))


def test_lambdify_takes_arrays_and_the_precision_of_mpmath():
    quantile = LOGNORMAL.quantile(p)
    np.testing.assert_allclose(
        LOGNORMAL.curve("cdf")(lambdify(p, quantile)(np.array([0.1, 0.7]))), [0.1, 0.7]
    )
    with mpmath.workdps(40):
        assert abs(lambdify(p, quantile, "mpmath")(0.5) - 1) < 1e-38


def test_the_slope_of_a_quantile_is_one_over_the_density():
    slope = LOGNORMAL.quantile(p).diff(p).subs(p, Rational(3, 10))
    assert float(slope * LOGNORMAL.pdf(LOGNORMAL.quantile(0.3))) == near(1)


def test_an_unwritten_curve_has_derivatives():
    life, time = large(), Rational(1, 5)
    written = life.survival(form="factored")
    assert str(life.pdf().diff(t)) == "pdf'(t)"
    assert abs(sympy.N((life.pdf().diff(t) / written.diff(t, 2)).subs(t, time), 35) + 1) < 1e-30


def test_a_cdf_put_in_the_place_of_f():
    life, cdf = ss.lifetime(VOTE), sympy.Lambda(t, 1 - exp(-a * t))
    given = ss.lifetime(VOTE, ss.Exponential(rate=a))
    assert life.mean().subs(F(t), cdf(t)).doit() == 5 / (6 * a)
    assert sympy.simplify(life.variance().replace(F, cdf)) == given.variance()
    assert sympy.simplify(life.mean_residual_life().replace(F, cdf).doit() - given.mean_residual_life()) == 0
    precedence = ss.precedence(life, life, 1).replace(F, cdf).subs(a, 1)
    assert float(precedence) == near(float(ss.precedence(given, given, 1).subs(a, 1)))


def test_a_weibull_of_fractional_shape_simplifies_to_the_users_formula():
    survival = ss.lifetime(ss.series(1, 2), ss.Weibull(shape=1.2, scale=1000)).survival()
    assert sympy.simplify(survival - exp(-2 * (t / 1000) ** Rational(6, 5))) == 0


def test_sympy_never_asks_whether_two_systems_are_equivalent(monkeypatch):
    laws = [ss.LogNormal(mu=i, sigma=1) for i in range(12)]
    lives = [ss.lifetime(system, laws) for system in (ss.consecutive(3, 12), ss.k_out_of_n(6, 12))]
    monkeypatch.setattr(ss.System, "__eq__", lambda *systems: pytest.fail("the systems were compared"))
    assert lives[0].mean() - lives[1].mean() != 0
    assert pickle.loads(pickle.dumps(lives[0].mean())) == lives[0].mean()


def test_a_wrapped_form_that_becomes_a_rational_is_plain():
    system = ss.k_out_of_n(30, 60)
    mean, expected = (ss.lifetime(system, ss.Lomax(shape=shape)).mean() for shape in (a, 2))
    assert mean.xreplace({a: sympy.Integer(2)}) == mean.subs(a, 2) == expected
    assert float(mean.subs(a, 2.0)) == near(float(expected))
