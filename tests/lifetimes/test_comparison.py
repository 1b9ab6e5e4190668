from fractions import Fraction
from itertools import permutations

import mpmath
import pytest
import sympy
from sympy import Rational, exp, log

import symsig as ss
from tests.oracles import lifetimes as oracle
from tests.oracles.states import fatal_place
from tests.random_systems import random_system

PATHS = [[1, 2, 5], [1, 3, 6], [1, 2, 4, 6], [1, 3, 4, 5]]
FIGURE_1 = ss.from_paths(PATHS).with_types({1: [1, 2, 5], 2: [3, 4, 6]})
UNIT, WEIBULL = ss.Exponential(rate=1), ss.Weibull(shape=2, scale=1)
CASE_A, CASE_B = ss.lifetime(FIGURE_1, {1: UNIT, 2: WEIBULL}), ss.lifetime(FIGURE_1, {1: WEIBULL, 2: UNIT})
UNORDERED = ss.Signature(["1/4", "1/4", "1/2", 0]), ss.Signature([0, "2/3", "1/3", 0])
ONE = ss.series(1)


def test_cases_a_and_b_cross_at_exactly_one():
    assert ss.crossing_times(CASE_A, CASE_B) == (1,)
    assert ss.crossing_times(CASE_A, CASE_A) == ()


@pytest.mark.parametrize(
    ("life", "shapes", "digits"),
    [
        (CASE_A, (1, 2), "0.539960187465424639598646286703"),
        (CASE_B, (2, 1), "0.621166841705197050793940631677"),
    ],
)
def test_their_means_to_thirty_digits(life, shapes, digits):
    laws = {c: oracle.weibull(shapes[c in (3, 4, 6)], 1) for c in range(1, 7)}
    curve = oracle.survival(lambda state: any(state >= set(path) for path in PATHS), laws)
    with mpmath.workdps(36):
        assert (
            mpmath.nstr(oracle.moment(curve, 1, [0, 1, 4, 30]), 30) == str(sympy.N(life.mean(), 30)) == digits
        )


@pytest.mark.parametrize("law", [None, UNIT, ss.LogNormal(mu=sympy.Symbol("m"), sigma=2), ss.t / (1 + ss.t)])
def test_the_unordered_pair_whatever_the_common_distribution(law):
    assert ss.precedence(*[ss.lifetime(s, law) for s in UNORDERED]) == Rational(109, 210)


@pytest.mark.parametrize("seed", range(5))
def test_precedence_counts_the_orders_of_failure(seed):
    (a, phi_a), (b, phi_b) = random_system(seed, [1, 2, 3]), random_system(seed + 50, [4, 5, 6])

    def end(phi, labels, order):
        own = [c for c in order if c in labels]
        return order.index(own[fatal_place(phi, own)])

    wins = sum(
        end(phi_a, (1, 2, 3), order) < end(phi_b, (4, 5, 6), order) for order in permutations(range(1, 7))
    )
    assert ss.precedence(a, b) == Fraction(wins, 720)


def test_precedence_with_symbols():
    a, b, delta = sympy.symbols("a b delta")
    first, second = (ss.lifetime(ONE, ss.Exponential(rate=rate)) for rate in (a, b))
    assert ss.precedence(first, second) == a / (a + b)
    for symbol in (delta, ss.t):
        shifted = ss.precedence(first, second, symbol).subs({a: 1, b: 2})
        assert shifted.subs(symbol, 1) == 1 - 2 * exp(-1) / 3
    assert ss.precedence(first, second, delta).subs({a: 1, b: 2, delta: -1}) == exp(-2) / 3


@pytest.mark.parametrize("delta", ["-0.5", "0", "0.25"])
@pytest.mark.parametrize(
    ("law", "reference"),
    [(ss.Uniform(high=2), oracle.uniform(0, 2)), (ss.LogNormal(mu=0, sigma=1), oracle.lognormal(0, 1))],
)
def test_precedence_with_a_shift(law, reference, delta):
    a, b = ss.lifetime(ss.parallel(1, 2), ss.Uniform(low=1, high=3)), ss.lifetime(ss.series(1, 2), law)
    with mpmath.workdps(35):
        d = mpmath.mpf(delta)
        expected = mpmath.quad(lambda x: (x - 1) / 2 * reference(x - d) ** 2, [1, 2 + d, 3])
        assert abs(sympy.N(ss.precedence(a, b, delta), 35) - expected) < 1e-30
        assert abs(sympy.N(ss.precedence(b, a, -Fraction(delta)), 35) + expected - 1) < 1e-30


def test_a_narrow_density_is_not_missed():
    a, b = (
        ss.lifetime(ONE, ss.LogNormal(mu=mu, sigma=s)) for mu, s in [(30, "0.00003"), ("30.00005", "0.00004")]
    )
    assert abs(sympy.N(ss.precedence(a, b), 30) - sympy.N(sympy.erfc(-1 / sympy.sqrt(2)) / 2, 30)) < 1e-25


def test_crossings_with_a_common_distribution_are_exact():
    rate = sympy.Symbol("rate")
    assert ss.crossing_times(*[ss.lifetime(s, ss.Exponential(rate=rate)) for s in UNORDERED]) == (
        log(2) / rate,
    )
    assert ss.crossing_times(ss.lifetime(ss.series(1, 2), UNIT), ss.lifetime(ONE, UNIT)) == ()


def test_other_crossings():
    def crossings(first, second):
        return ss.crossing_times(ss.lifetime(ONE, first), ss.lifetime(ONE, second))

    assert crossings(ss.Exponential(rate=2), ss.Weibull(shape=3)) == (sympy.sqrt(2),)
    assert crossings(ss.Exponential(mean=10**20), ss.Weibull(shape=2, scale=10**20)) == (10**20,)
    found = crossings(UNIT, ss.LogNormal(mu=0, sigma=2))
    with mpmath.workdps(50):
        gaps = [oracle.lognormal(0, 2)(x := mpmath.mpf(sympy.N(time, 45))) - mpmath.exp(-x) for time in found]
    assert len(found) == 2
    assert max(map(abs, gaps)) < 1e-40


def test_bad_input_is_named():
    with pytest.raises(ss.SymsigError, match="one exact lifetime"):
        ss.precedence(CASE_A, ss.lifetime(ss.SurvivalBounds(ONE, ONE), UNIT))
    with pytest.raises(ss.SymsigError, match="value for 'F'"):
        ss.crossing_times(CASE_A, ONE)


def test_crossings_say_whether_there_can_be_others():
    proved, found = ss.crossing_times(*UNORDERED), ss.crossing_times(CASE_A, CASE_B)
    assert proved.complete and "grid" not in str(proved)
    assert not found.complete and "Found on a grid" in str(found)
