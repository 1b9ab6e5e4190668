import pickle
import random

import numpy as np
import pytest
import sympy
from sympy import Rational, pi, sqrt

import symsig as ss

ORDERS = ("st", "hr", "rh", "lr")
R = 1 / sqrt(8)


def random_pair(rng):
    """A vector with zeros and irrational entries, and one of fractions that is very near it."""
    weights = [rng.choice([0, 0, 1, 2, 5]) for _ in range(rng.randint(2, 5))]
    i, j = rng.sample(range(len(weights)), 2)
    weights[i], weights[j] = weights[i] + 3, weights[j] + 1
    shift = rng.choice([sqrt(2), pi / 2, sympy.acos(Rational(1, 3))])

    def vector(amount):
        moved = {i: -amount, j: amount}
        return [(w + moved.get(k, sympy.S.Zero)) / sum(weights) for k, w in enumerate(weights)]

    return vector(shift), vector(Rational(shift.evalf(30)))


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_nearby_fractions(seed):
    rng = random.Random(seed)
    (a, near_a), (b, near_b) = random_pair(rng), random_pair(rng)
    for order in ORDERS:
        result, near = ss.compare(a, b, order), ss.compare(near_a, near_b, order)
        assert (result.relation, result.signature_relation) == (near.relation, near.signature_relation)
        assert list(map(float, result.crossings)) == pytest.approx(list(map(float, near.crossings)))
        assert result.witnesses == near.witnesses
        for point in (Rational(1, 7), *result.witnesses):
            values = [float(each.criterion.subs(ss.x, point)) for each in (result, near)]
            assert values[0] == pytest.approx(values[1])


def test_a_crossing_has_any_precision():
    result = ss.compare([R, 0, 1 - R], [0, 1, 0])
    assert abs(sympy.N(result.crossings[0], 80) - (1 - R).evalf(80)) < 1e-79
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and copy.crossings == result.crossings and "0.646447" in ss.latex(copy)
    assert "enclose D" in str(ss.explain(result))


@pytest.mark.parametrize("order", ORDERS)
def test_signatures_under_unequal_stress(order):
    system = ss.system("x1 (x2 | x3)")
    stress = ss.CircularStress([0, pi / 4, pi / 2], rates=[1, 1.2, 1.1])
    for s in ss.ordering_signature(system, stress), ss.probability_signature(system, stress):
        assert not s[0].is_Rational
        assert ss.compare(s, ss.parallel(1, 2), order).relation == "<="
        assert ss.compare(s, s.extend(5), order).relation == "=="


def test_a_tangency_is_refused_and_a_near_one_is_decided():
    a, b = ss.Signature(["1/5", "3/10", "1/2", 0, 0]), ss.Signature([0, "7/10", "1/5", "1/10", 0])
    mixed = [R * p + (1 - R) * q for p, q in zip(a, b, strict=True)]
    with pytest.raises(ss.SymsigError, match="touches zero"):
        str(ss.compare(mixed, b))
    for side, relation in (1, "<="), (-1, "incomparable"):
        nudge = Rational(side, 10**30)
        assert ss.compare([mixed[0] + nudge, mixed[1] - nudge, *mixed[2:]], b).relation == relation


def test_a_hasse_diagram_of_irrational_vectors_and_arrays():
    diagram = ss.hasse_diagram([[R, 1 - R], np.array([1]), np.array([1, 0]), [1 - R, R]])
    assert diagram.edges == ((0, 1), (1, 2), (2, 3))
    assert [s[0] for s in diagram.signatures] == [1, 1 - R, Rational(1, 2), R]
