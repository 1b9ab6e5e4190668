import pickle
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy
from sympy import Eq, Max, Min, Rational, exp

import symsig as ss
from symsig import t, t1, t2
from tests.oracles import intervals
from tests.shared_systems import example_2, example_3, random_shared

F = sympy.Function("F")
t3 = sympy.Symbol("t3", positive=True)
UNIT = ss.Exponential(rate=1)
J = ss.joint_lifetime(example_2())
T1, T2 = J.variables
SPANS = {"a": 5, "b": 7}


def uniform_laws(names):
    """Distributions by type, and the same as a CDF for the oracle."""
    span = {c: SPANS[name] for name, members in names.items() for c in members}
    return {name: ss.Uniform(high=SPANS[name]) for name in names}, lambda c, time: Fraction(time, span[c])


def from_table_alone(systems, laws=None, working=None):
    table = ss.joint_survival_signature(systems, working)
    return ss.joint_lifetime(ss.JointSurvivalSignature(dict(table), systems, working), laws)


def test_both_branches_of_example_2():
    u, v = F(t1), F(t2)
    (early, condition), (late, otherwise) = J.survival(t1, t2).args
    assert (condition, otherwise) == (t1 <= t2, True)
    assert early == sympy.expand((1 - v) ** 2 * (1 + v))
    assert late == sympy.expand((u - 1) * (u**2 - u * v - u + v**2 + v - 1))


@pytest.mark.parametrize("types", [1, 2])
@pytest.mark.parametrize(
    ("count", "components", "seed"), [*product([2], [5], range(5)), *product([3], [4], [1])]
)
def test_every_ordering_and_pattern_against_failure_intervals(count, components, seed, types):
    systems, twins, names = random_shared(seed, count, components, types)
    laws, cdf = uniform_laws(names)
    joint = ss.joint_lifetime(systems, laws)
    for times in product(range(1, count + 1), repeat=count):
        if set(times) == set(range(1, max(times) + 1)):
            chances = intervals.pattern_probabilities(twins, times, cdf)
            assert joint.survival(*times) == chances[(True,) * count]
            assert joint.cdf(*times) == chances[(False,) * count]
            for pattern in product([True, False], repeat=count):
                sides = zip(joint.variables, times, pattern, strict=True)
                event = sympy.And(*(time < T if up else time >= T for T, time, up in sides))
                assert joint.probability(event) == chances[pattern]


@pytest.mark.parametrize("seed", range(8))
def test_the_sum_over_phi_is_the_direct_closed_form(seed):
    count = 2 + seed % 2
    systems, _, _ = random_shared(seed, count, 9 - 2 * count, 1 + seed // 4)
    direct, summed = ss.joint_lifetime(systems), from_table_alone(systems, None, [seed % 3 == 0] * count)
    for times in [(t1, t2, t3)[:count], (t,) * count]:
        assert direct.survival(*times) == summed.survival(*times)
    event = ((t1 < T1) & (t1 + 1 >= T1)) | (t1 + 2 >= T2)
    assert direct.probability(event) == summed.probability(event)


def random_event(rng, variables, depth=3):
    """A SymPy event, and the same for the oracle."""
    if depth == 0:
        i, time = rng.randrange(len(variables)), rng.randint(1, 3)
        return variables[i] > time, lambda works: works(i, time)
    (a, f), (b, g) = (random_event(rng, variables, depth - 1) for _ in "ab")
    return rng.choice(
        [
            (a & b, lambda works: f(works) and g(works)),
            (a | ~b, lambda works: f(works) or not g(works)),
            (~(a & b), lambda works: not (f(works) and g(works))),
            (a ^ b, lambda works: f(works) != g(works)),
        ]
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_events_and_conditions(seed):
    systems, twins, names = random_shared(seed, 2 + seed % 2, 4, 2)
    laws, cdf = uniform_laws(names)
    joint, rng = ss.joint_lifetime(systems, laws), random.Random(seed)
    (event, f), (given, g) = (random_event(rng, joint.variables, depth) for depth in (3, 1))
    bottom = intervals.probability(twins, [1, 2, 3], cdf, g)
    top = intervals.probability(twins, [1, 2, 3], cdf, lambda works: f(works) and g(works))
    assert (
        joint.probability(event & given) == from_table_alone(systems, laws).probability(event & given) == top
    )
    if bottom:
        assert joint.probability(event, given=given) == top / bottom


def test_a_piecewise_for_three_times_agrees_with_numbers_at_ties_too():
    joint = ss.joint_lifetime(example_3(), ss.Lomax(shape=1))
    formula = joint.survival(t1, t2, t3)
    for times in product([1, 2, 3], repeat=3):
        point = dict(zip((t1, t2, t3), map(sympy.Integer, times), strict=True))
        holding = {value.xreplace(point) for value, where in formula.args[:-1] if where.xreplace(point)}
        assert holding | {formula.subs(point)} == {joint.survival(*times)}


def test_the_order_of_the_times_may_be_stated_or_evident():
    early, late = (value for value, _ in J.survival(t1, t2).args)
    gap = sympy.Symbol("d", nonnegative=True)
    assert J.survival(t1, t2, assuming=t1 < t2) == early
    assert J.survival(t1, t2, assuming=sympy.Symbol("t1") < sympy.Symbol("t2")) == early
    assert J.survival(t1, t2, assuming=[t1 >= 5, t2 <= 3]) == late
    assert J.survival(t1, t2, assuming=t1 - t2 > 1) == late
    assert J.survival(t2 + gap, t2) == late.subs(t1, t2 + gap)
    assert J.survival(t, t) == early.subs(t2, t) == sympy.expand(late.subs({t1: t, t2: t}))
    assert J.survival(t1, t2, assuming=Eq(t1, t2)) == J.survival(t1, t1)
    assert J.survival(sympy.pi, 0.5) == late.subs({t1: sympy.pi, t2: Rational(1, 2)})


def test_equations_11_to_15():
    joint = ss.joint_lifetime(example_2(), ss.Lomax(shape=1))
    second = joint.marginals[1].survival(2)
    assert joint.survival(0, 2) == joint.survival(-1, 2) == joint.probability(T2 > 2) == second
    assert joint.probability(T1 > 3, given=T2 > 2) == joint.survival(3, 2) / second
    failed = joint.survival(3, 0) - joint.survival(3, 2)
    assert joint.probability(T1 > 3, given=T2 <= 2) == failed / (1 - second)
    assert joint.probability(Min(T1, T2) > 3, given=T2 > 2) == joint.survival(3, 3) / second
    assert joint.survival(sympy.oo, 1) == joint.probability(Eq(T1, 2)) == 0


def test_no_branch_where_the_condition_is_impossible():
    value = J.probability(t2 < T2, given=(t1 < T1) & (t2 >= T1))
    assert value.subs({t1: 1, t2: 2}) == 0
    assert value.subs({t1: 2, t2: 1}) is sympy.nan


def test_systems_that_share_nothing_need_no_branches():
    joint = ss.joint_lifetime([ss.series(1, 2), ss.parallel(3, 4)], ss.Weibull(shape=2))
    assert joint.survival(t1, t2) == sympy.expand(exp(-2 * t1**2) * (2 * exp(-(t2**2)) - exp(-2 * t2**2)))
    assert joint.probability(Eq(T1, T2)) == joint.covariance() == 0


def test_many_systems_on_one_hub():
    joint = ss.joint_lifetime([ss.series("hub", i) for i in range(30)], UNIT)
    assert joint.survival(*range(1, 31)) == exp(-30 - 465)


def test_a_shared_module_of_hundreds_of_components():
    hub = ss.k_out_of_n(100, list(range(200)))
    joint = ss.joint_lifetime([ss.series(hub, "a"), ss.series(hub, "b")], ss.Uniform(high=4))
    assert joint.survival(1, 2) == ss.reliability(hub, "1/2") * Rational(3, 8)


@pytest.mark.parametrize("seed", range(8))
def test_ties_and_moments_of_exponentials(seed):
    systems, twins, _ = random_shared(seed, 2, 5)
    rates = {c: random.Random(seed * c).randint(1, 3) for c in intervals.all_components(twins)}
    joint = ss.joint_lifetime(systems, {c: ss.Exponential(rate=rate) for c, rate in rates.items()})
    less, tie, more, moment = intervals.exponential_race(twins, rates)
    assert [joint.probability(e) for e in (T1 < T2, Eq(T1, T2), T1 > T2)] == [less, tie, more]
    assert joint.probability(T1 <= T2) == less + tie
    assert joint.product_moment() == moment


def test_with_one_distribution_the_order_of_two_lifetimes_is_in_the_signature_matrix():
    matrix = ss.bivariate_signature(example_2()).matrix
    assert J.probability(Eq(T1, T2)) == matrix.trace()
    assert J.probability(T2 < T1, given=sympy.Ne(T1, T2)) == sum(matrix.lower_triangular(-1)) / (
        1 - matrix.trace()
    )
    assert J.probability(Min(T1, T2) <= Max(T1, T2)) == 1


def test_the_marshall_olkin_distribution():
    a, b, c = sympy.symbols("a b c", positive=True)
    joint = ss.joint_lifetime([ss.series(1, 3), ss.series(2, 3)], [ss.Exponential(rate=r) for r in (a, b, c)])
    assert joint.probability(Eq(T1, T2)) == c / (a + b + c)
    assert sympy.cancel(joint.correlation() - c / (a + b + c)) == 0


def test_the_correlation_of_exponentials_does_not_depend_on_their_common_rate():
    joint = ss.joint_lifetime(example_2(), ss.Exponential(rate=sympy.Symbol("a")))
    assert joint.correlation() == ss.joint_lifetime(example_2(), UNIT).correlation() == 2 / sympy.sqrt(11)


def test_ties_between_unlike_distributions():
    laws = [UNIT, ss.Uniform(high=1), ss.Uniform(high=2)]
    joint = ss.joint_lifetime([ss.series(1, 3), ss.series(2, 3)], laws)
    assert joint.probability(Eq(T1, T2)) == exp(-1) / 2
    unlike = ss.joint_lifetime([ss.series(1, 3), ss.series(2, 3)], [ss.LogNormal(mu=0, sigma=1), UNIT, UNIT])
    less, tie, more = (sympy.N(unlike.probability(e), 20) for e in (T1 < T2, Eq(T1, T2), T1 > T2))
    assert abs(less + 2 * tie - 1) < 1e-18
    assert tie == more


@pytest.mark.parametrize(
    ("law", "mean", "second"),
    [
        (ss.Weibull(shape=2, scale=10**30), 10**30 * sympy.sqrt(sympy.pi) / 2, 10**60),
        (ss.Weibull(shape=500), sympy.gamma(Rational(501, 500)), sympy.gamma(Rational(502, 500))),
        (ss.Uniform(low=1, high=3), 2, Rational(13, 3)),
        (ss.Lomax(shape="21/10"), Rational(10, 11), Rational(200, 11)),
    ],
)
def test_product_moments_by_quadrature(law, mean, second):
    """min × max is X1 X2, and a system times itself is a square."""
    extremes = ss.joint_lifetime([ss.series(1, 2), ss.parallel(1, 2), ss.series(1)], law)
    assert abs(sympy.N(extremes.product_moment(), 20) / sympy.N(mean**2, 30) - 1) < 1e-19
    assert abs(sympy.N(extremes.product_moment(3, 3), 20) / sympy.N(second, 30) - 1) < 1e-19


def test_quadrature_to_50_digits_meets_the_closed_form():
    exact = ss.joint_lifetime(example_2(), UNIT)
    shape = sympy.Symbol("k", positive=True)
    numeric = ss.joint_lifetime(example_2(), ss.Weibull(shape=shape)).product_moment().subs(shape, 1)
    assert not numeric.is_Rational
    assert ss.joint_lifetime(example_2(), 1 - exp(-t)).product_moment() == exact.product_moment()
    assert abs(sympy.N(numeric, 50) - exact.product_moment()) < 1e-49
    assert pickle.loads(pickle.dumps(numeric)) == numeric
    assert exact.covariance() == exact.product_moment() - Rational(7, 6) * Rational(2, 3)


def test_heavy_tails():
    joint = ss.joint_lifetime([ss.series(1), ss.parallel(1, 2)], ss.Lomax(shape=2))
    assert joint.product_moment() == joint.covariance() == sympy.oo
    with pytest.raises(ss.SymsigError, match="infinite variance"):
        joint.correlation()


@pytest.mark.parametrize("seed", range(5))
def test_importance_is_the_chance_of_being_critical(seed):
    systems, twins, names = random_shared(seed, 3, 5, 2)
    laws, cdf = uniform_laws(names)
    joint = ss.joint_lifetime(systems, laws)
    for (label, row), any_row in zip(
        joint.importance(2).items(), joint.importance(2, 1).values(), strict=True
    ):
        up, down = (
            intervals.pattern_probabilities(
                twins, [2] * 3, lambda c, s, k=k, own=label: k if c == own else cdf(c, s)
            )
            for k in (0, 1)
        )
        assert row.joint == up[True, True, True] - down[True, True, True]
        assert any_row.joint == down[False, False, False] - up[False, False, False]
        assert row.each == tuple(sum(up[p] - down[p] for p in up | down if p[i]) for i in range(3))


def test_structural_importance():
    table = J.structural_importance()
    assert table["B"] == (Rational(3, 4), (Rational(3, 4), Rational(3, 4)))
    assert table["C"] == (0, (Rational(1, 4), 0))


def test_curve_is_the_survival_function_in_floats():
    laws = {"a": ss.Weibull(shape=2), "b": ss.Uniform(high=2)}
    systems, _, _ = random_shared(5, 2, 6, 2)
    grid = np.array([0, 0.5, 1, 3])
    for joint in (ss.joint_lifetime(systems, laws), from_table_alone(systems, laws)):
        expected = [[float(joint.survival(a, b)) for b in grid] for a in grid]
        assert np.allclose(joint.curve()(grid[:, None], grid), expected, rtol=0, atol=1e-14)


def test_the_form_in_survival_functions():
    bar = sympy.Function("F̄")
    assert J.survival(t1, t2, assuming=t1 <= t2, form="Fbar") == 2 * bar(t2) ** 2 - bar(t2) ** 3


def test_bounds_on_phi_bound_the_survival_function():
    table, law = ss.joint_survival_signature(example_2()), ss.Uniform(high=3)
    truth = ss.joint_lifetime(table, law).survival(1, 2)
    low, high = ss.joint_lifetime(table.bounds({(0, 1, 1, 1): 0.5}, example_2()), law).survival(1, 2)
    assert 0 < low < truth < high < 1
    assert ss.joint_lifetime(table.bounds(dict(table), example_2()), law).survival(1, 2) == (truth, truth)


def test_it_is_a_value():
    joint = ss.joint_lifetime(example_2(), UNIT)
    restored = pickle.loads(pickle.dumps(joint))
    assert restored == joint != J
    assert (hash(restored), restored.survival(1, 2)) == (hash(joint), joint.survival(1, 2))
    assert "{A, B}" in str(joint)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: J.survival(1), "one time for each of the 2 systems"),
        (lambda: J.survival(1, "soon"), "time 2 must be a number"),
        (lambda: J.survival(1, T1), "cannot depend on a lifetime"),
        (lambda: J.survival(t1, t2, assuming=[t1 < t2, t2 <= t1]), "cannot be in the order"),
        (lambda: J.survival(t1, t2, assuming="t1 < t2"), "assuming must be a relation"),
        (lambda: J.probability(T1 == T2), "sympy.Eq"),
        (lambda: J.probability("T1 > 1"), "must be a SymPy relation"),
        (lambda: J.probability(t1 > 1), "mentions none of T1, T2"),
        (lambda: J.probability(sympy.Symbol("T3", real=True) < T1), "there is no T3"),
        (lambda: J.probability(T1 + T2 > 1), "alone on its side"),
        (lambda: J.probability(T1 < T2, given=Min(T1, T2) < T1), "only one pair"),
        (lambda: J.probability(T1 > 1, given=(T2 > 2) & (T2 <= 1)), "probability 0"),
        (lambda: J.probability(T1 > 1, given=(t + 1 < T2) & (t >= T1)), "probability 0"),
        (lambda: J.probability(T1 > T2, given=T1 < T2), "probability 0"),
        (
            lambda: ss.joint_lifetime(example_2(), ss.Uniform(high=1)).probability(T1 > 1, T2 > 2),
            "probability 0",
        ),
        (lambda: J.product_moment(0, 1), "from 1 to 2"),
        (lambda: J.curve(), "needs a value for"),
        (lambda: ss.joint_lifetime(example_2(), UNIT).curve()([1, 2], [1, 2, 3]), "matching shapes"),
        (lambda: from_table_alone(example_2()).importance(), "needs the systems"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.SymsigError, match=message):
        call()


def test_a_closed_form_too_large_is_refused_and_curve_still_works():
    systems = [ss.parallel(*range(40)), ss.parallel(*range(20, 60))]
    joint = ss.joint_lifetime(systems, [ss.Exponential(rate=1 + Rational(i, 60)) for i in range(60)])
    with ss.limits.using(terms=5000), pytest.raises(ss.LimitError, match="curve"):
        joint.survival(t1, t2)
    assert joint.curve()(3, 0) == pytest.approx(1 - np.prod(1 - np.exp(-3 * (1 + np.arange(40) / 60))))
