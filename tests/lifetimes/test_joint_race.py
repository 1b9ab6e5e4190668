from fractions import Fraction

import mpmath
import pytest
import sympy
from sympy import Eq, Max, Min, Ne, exp

import symsig as ss
from symsig import t, t1, t2
from tests.oracles import intervals
from tests.shared_systems import example_2, random_shared

T1, T2, T3 = ss.joint_lifetime([ss.series(1)] * 3).variables
SHOCKS = [ss.series(1, 3), ss.series(2, 3)]
EVENTS = [
    ((T1 < T2) & (T1 > 1), lambda a, b, c: 1 < a < b),
    (Eq(T1, T2) & (T3 <= 2) & (T3 > 1), lambda a, b, c: a == b and 1 < c <= 2),
    ((T1 >= T3) | (T2 > 2), lambda a, b, c: a >= c or b > 2),
    (Ne(T2, T3) ^ (T3 > 1), lambda a, b, c: (b != c) != (c > 1)),
    ((Min(T2, T3) > T1) & (Max(T2, T3) > 2), lambda a, b, c: a < min(b, c) and max(b, c) > 2),
]


@pytest.mark.parametrize("types", [1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_comparisons_with_times_against_every_order_of_failure(seed, types):
    systems, twins, names = random_shared(seed, 3, 4, types)
    spans = dict(zip(names, (3, 2), strict=False))
    span = {c: spans[name] for name, members in names.items() for c in members}
    outcomes = list(intervals.lifetime_outcomes(twins, range(4), lambda c, s: min(Fraction(s, span[c]), 1)))
    joint = ss.joint_lifetime(systems, {name: ss.Uniform(high=high) for name, high in spans.items()})
    for event, holds in EVENTS:
        assert joint.probability(event) == sum(chance for chance, lives in outcomes if holds(*lives))
    top = sum(chance for chance, (a, b, _) in outcomes if a <= b and b > 1)
    bottom = sum(chance for chance, (_, b, _) in outcomes if b > 1)
    assert joint.probability(T1 <= T2, given=T2 > 1) == top / bottom


def test_marshall_olkin_lifetimes_forget_their_age():
    a, b, c = rates = sympy.symbols("a b c", positive=True)
    joint = ss.joint_lifetime(SHOCKS, [ss.Exponential(rate=rate) for rate in rates])
    assert joint.probability(Eq(T1, T2), given=Min(T1, T2) > t) == c / (a + b + c)
    late = joint.probability((T1 < T2) & (t < T2))
    assert sympy.simplify(late - exp(-(b + c) * t) * (1 - exp(-a * t) * (b + c) / (a + b + c))) == 0


def test_two_symbolic_times_give_branches_and_a_table_gives_the_same():
    event, systems = (T1 > T2) & (t1 < T1) & (t2 >= T2), example_2()
    formula = ss.joint_lifetime(systems).probability(event)
    table = ss.JointSurvivalSignature(dict(ss.joint_survival_signature(systems)), systems)
    assert ss.joint_lifetime(table).probability(event) == formula
    uniform = ss.joint_lifetime(systems, ss.Uniform(high=3))
    for point in ({t1: 1, t2: 2}, {t1: 2, t2: 1}):
        value = formula.subs(point).replace(sympy.Function("F"), lambda s: s / 3)
        assert value == uniform.probability(event.subs(point))


@pytest.mark.parametrize(
    ("law", "survival"),
    [
        (ss.Gamma(shape=2, rate=1), lambda s: (1 + s) * mpmath.exp(-s)),
        (ss.LogNormal(mu=0, sigma=1), lambda s: mpmath.ncdf(-mpmath.log(s))),
    ],
)
def test_unlike_distributions_at_the_time_ss_t(law, survival):
    joint = ss.joint_lifetime(SHOCKS, [law, ss.Exponential(rate=1), ss.Exponential(rate=1)])
    value = joint.probability(Eq(T1, T2) & (t < T1))
    expected = mpmath.quad(lambda s: survival(s) * mpmath.exp(-2 * s), [2, 5, mpmath.inf])
    assert value.free_symbols == {t}
    assert float(sympy.N(value.subs(t, 2))) == pytest.approx(float(expected), rel=1e-12)


def test_the_derivation_shows_an_integral_for_each_stretch():
    joint = ss.joint_lifetime(SHOCKS, ss.Exponential(rate=1))
    derivation = ss.explain(joint, event=T1 < T2, given=T2 > 1)
    assert derivation.result == joint.probability(T1 < T2, given=T2 > 1) == 1 - 2 * exp(-1) / 3
    assert all(limits in ss.latex(derivation) for limits in (r"\int_{0}^{1}", r"\int_{1}^{\infty}"))
