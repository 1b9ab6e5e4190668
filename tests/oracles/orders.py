"""Stochastic orders from their definitions, by Sturm sequences, and all the monotone functions."""

from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from math import comb

import sympy

X = sympy.Symbol("x")


def diagonal(signature):
    """Samaniego's mixture of order statistics, as a Poly."""
    n, x = len(signature), sympy.Poly(X, X, domain="QQ")
    terms = [(s, j) for k, s in enumerate(signature) for j in range(k + 1)]
    return sum(sympy.Rational(s) * comb(n, j) * (1 - x) ** j * x ** (n - j) for s, j in terms)


def criterion(a, b, order):
    """Has the sign of h_b - h_a, or of the derivative in t of the ratio that defines the order."""
    h_a, h_b = diagonal(a), diagonal(b)
    if order == "st":
        return h_b - h_a
    top, bottom = {"hr": (h_b, h_a), "rh": (1 - h_b, 1 - h_a), "lr": (h_b.diff(), h_a.diff())}[order]
    return -(top.diff() * bottom - top * bottom.diff())  # x falls as t rises


def roots_inside(polynomial):
    """The number of distinct roots in the open interval (0, 1)."""
    return polynomial.count_roots(0, 1) - (polynomial.eval(0) == 0) - (polynomial.eval(1) == 0)


def sign_changes(polynomial):
    return sum(roots_inside(factor) for factor, power in polynomial.sqf_list()[1] if power % 2)


def relation(a, b, order):
    polynomial = criterion(a, b, order)
    if polynomial.is_zero:
        return "=="
    if sign_changes(polynomial):
        return "incomparable"
    return "<=" if polynomial.integrate().eval(1) > 0 else ">="


def vectors_ordered(a, b, order):
    """Whether a <= b as distributions on 1..n, by the definition on all pairs of places."""
    n = len(a)
    tails = [[sum(s[k:]) for k in range(n)] for s in (a, b)]
    if order == "st":
        return all(u <= v for u, v in zip(*tails, strict=True))
    cumulative = [[sum(s[: k + 1]) for k in range(n)] for s in (a, b)]
    u, v = {"hr": tails, "rh": cumulative, "lr": (a, b)}[order]
    return all(u[i] * v[j] >= u[j] * v[i] for i, j in combinations(range(n), 2))


@cache
def monotone_functions(n):
    """Each as the frozenset of its working states, which are bit masks. The two constants are included."""
    if n == 0:
        return [frozenset(), frozenset([0])]
    smaller = monotone_functions(n - 1)
    return [low | {s | 1 << (n - 1) for s in high} for low in smaller for high in smaller if low <= high]


def is_coherent(states, n):
    return all(any(s ^ 1 << i not in states for s in states) for i in range(n))


def relabellings(states, n):
    return {
        frozenset(sum(1 << order[i] for i in range(n) if s >> i & 1) for s in states)
        for order in permutations(range(n))
    }


def signature_of_states(states, n):
    sizes = [s.bit_count() for s in states]
    tail = [Fraction(sizes.count(n - k), comb(n, k)) for k in range(n + 1)]
    return tuple(tail[k] - tail[k + 1] for k in range(n))
