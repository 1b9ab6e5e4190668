import pickle
import random
from fractions import Fraction
from itertools import count, pairwise
from math import prod

import mpmath
import pytest
import sympy
from flint import fmpq, fmpz_poly
from sympy import Rational

import symsig as ss
from symsig.signatures.orders.roots import IsolatedRoot, sign_pattern, simplest_between
from tests.oracles import orders as oracle

X = fmpz_poly([0, 1])


def random_polynomial(rng):
    def factor():
        if rng.random() < 0.5:
            return fmpz_poly([-rng.randint(0, 8), rng.randint(1, 8)])
        return fmpz_poly([rng.randint(-9, 9) for _ in range(rng.randint(2, 5))] + [rng.randint(1, 9)])

    return rng.choice([1, -1]) * prod(factor() ** rng.randint(1, 3) for _ in range(rng.randint(1, 5)))


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_sturm_sequences(seed):
    polynomial = random_polynomial(random.Random(seed))
    reference = sympy.Poly([int(c) for c in polynomial.coeffs()[::-1]], oracle.X)
    pattern = sign_pattern(polynomial)
    assert len(pattern.roots) == oracle.roots_inside(reference)
    assert len(pattern.crossings) == oracle.sign_changes(reference)
    assert len(pattern.tangencies) == len(pattern.roots) - len(pattern.crossings)
    assert pattern.signs == tuple(sympy.sign(reference.eval(point)) for point in pattern.points)
    for (low, high), root in zip(pairwise(pattern.points), pattern.roots, strict=True):
        assert 0 < low < root < high < 1
        assert reference.count_roots(low, high) == 1
        assert reference.rem(sympy.minimal_polynomial(root, oracle.X, polys=True)).is_zero


def test_constants_and_roots_at_the_ends():
    assert [sign_pattern(p).signs for p in ([0], [-3], X**3 * (1 - X) ** 2)] == [(0,), (-1,), (1,)]
    assert sign_pattern([0]).roots == ()


def test_roots_closer_than_any_float():
    pattern = sign_pattern(X**50 - 2 * (10 * X - 1) ** 2)
    assert pattern.signs == (-1, 1, -1)
    assert pattern.points[1] == Rational(1, 10)
    low, high = (sympy.N(root, 60) for root in pattern.roots)
    assert 0 < high - low < 1e-25


def test_a_root_of_high_degree_is_an_exact_number():
    (root,) = sign_pattern(X**301 + X - 1).roots
    assert isinstance(root, IsolatedRoot)
    with mpmath.workdps(120):
        expected = sympy.Float(mpmath.findroot(lambda x: x**301 + x - 1, 0.986), 120)
    assert abs(sympy.N(root, 100) - expected) < 1e-99
    assert root.poly.as_expr() == ss.x**301 + ss.x - 1
    assert Rational(98, 100) < root < Rational(99, 100)
    assert pickle.loads(pickle.dumps(root)) == root == root.subs(1, 2)
    assert str(root).startswith("root(degree 301, near 0.98593")


def test_simplest_between_has_the_least_denominator():
    fractions = sorted({Fraction(p, q) for q in range(1, 9) for p in range(q + 1)})
    for i, low in enumerate(fractions):
        for high in fractions[i + 1 :]:
            p, q = next((p, q) for q in count(1) for p in range(q) if low < Fraction(p, q) < high)
            ends = (fmpq(end.numerator, end.denominator) for end in (low, high))
            assert simplest_between(*ends) == fmpq(p, q)


def test_the_degree_is_limited():
    with ss.limits.using(degree=5), pytest.raises(ss.LimitError, match="degree"):
        sign_pattern(X**6 - 1)
