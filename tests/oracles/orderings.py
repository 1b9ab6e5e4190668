"""Orders of failure from their definitions, by visiting all n! orderings. Shares no code with the library.

A law maps each ordering, the first to fail first, to its probability.
"""

from collections import Counter
from itertools import permutations, product
from math import cos, pi, prod

from tests.oracles.states import fatal_place, subsets


def exponential_law(rates):
    """``rates`` maps each component to its rate."""
    return {
        order: prod(rates[c] / sum(rates[d] for d in order[i:]) for i, c in enumerate(order))
        for order in permutations(rates)
    }


def probability_signature(phi, law):
    chances = Counter()
    for order, chance in law.items():
        chances[fatal_place(phi, order)] += chance
    return tuple(chances[k] for k in range(len(order)))


def barlow_proschan(phi, law):
    chances = dict.fromkeys(next(iter(law)), 0)
    for order, chance in law.items():
        chances[order[fatal_place(phi, order)]] += chance
    return chances


def generalized_signature(phi, law, types):
    chances = {(name, j + 1): 0 for name, members in types.items() for j in range(len(members))}
    for order, chance in law.items():
        failed = order[: fatal_place(phi, order) + 1]
        (name,) = [name for name, members in types.items() if failed[-1] in members]
        chances[name, sum(c in types[name] for c in failed)] += chance
    return chances


def relative_quality(law):
    chances = Counter()
    for order, chance in law.items():
        for k in range(len(order) + 1):
            chances[frozenset(order[k:])] += chance
    return dict(chances)


def stress_rates(components, phases, rates, levels, rectified, u):
    swings = [cos(u + float(phase)) for phase in phases]
    return {
        c: float(rate) * (float(level) + (abs(swing) if rectified else swing))
        for c, rate, level, swing in zip(components, rates, levels, swings, strict=True)
    }


def ranked_law(rates):
    """Equal chances for the orderings in which the rates never rise."""
    groups = [[c for c in rates if rates[c] == rate] for rate in sorted(set(rates.values()), reverse=True)]
    orders = [sum(choice, ()) for choice in product(*map(permutations, groups))]
    return dict.fromkeys(orders, 1 / len(orders))


def mean_over_angle(function, steps):
    """The midpoint rule on [0, π], for a function whose value is a tuple."""
    rows = [function(pi * (i + 0.5) / steps) for i in range(steps)]
    return [sum(column) / steps for column in zip(*rows, strict=True)]


def reliability_under_copula(phi, p, copula):
    """The probability of each working state is the copula's volume of a box."""
    total = 0
    for working in filter(phi, subsets(p)):
        for extra in subsets(set(p) - working):
            total += (-1) ** len(extra) * copula([p[c] if c in working | extra else 1 for c in p])
    return total
