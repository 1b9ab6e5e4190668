import random

import mpmath
import pytest
import sympy
from sympy import Rational, exp, gamma, oo

import symsig as ss
from symsig import t
from tests.oracles import lifetimes as oracle
from tests.random_systems import bridge, random_system

a, b = sympy.symbols("a b")
TWO_OF_THREE = ss.k_out_of_n(2, 3)


def agree(value, expected, digits=50):
    return abs(sympy.N(value, digits) / sympy.N(expected, digits + 10) - 1) < Rational(1, 10 ** (digits - 1))


FAMILIES = {
    "exponential": lambda r: (ss.Exponential(mean=r), oracle.weibull(1, r)),
    "weibull": lambda r: (ss.Weibull(shape=2.5, scale=r), oracle.weibull("2.5", r)),
    "erlang": lambda r: (ss.Gamma(shape=r, rate=2), oracle.gamma(r, 2)),
    "uniform": lambda r: (ss.Uniform(low=r - 1, high=4), oracle.uniform(r - 1, 4)),
    "lomax": lambda r: (ss.Lomax(shape=r + 4, scale=2), oracle.lomax(r + 4, 2)),
    "pareto": lambda r: (ss.Pareto(shape=5, scale=r), oracle.pareto(5, r)),
    "gaussian": lambda r: (ss.Weibull(shape=min(r, 2), scale=r), oracle.weibull(min(r, 2), r)),
    "bounded": lambda r: (ss.Uniform(high=3), oracle.uniform(0, 3)) if r > 1 else FAMILIES["weibull"](2),
}


@pytest.mark.parametrize(("seed", "family"), list(enumerate(FAMILIES)))
def test_closed_forms_agree_with_quadrature(seed, family):
    system, phi = random_system(seed, [1, 2, 3, 4])
    laws, references = zip(*map(FAMILIES[family], random.Random(seed).sample([1, 1, 2, 3], 4)), strict=True)
    life = ss.lifetime(system, laws)
    results = [
        life.mean(),
        life.variance(),
        life.mean_residual_life(1.5),
        life.mean_residual_life(t).subs(t, 1.5),
    ]
    assert not any(result.has(sympy.Integral) for result in results)
    with mpmath.workdps(18):
        curve = mpmath.memoize(oracle.survival(phi, dict(zip(system.components, references, strict=True))))
        first, second = (oracle.moment(curve, k, [0, 1, 2, 3, 4, mpmath.inf]) for k in (1, 2))
        residual = oracle.moment(curve, 1, [1.5, 2, 3, 4, mpmath.inf]) / curve(1.5)
    assert list(map(float, results)) == pytest.approx(
        [first, second - first**2, residual, residual], rel=1e-11
    )


def test_symbolic_parameters():
    assert ss.lifetime(bridge(), ss.Exponential(rate=a)).mean() == 49 / (60 * a)
    assert ss.lifetime(ss.series(1, 2), ss.Weibull(shape=a, scale=b)).mean() == b * gamma(1 + 1 / a) / 2 ** (
        1 / a
    )
    assert (
        sympy.expand(ss.lifetime(TWO_OF_THREE, ss.Uniform(low=a, high=b)).variance() - (b - a) ** 2 / 20) == 0
    )
    mixed = ss.lifetime(ss.series(1), a * (1 - exp(-t)) + (1 - a) * (1 - exp(-2 * t))).mean()
    assert sympy.expand(mixed) == (a + 1) / 2
    assert agree(ss.lifetime(ss.series(1), ss.LogNormal(mu=a, sigma=b)).mean().subs({a: 1, b: 2}), exp(3))


@pytest.mark.parametrize("family", [ss.Pareto, ss.Lomax])
def test_whether_a_mean_is_finite_depends_on_the_smallest_path(family):
    def mean(system, shape):
        return ss.lifetime(system, family(shape=shape)).mean()

    assert mean(TWO_OF_THREE, 0.5) is mean(ss.parallel(1, 2), 1) is mean(ss.signature(bridge()), 0.4) is oo
    assert mean(TWO_OF_THREE, 0.51).is_Rational
    assert [mean(TWO_OF_THREE, a).subs(a, shape) for shape in (Rational(1, 2), 1)] == [
        oo,
        mean(TWO_OF_THREE, 1),
    ]
    assert ss.lifetime(TWO_OF_THREE, family(shape=1)).variance() is oo


def test_the_tail_of_an_expression_is_measured():
    assert ss.lifetime(ss.series(1), 2 * sympy.atan(t) / sympy.pi).mean() is oo
    assert agree(ss.lifetime(ss.series(1, 2), t / (1 + t)).mean(), 1)
    assert ss.lifetime(bridge(), [ss.Lomax(shape=0.5)] * 4 + [ss.LogNormal(mu=0, sigma=1)]).mean() is oo


@pytest.mark.parametrize("mu", [-200, 0, 200])
def test_fifty_digits_at_any_scale(mu):
    """The smaller of two lognormals has the mean exp(mu + sigma²/2) erfc(sigma/2)."""
    life = ss.lifetime(ss.series(1, 2), ss.LogNormal(mu=mu, sigma=6))
    assert agree(life.mean(), exp(mu + 18) * sympy.erfc(3))


def test_fifty_digits_with_a_tail_that_barely_converges():
    life = ss.lifetime(ss.series(1, 2), [ss.Lomax(shape=0.5), ss.Lomax(shape=0.501, scale=2)])
    shape = Rational(501, 1000)
    assert life.mean().has(sympy.Integral)
    assert agree(life.mean(), 1000 * sympy.hyper([shape, 1], [shape + Rational(1, 2)], Rational(1, 2)))


def test_fifty_digits_with_kinks():
    laws = [ss.Uniform(low=1, high=3), ss.Pareto(shape=2, scale=2), ss.LogNormal(mu=0, sigma=1)]
    references = [oracle.uniform(1, 3), oracle.pareto(2, 2), oracle.lognormal(0, 1)]
    with mpmath.workdps(60):
        expected = oracle.moment(lambda x: mpmath.fprod(law(x) for law in references), 1, [0, 1, 2, 3])
        assert agree(ss.lifetime(ss.series(1, 2, 3), laws).mean(), expected)


def test_a_long_alternating_closed_form_keeps_its_digits():
    closed = ss.order_statistic(200, 400, ss.Weibull(shape=2)).mean()
    with mpmath.workdps(400):
        terms = [(-1) ** j * mpmath.binomial(199, j) / mpmath.mpf(201 + j) ** 1.5 for j in range(200)]
        expected = 200 * mpmath.binomial(400, 200) * mpmath.gamma(1.5) * mpmath.fsum(terms)
        assert agree(closed, expected)
    assert not closed.has(sympy.Integral)


def test_exponential_means_are_rational_and_print_however_long():
    assert ss.lifetime(ss.parallel(*range(500)), ss.Exponential(rate=1)).mean() == sympy.harmonic(500)
    rates = [Rational(10**6 + 2**i, 10**6) for i in range(11)]
    mean = ss.lifetime(ss.parallel(*range(11)), [ss.Exponential(rate=rate) for rate in rates]).mean()
    assert mean.is_Rational
    assert len(str(mean)) > 2 * 4300
    assert float(mean) == pytest.approx(float(sympy.harmonic(11)), rel=1e-3)


def test_too_many_distinct_rates_give_an_integral_with_the_same_value():
    life = ss.lifetime(ss.parallel(*range(8)), [ss.Exponential(rate=2**i) for i in range(8)])
    with ss.limits.using(terms=100):
        unevaluated = life.mean()
    assert unevaluated.has(sympy.Integral)
    assert agree(unevaluated, life.mean())


def test_symbols_can_be_filled_in_later_for_a_large_system():
    def mean(scale):
        return ss.lifetime(
            ss.k_out_of_n(12, 24), [ss.Weibull(shape=2 + i, scale=scale) for i in range(24)]
        ).mean()

    assert agree(mean(a).subs(a, 2), mean(2), 15)


def test_residual_life():
    life = ss.lifetime(ss.parallel(1, 2), ss.Uniform(high=4))
    assert life.residual_survival(1, age=2) == Rational(7, 12)
    assert life.mean_residual_life(0) == life.mean()
    old = ss.lifetime(TWO_OF_THREE, ss.Exponential(rate=1)).mean_residual_life(10**6)
    assert agree(old, Rational(1, 2))
    unequal = ss.lifetime(ss.parallel(*range(14)), [ss.Exponential(rate=i + 1) for i in range(14)])
    assert agree(unequal.mean_residual_life(10**6), 1)


def test_fitted_parameters_with_many_digits():
    shape, scale = "1.2345678901234", "1234.56789012"
    law = ss.Weibull(shape=shape, scale=scale)
    life = ss.lifetime(ss.series(1, 2, 3, 4), law)
    with mpmath.workdps(60):
        k, s = mpmath.mpf(shape), mpmath.mpf(scale)
        assert agree(life.mean(), s * mpmath.gamma(1 + 1 / k) / 4 ** (1 / k))
        assert agree(life.survival(12), oracle.weibull(k, s)(12) ** 4)
        assert agree(life.quantile(0.5), s * (mpmath.log(2) / 4) ** (1 / k))
        assert sympy.lambdify(t, life.hazard())(12) == pytest.approx(float(4 * k / s * (12 / s) ** (k - 1)))
    assert ss.lifetime(ss.series(1), ss.Lomax(shape=shape, scale=12)).mean() == 12 / (Rational(shape) - 1)


@pytest.mark.parametrize("shape", ["1.7", "1.7312345"])
def test_weibulls_of_one_fractional_shape_have_a_closed_form_whatever_their_scales(shape):
    mean = ss.lifetime(ss.series(1, 2), [ss.Weibull(shape=shape, scale=s) for s in (1, 3)]).mean()
    k = mpmath.mpf(shape)
    assert not mean.has(sympy.Integral)
    assert float(mean) == pytest.approx(float(mpmath.gamma(1 + 1 / k) / (1 + 3**-k) ** (1 / k)), rel=1e-13)


def test_a_symbolic_pareto_mean_is_plainly_infinite():
    assert ss.lifetime(TWO_OF_THREE, ss.Pareto(shape=a, scale=b)).mean().subs(a, Rational(1, 3)) is oo


def test_moments_of_a_symbolic_uniform_are_short():
    life = ss.order_statistic(16, 30, ss.Uniform(low=a, high=b))
    assert sympy.expand(life.mean()) == (15 * a + 16 * b) / 31
    assert life.variance() == Rational(16 * 15, 31**2 * 32) * (a - b) ** 2


def test_endless_steps_are_refused_rather_than_integrated():
    with pytest.raises(ss.SymsigError, match="list them in a Piecewise"):
        ss.lifetime(TWO_OF_THREE, 1 - 2 ** -sympy.floor(t)).mean()


def test_a_weibull_of_huge_shape_does_not_stall():
    life = ss.lifetime(TWO_OF_THREE, ss.Weibull(shape=10**6))
    assert float(life.mean_residual_life(0.5)) == pytest.approx(float(life.mean()) - 0.5, rel=1e-13)
    assert float(life.cdf(2)) == 1
    with pytest.raises(ss.SymsigError, match="too small"):
        float(life.hazard(2))
    with pytest.raises(ss.SymsigError, match="too small"):
        life.mean_residual_life(2)
