"""Systems that share components, from the definitions. Shares no code with the library.

A system is a pair: a function of the frozenset of its working components, and those components.
Each component is given the interval of time in which it fails, or its place in an order of failures.
"""

from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product
from math import factorial, prod


def all_components(systems):
    return list(dict.fromkeys(c for _, components in systems for c in components))


def _outcomes(systems, times, cdf):
    """(probability, works) for each way to fail; ``works(i, time)`` tells if system i works at that time.

    ``cdf(component, time)`` is the probability that the component has failed by then.
    """
    times, labels = sorted(set(times)), all_components(systems)
    chances = {}
    for c in labels:
        edges = [0, *(cdf(c, time) for time in times), 1]
        chances[c] = [edges[k + 1] - edges[k] for k in range(len(times) + 1)]
    for intervals in product(range(len(times) + 1), repeat=len(labels)):
        outlives = dict(zip(labels, intervals, strict=True))

        def works(i, time, outlives=outlives):
            phi, components = systems[i]
            return bool(phi(frozenset(c for c in components if outlives[c] > times.index(time))))

        yield prod(chances[c][outlives[c]] for c in labels), works


def probability(systems, times, cdf, event):
    return sum(chance for chance, works in _outcomes(systems, times, cdf) if event(works))


def pattern_probabilities(systems, times, cdf):
    """For each pattern of working and failed systems, each seen at its own time."""
    result = Counter()
    for chance, works in _outcomes(systems, times, cdf):
        result[tuple(works(i, time) for i, time in enumerate(times))] += chance
    return result


def lifetime_outcomes(systems, edges, cdf):
    """(probability, the systems' lifetimes), where every density is constant between each two edges.

    The components that fail in one cell do so in a uniformly random order, and only that order matters.
    """
    labels = all_components(systems)
    for cells in product(pairwise(edges), repeat=len(labels)):
        chance = prod(cdf(c, high) - cdf(c, low) for c, (low, high) in zip(labels, cells, strict=True))
        for shares in permutations(range(1, len(labels) + 1)) if chance else ():
            lives = {
                c: low + Fraction(share * (high - low), len(labels) + 1)
                for c, (low, high), share in zip(labels, cells, shares, strict=True)
            }
            order = sorted(labels, key=lives.get)
            yield chance / factorial(len(labels)), [lives[order[k]] for k in fatal_places(systems, order)]


def arguments(systems, types):
    """(observing system, components) for each argument of Φ, in the paper's order."""
    m = len(systems)
    result = []
    for members in types:
        for owners in (s for k in range(1, m + 1) for s in combinations(range(m), k)):
            group = [c for c in members if tuple(i for i in range(m) if c in systems[i][1]) == owners]
            result += [(i, group) for i in owners]
    return result


def signatures_by_intervals(systems, types, times):
    """For each entry that these times allow, the share of its scenarios with each working pattern."""
    distinct, labels, axes = sorted(set(times)), all_components(systems), arguments(systems, types)
    scenarios = {}
    for intervals in product(range(len(distinct) + 1), repeat=len(labels)):
        up = [
            frozenset(
                c for c, k in zip(labels, intervals, strict=True) if k > distinct.index(time) and c in own
            )
            for time, (_, own) in zip(times, systems, strict=True)
        ]
        entry = tuple(len(up[i].intersection(group)) for i, group in axes)
        scenarios.setdefault(entry, set()).add(tuple(up))
    return {
        entry: _shares(tuple(bool(phi(s)) for (phi, _), s in zip(systems, up, strict=True)) for up in ups)
        for entry, ups in scenarios.items()
    }


def entry_by_orderings(systems, types, entry):
    """As above for any one entry: line each group up in every order, and let the first l work."""
    axes = arguments(systems, types)
    groups = list(dict.fromkeys(tuple(group) for _, group in axes))
    patterns = []
    for orders in product(*map(permutations, groups)):
        up = [set() for _ in systems]
        for (i, group), count in zip(axes, entry, strict=True):
            up[i].update(orders[groups.index(tuple(group))][:count])
        patterns.append(tuple(bool(phi(frozenset(s))) for (phi, _), s in zip(systems, up, strict=True)))
    return _shares(patterns)


def _shares(items):
    counts = Counter(items)
    return Counter({item: Fraction(count, counts.total()) for item, count in counts.items()})


def fatal_places(systems, order):
    """Which failure, counted from 0, fails each system when the components fail in this order."""
    return tuple(
        next(k for k in range(len(order)) if not phi(frozenset(order[k + 1 :]) & frozenset(own)))
        for phi, own in systems
    )


def fatal_matrix(systems):
    labels = all_components(systems)
    places = Counter(fatal_places(systems, order) for order in permutations(labels))
    return Counter({key: Fraction(count, factorial(len(labels))) for key, count in places.items()})


def exponential_race(systems, rates):
    """P(T1 < T2), P(T1 = T2), P(T1 > T2) and E[T1 T2], by following every order of failures."""
    signs, moment = Counter(), 0
    for order in permutations(all_components(systems)):
        totals = [sum(Fraction(rates[c]) for c in order[k:]) for k in range(len(order))]
        chance = prod(rates[c] / total for c, total in zip(order, totals, strict=True))
        i, j = fatal_places(systems, order)
        signs[(i > j) - (i < j)] += chance
        # Given the order, the gaps between failures are independent exponentials.
        means = [sum(1 / total for total in totals[: k + 1]) for k in (i, j)]
        moment += chance * (prod(means) + sum(1 / total**2 for total in totals[: min(i, j) + 1]))
    return signs[-1], signs[0], signs[1], moment
