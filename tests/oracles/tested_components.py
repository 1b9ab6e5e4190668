"""Predictions from component test data, from their definitions. Shares no code with the library."""

from fractions import Fraction
from itertools import permutations, product
from math import prod

from tests.oracles.states import subsets


def _gaps_in_every_order(components, n):
    """For each order of n tested and these future failures: how many tested ones precede each component."""
    for places in permutations(range(n + len(components)), len(components)):
        yield {
            c: place - sum(other < place for other in places)
            for c, place in zip(components, places, strict=True)
        }


def predictive(phi, types, data, t):
    """Hill's assumption makes all those orders equally likely. A component in the gap that holds t may
    have failed (lower) or not (upper)."""
    failed = {c: sum(time <= t for time in data[name]) for name, members in types.items() for c in members}
    lower = upper = orders = 0
    for parts in product(
        *(_gaps_in_every_order(members, len(data[name])) for name, members in types.items())
    ):
        gaps = {c: gap for part in parts for c, gap in part.items()}
        lower += phi(frozenset(c for c in gaps if gaps[c] > failed[c]))
        upper += phi(frozenset(c for c in gaps if gaps[c] >= failed[c]))
        orders += 1
    return Fraction(lower, orders), Fraction(upper, orders)


def _urn(draws, good, bad):
    """The probability of a sequence of draws from Pólya's urn."""
    chance = Fraction(1)
    for works in draws:
        chance *= Fraction(good if works else bad) / (good + bad)
        good, bad = good + works, bad + (not works)
    return chance


def bayesian(phi, types, data, priors, t):
    """P(the test results and a working state) / P(the test results)."""

    def chance(state, name):
        seen = [time > t for time in data[name]]
        return _urn(seen + [c in state for c in types[name]], *priors[name]) / _urn(seen, *priors[name])

    states = subsets(c for members in types.values() for c in members)
    return sum(prod(chance(state, name) for name in types) for state in states if phi(state))
