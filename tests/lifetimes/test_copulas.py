import math
import pickle
import random

import pytest
import sympy
from sympy import Rational

import symsig as ss
from tests.oracles.orderings import reliability_under_copula
from tests.random_systems import bridge, random_system

u, v, w, theta = sympy.symbols("u v w theta")

FAMILIES = [
    (ss.Copula.fgm(-0.5), lambda p: math.prod(p) * (1 - 0.5 * math.prod(1 - x for x in p))),
    (ss.Copula.clayton(2), lambda p: (sum(x**-2 for x in p) - len(p) + 1) ** -0.5),
    (ss.Copula.clayton(-0.25), lambda p: max(sum(x**0.25 for x in p) - len(p) + 1, 0) ** 4),
    (ss.Copula.gumbel(1.5), lambda p: math.exp(-(sum(abs(math.log(x)) ** 1.5 for x in p) ** (2 / 3)))),
]


@pytest.mark.parametrize("seed", range(32))
def test_families_agree_with_the_volumes_of_the_working_states(seed):
    system, phi = random_system(seed, range(2 + seed // 8))
    copula, plain = FAMILIES[seed % 4]
    rng = random.Random(seed)
    rates = {c: rng.randint(1, 3) for c in system.components}
    survival = copula.survival(system, [ss.Exponential(rate=rate) for rate in rates.values()])
    truth = reliability_under_copula(phi, {c: math.exp(-rate / 2) for c, rate in rates.items()}, plain)
    assert float(survival.subs(ss.t, Rational(1, 2))) == pytest.approx(truth, abs=1e-12)
    alike = reliability_under_copula(phi, dict.fromkeys(rates, 0.3), plain)
    assert float(ss.distortion(system, copula).subs(ss.x, Rational(3, 10))) == pytest.approx(alike, abs=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_a_copula_that_treats_its_arguments_differently(seed):
    system, phi = random_system(seed, ["a", "b", "c"])
    p = {"a": Rational(1, 2), "b": Rational(2, 3), "c": Rational(1, 5)}
    found = ss.distortion(system, ss.Copula(sympy.Min(u, w) * v, [u, v, w]), p)
    assert found == reliability_under_copula(phi, p, lambda x: min(x[0], x[2]) * x[1])


def test_independence_gives_the_diagonal():
    for copula in (ss.Copula.fgm(0), ss.Copula.clayton(0), ss.Copula.gumbel(1)):
        assert ss.distortion(bridge(), copula) == ss.distortion(ss.signature(bridge()), copula)
        assert ss.distortion(bridge(), copula) == ss.diagonal(bridge())


def test_an_unspecified_distribution_and_a_symbolic_parameter():
    bar = 1 - sympy.Function("F")(ss.t)
    survival = ss.Copula.fgm(theta).survival(ss.series(1, 2))
    assert sympy.expand(survival - bar**2 * (1 + theta * (1 - bar) ** 2)) == 0
    own = ss.Copula(sympy.Lambda((u, v), u * v * (1 + theta * (1 - u) * (1 - v))))
    assert sympy.expand(own.survival(ss.series(1, 2)) - survival) == 0


@pytest.mark.parametrize("copula", [copula for copula, _ in FAMILIES])
def test_the_ends_of_the_support(copula):
    laws = [ss.Uniform(high=1), ss.Uniform(high=2), ss.Uniform(low=1, high=3)]
    system = ss.k_out_of_n(2, 3)
    for time, truth in ((0, 1), (Rational(5, 2), 0), (4, 0)):
        assert copula.survival(system, laws, time) == truth == copula.survival(system, laws).subs(ss.t, time)
    assert [ss.distortion(system, copula).subs(ss.x, end) for end in (0, 1)] == [0, 1]


def test_hundreds_of_components_keep_their_digits():
    # Under Clayton with θ = 1 and x = 1/2, the number of survivors is uniform on 0..n.
    q = ss.distortion(ss.k_out_of_n(150, 400), ss.Copula.clayton(1))
    assert q.subs(ss.x, Rational(1, 2)).doit() == Rational(251, 401)
    value = sympy.N(ss.distortion(ss.k_out_of_n(150, 400), ss.Copula.gumbel(2)).subs(ss.x, Rational(1, 2)))
    assert 0.5 < value < 0.8


def test_copulas_are_values():
    for copula in (ss.Copula.clayton(2), ss.Copula(u * v, [u, v])):
        copy = pickle.loads(pickle.dumps(copula))
        assert copy == copula != ss.Copula.gumbel(2) and hash(copy) == hash(copula)
    assert repr(ss.Copula.clayton(2)) == "Clayton copula, θ = 2"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ss.Copula.fgm(1.5), "from -1 to 1"),
        (lambda: ss.Copula.gumbel(0.5), "at least 1"),
        (lambda: ss.Copula.clayton(math.inf), "real number"),
        (lambda: ss.distortion(bridge(), ss.Copula.clayton(-0.5)), "-1/4"),
        (lambda: ss.distortion(bridge(), ss.Copula(u * v, [u, v])), "2 variables.*5 components"),
        (lambda: ss.distortion(bridge(), u * v), "must be a Copula"),
        (lambda: ss.Copula("u*v", [u, v]), "SymPy expression"),
        (lambda: ss.Copula(u * v), "variables"),
        (lambda: ss.Copula(u * v, [u, u]), "distinct"),
        (lambda: ss.Copula(u * v**2, [u, v]), r"C\(1, 3/10\) must be 3/10"),
        (lambda: ss.Copula(u + v - 1, [u, v]), "tend to 0"),
        (lambda: ss.Copula(u * v * (1 + 3 * (1 - u) * (1 - v)), [u, v]), "gives the probability -"),
        (lambda: ss.Copula(sympy.Max(u + v + w - 2, 0), [u, v, w]), "gives the probability -"),
        (lambda: ss.Copula.fgm(1)(2, 0.5), "outside"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ss.SymsigError, match=message):
        make()


def test_a_fitted_parameter_with_many_digits():
    theta = 1.2345678
    found = ss.distortion(ss.series(*range(12)), ss.Copula.gumbel(theta), 0.9)
    assert float(found) == pytest.approx(0.9 ** (12 ** (1 / theta)))
    found = ss.distortion(ss.series(1, 2), ss.Copula.clayton(theta), [0.12, 0.18])
    assert float(found) == pytest.approx((0.12**-theta + 0.18**-theta - 1) ** (-1 / theta))
