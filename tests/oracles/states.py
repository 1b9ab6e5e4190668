"""Every quantity from its definition, by visiting all states. Shares no code with the library.

A structure is a function of the frozenset of working components.
"""

from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations
from math import comb, factorial, prod


def subsets(components):
    components = list(components)
    return [frozenset(s) for k in range(len(components) + 1) for s in combinations(components, k)]


def tail(phi, components):
    n = len(components)
    working = Counter(len(s) for s in subsets(components) if phi(s))
    return tuple(Fraction(working[n - k], comb(n, k)) for k in range(n + 1))


def signature(phi, components):
    values = tail(phi, components)
    return tuple(values[k] - values[k + 1] for k in range(len(components)))


def fatal_place(phi, order):
    """Which failure, counted from 0, fails the system when components fail in this order."""
    return next(k for k in range(len(order)) if not phi(frozenset(order[k + 1 :])))


def signature_by_orderings(phi, components):
    places = Counter(fatal_place(phi, order) for order in permutations(components))
    return tuple(Fraction(places[k], factorial(len(components))) for k in range(len(components)))


def mobius(phi, components):
    value = {s: int(phi(s)) for s in subsets(components)}
    coefficients = {a: sum((-1) ** len(a - b) * value[b] for b in subsets(a)) for a in value}
    return {a: c for a, c in coefficients.items() if c}


def reliability(phi, p):
    """``p`` maps each component to the probability that it works."""
    return sum(prod(p[c] if c in s else 1 - p[c] for c in p) for s in subsets(p) if phi(s))


def critical_states(phi, components, component):
    others = [c for c in components if c != component]
    return [s for s in subsets(others) if phi(s | {component}) and not phi(s)]


def barlow_proschan(phi, components):
    n = len(components)
    return {
        c: sum(Fraction(1, n * comb(n - 1, len(s))) for s in critical_states(phi, components, c))
        for c in components
    }


def minimal_paths(phi, components):
    return {s for s in subsets(components) if phi(s) and not any(phi(s - {c}) for c in s)}


def minimal_cuts(phi, components):
    return minimal_paths(lambda failed: not phi(frozenset(components) - failed), components)


def survival_signature(phi, types):
    """``types`` is a list of lists of components."""
    states, working = Counter(), Counter()
    for s in subsets(c for members in types for c in members):
        key = tuple(len(s.intersection(members)) for members in types)
        states[key] += 1
        working[key] += bool(phi(s))
    return {key: Fraction(working[key], states[key]) for key in states}
