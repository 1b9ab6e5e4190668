"""Systems that share components: the paper's, and seeded random ones with their twins for the oracles."""

import random

import symsig as ss
from tests.random_systems import random_system, random_types


def example_1():
    """A reconstruction: one pair of systems that gives all 24 rows of the paper's Table 1."""
    first = ss.series(ss.k_out_of_n(2, ["A", "B", "C"]), ss.parallel("E", ss.series("C", "D")))
    return [first, ss.parallel(ss.series("F", ss.parallel("B", "C")), ss.series("G", "A"))]


def example_2():
    return [ss.parallel("B", ss.series("A", "C")), ss.series("B", ss.parallel("A", "D"))]


def example_3():
    return [*example_2(), ss.series("D", ss.parallel("A", ss.series("C", "E")))]


def random_shared(seed, systems=2, components=6, types=1):
    """The Systems, their (function, components) twins, and the components of each type."""
    rng = random.Random(seed)
    labels = list(range(1, components + 1))
    chosen = [
        sorted(rng.sample(labels, rng.randint(max(1, components // 2), components))) for _ in range(systems)
    ]
    used = sorted(set().union(*chosen))
    names = random_types(seed, used, types)
    built = [random_system(rng.random(), own) for own in chosen]
    typed = [
        system.with_types({name: [c for c in members if c in own] for name, members in names.items()})
        for (system, _), own in zip(built, chosen, strict=True)
    ]
    return typed, [(phi, own) for (_, phi), own in zip(built, chosen, strict=True)], names
