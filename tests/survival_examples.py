"""The published example with two types, and seeded typed systems."""

from fractions import Fraction

import symsig as ss
from tests.random_systems import random_system, random_types

FIGURE_1_PATHS = [[1, 2, 5], [1, 3, 6], [1, 2, 4, 6], [1, 3, 4, 5]]
TABLE_1 = [[0, 0, 0, 0], [0, 0, "1/9", "3/9"], [0, 0, "4/9", "6/9"], [1, 1, 1, 1]]


def figure_1():
    """Coolen and Coolen-Maturi (2012)."""
    return ss.from_paths(FIGURE_1_PATHS).with_types({1: [1, 2, 5], 2: [3, 4, 6]})


def random_typed(seed, most=8, most_types=4):
    """A typed System, its structure function, and its types."""
    system, function = random_system(seed, most=most)
    types = random_types(seed, system.components, most_types)
    return system.with_types(types), function, types


def fractions(phi):
    return {entry: Fraction(value.p, value.q) for entry, value in phi.items()}
