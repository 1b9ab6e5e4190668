"""The tightest bounds on a table of probabilities that does not fall along any axis."""

from collections.abc import Callable, Mapping, Sequence
from functools import cmp_to_key
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from symsig.base.errors import SymsigError
from symsig.counting.count import Table, check_table_size
from symsig.signatures.survival.input import exceeds, probability_range
from symsig.signatures.survival.table import Entry, entry_name
from symsig.typeset.text import plain


def tightened(lower: NDArray[Any], upper: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each lower bound carried to the entries above it, and each upper bound to those below."""
    upper = np.flip(upper)
    for axis in range(lower.ndim):
        lower, upper = np.maximum.accumulate(lower, axis), np.minimum.accumulate(upper, axis)
    return lower, np.flip(upper)


def monotone_bounds(
    shape: Sequence[int], known: Mapping[Entry, Any], name: Callable[[Entry], str] = entry_name
) -> tuple[Table, Table]:
    """Arrays of SymPy numbers, lower and upper. ``known`` maps valid indices to a value or to a pair.

    Two entries that contradict each other are an error that names them.
    """
    check_table_size(shape)
    ranges = {entry: probability_range(value, name(entry)) for entry, value in known.items()}
    for entry, pair in ranges.items():
        if not all(bound.is_comparable for bound in pair):
            raise SymsigError(f"{name(entry)} must be a number, to be compared with the other entries")
    distinct = {sympy.S.Zero, sympy.S.One}.union(*ranges.values())
    values = sorted(distinct, key=cmp_to_key(lambda a, b: exceeds(a, b) - exceeds(b, a)))
    rank = {value: place for place, value in enumerate(values)}
    lower, upper = np.zeros(shape, np.int32), np.full(shape, len(values) - 1, np.int32)
    for entry, (low, high) in ranges.items():
        lower[entry], upper[entry] = rank[low], rank[high]
    lower, upper = tightened(lower, upper)
    for above, (_, high) in ranges.items():
        if lower[above] > rank[high]:
            below = next(
                entry
                for entry, (low, _) in ranges.items()
                if rank[low] > rank[high] and all(a <= b for a, b in zip(entry, above, strict=True))
            )
            raise SymsigError(
                f"{_claim(name(below), ranges[below])} contradicts {_claim(name(above), ranges[above])}: "
                "Φ cannot fall as more components work"
            )
    lookup = np.array(values, object)
    return lookup[lower], lookup[upper]


def _claim(name: str, pair: tuple[sympy.Expr, sympy.Expr]) -> str:
    low, high = map(plain, pair)
    return f"{name} = {low}" if low == high else f"{name} in [{low}, {high}]"
