"""Users' tables and probabilistic structure functions, checked and made exact."""

from collections import Counter
from collections.abc import Callable, ItemsView, Mapping, Sequence
from itertools import chain, combinations, product
from math import prod
from typing import Any

import numpy as np
import sympy

from symsig.base.errors import LimitError, SymsigError, shown
from symsig.base.exact import exact, whole_number
from symsig.base.labels import DEFAULT_TYPE, Label, as_label, as_list, distinct_labels, listed
from symsig.base.limits import check_limit
from symsig.base.progress import tracked
from symsig.counting.count import Table, check_table_size
from symsig.counting.gates import leaf
from symsig.signatures.survival.counts import normalized
from symsig.signatures.survival.table import as_entry, entry_name
from symsig.structures.system import System, check_component_count
from symsig.typeset.text import plain

_MOST_TYPES = 32  # NumPy's limit on the axes of a broadcast


def exceeds(a: Any, b: Any) -> bool:
    """Whether a > b for certain. With symbols it may be neither this nor the reverse."""
    if isinstance(a, int | sympy.Rational) and isinstance(b, int | sympy.Rational):
        return a.numerator * b.denominator > b.numerator * a.denominator
    return bool((a - b).is_extended_positive)


def first_excess(a: Table, b: Table) -> tuple[int, ...] | None:
    places = np.argwhere(np.frompyfunc(exceeds, 2, 1)(a, b))
    return tuple(places[0].tolist()) if len(places) else None


def probability(value: Any, what: str) -> sympy.Expr:
    number = exact(int(value) if isinstance(value, bool | np.bool_) else value, what)
    if exceeds(0, number) or exceeds(number, 1) or number.is_extended_real is False:
        raise SymsigError(f"{what} is {plain(number)}, but a probability lies in [0, 1]")
    return number


def probability_range(value: Any, what: str) -> tuple[sympy.Expr, sympy.Expr]:
    """A pair (lower, upper), or one probability that is both."""
    pair = value if isinstance(value, tuple | list) else (value, value)
    if len(pair) != 2:
        raise SymsigError(f"{what} must be a probability or a pair (lower, upper), not {shown(value)}")
    low, high = (probability(bound, what) for bound in pair)
    if exceeds(low, high):
        raise SymsigError(f"{what} has the lower bound {plain(low)} above the upper bound {plain(high)}")
    return low, high


def type_names(types: Any, count: int | None = None) -> tuple[Label, ...]:
    """The names of ``count`` types. Unnamed types are 1..K, and a single one is the default type."""
    if types is None and count is not None:
        types = [DEFAULT_TYPE] if count == 1 else range(1, count + 1)
    if isinstance(types, set | frozenset):
        raise SymsigError("the types must be in order, as a list, and not a set")
    names = tuple(as_label(name, "the name of a type") for name in as_list(types, "the types"))
    twice = [name for name, times in Counter(map(str, names)).items() if times > 1]
    if twice:
        raise SymsigError(f"there is more than one type named {listed(twice)}")
    if count is not None and len(names) != count:
        raise SymsigError(f"the table has {count} types, but {len(names)} are named: {listed(names)}")
    if not 1 <= len(names) <= _MOST_TYPES:
        error = LimitError if names else SymsigError
        raise error(f"a table has from 1 to {_MOST_TYPES} types, not {len(names)}")
    return names


def named_sizes(sizes: Any) -> dict[Label, int]:
    """The number of components of each type, from a mapping, a list or a single number."""
    if not isinstance(sizes, Mapping):
        counts = list(sizes) if isinstance(sizes, tuple | list) else [sizes]
        sizes = dict(zip(type_names(None, len(counts)), counts, strict=True))
    result = {k: whole_number(sizes[k], f"the number of components of type {k!r}") for k in type_names(sizes)}
    check_component_count(sum(result.values()))
    check_table_size([m + 1 for m in result.values()])
    return result


def _is_row(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def nested_table(values: Any, what: str) -> Table:
    """A rectangular nested list as an array of its unchecked items."""
    level = [values.tolist() if isinstance(values, sympy.MatrixBase) else as_list(values, what)]
    shape: list[int] = []
    while _is_row(level[0]) and len(shape) <= _MOST_TYPES:
        length = len(level[0])
        if not length or any(not _is_row(row) or len(row) != length for row in level):
            raise SymsigError(f"{what} must be a rectangular table with no empty row")
        shape.append(length)
        check_table_size(shape)
        level = list(chain.from_iterable(level))
    return np.fromiter(level, object, len(level)).reshape(shape)


def _mapped_table(values: Mapping[Any, Any], types: Any) -> Table:
    if not values:
        raise SymsigError("the survival signature has no entries")
    first = next(iter(values))
    names = type_names(types, len(first) if isinstance(first, tuple) else 1)
    entries = {as_entry(key, names, [None] * len(names)): value for key, value in values.items()}
    if len(entries) < len(values):
        raise SymsigError("an entry is given twice, as a number and as a tuple")
    shape = [max(column) + 1 for column in zip(*entries, strict=True)]
    check_table_size(shape)
    order = product(*map(range, shape))
    if len(entries) < prod(shape):
        raise SymsigError(
            f"{entry_name(next(e for e in order if e not in entries))} is missing. "
            "For a partly known table, use ss.SurvivalBounds.from_entries"
        )
    return np.fromiter(map(entries.get, order), object, len(entries)).reshape(shape)


def table_of_values(values: Any, types: Any) -> tuple[Table, tuple[Label, ...]]:
    """Φ as exact probabilities, and the names of its types."""
    if isinstance(values, ItemsView):
        values = dict(values)
    table = _mapped_table(values, types) if isinstance(values, Mapping) else nested_table(values, "Φ")
    names = type_names(types, table.ndim)
    check_component_count(sum(table.shape) - table.ndim)
    for name, length in zip(names, table.shape, strict=True):
        if isinstance(types, Mapping) and isinstance(types[name], int) and types[name] != length - 1:
            raise SymsigError(
                f"type {name!r} has {shown(types[name])} components, but the table has {length - 1}"
            )
    for entry in tracked(np.ndindex(table.shape), "reading entries", table.size):
        table[entry] = probability(table[entry], entry_name(entry))
    return table, names


def require_monotone(values: Table) -> None:
    for axis in range(values.ndim):
        before = (slice(None),) * axis
        entry = first_excess(values[*before, :-1], values[*before, 1:])
        if entry:
            above = tuple(l + (k == axis) for k, l in enumerate(entry))
            raise SymsigError(
                f"{entry_name(entry)} = {plain(values[entry])} exceeds {entry_name(above)} = "
                f"{plain(values[above])}, but Φ cannot fall as more components work"
            )


def typed_components(types: Any) -> Mapping[Label, tuple[Label, ...]]:
    """Each type's components, from such a mapping or from a list of components of one type."""
    if not isinstance(types, Mapping):
        types = {DEFAULT_TYPE: distinct_labels(types, "the components")}
    groups = {name: as_list(members, f"the components of type {name!r}") for name, members in types.items()}
    labels = list(dict.fromkeys(map(as_label, chain.from_iterable(groups.values()))))
    if not labels:
        raise SymsigError("there are no components")
    return System(leaf(labels[0]), labels, groups).types  # a System checks that types partition the labels


def summed_over_states(
    function: Any, groups: Sequence[Sequence[Label]], read: Callable[[Any, str], Sequence[sympy.Expr]]
) -> list[Table]:
    """Eq. (1) before its division: a table for each of the values that ``read`` finds in an answer."""
    if not callable(function):
        raise SymsigError(f"the structure function must be callable, not {shown(function)}")
    instead = "Describe it as a mixture of systems with ss.mixture"
    check_limit("function_components", sum(map(len, groups)), "the number of components", instead)
    shape = tuple(len(group) + 1 for group in groups)
    check_table_size(shape)
    sums = []
    for entry in tracked(np.ndindex(shape), "visiting states", prod(shape)):
        times: Counter[Any] = Counter()
        outcomes = {}
        for choice in product(*map(combinations, groups, entry)):
            working = [*chain.from_iterable(choice)]
            answer = function(frozenset(working))
            key = _hashable(answer)
            if key not in outcomes:
                outcomes[key] = read(answer, f"the value for the working components {{{listed(working)}}}")
            times[key] += 1
        terms = [[n * value for value in outcomes[key]] for key, n in times.items()]
        sums.append([sympy.Add(*column) for column in zip(*terms, strict=True)])
    return [normalized(np.array(column, object).reshape(shape)) for column in zip(*sums, strict=True)]


def _hashable(answer: Any) -> Any:
    """Equal answers are read once. The float 0.1 equals a Fraction that is not 1/10, so the class counts."""
    if isinstance(answer, tuple | list):
        return tuple(map(_hashable, answer))
    try:
        hash(answer)
    except TypeError:
        return object()
    return type(answer), answer
