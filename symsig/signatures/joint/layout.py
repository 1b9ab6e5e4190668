"""The arguments of a joint survival signature: which systems share which components, type by type."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise
from math import comb, prod
from typing import Any, NamedTuple

import numpy as np

from symsig.base.errors import SymsigError, shown
from symsig.base.exact import whole_number
from symsig.base.labels import DEFAULT_TYPE, Label, as_list, listed, natural_order
from symsig.base.limits import check_limit
from symsig.counting.count import Table
from symsig.counting.joint.product import Group
from symsig.counting.joint.table import table_shape
from symsig.signatures.survival.input import type_names
from symsig.signatures.survival.table import Entry
from symsig.structures.system import System, check_component_count, merged_types, require_system
from symsig.typeset.blocks import Math, Notation, label_notation


class Sharing(NamedTuple):
    """A group: the components of a type (by its place) that belong to just these systems (from 0)."""

    type: int
    systems: tuple[int, ...]

    def rank(self) -> tuple[Any, ...]:
        return self.type, len(self.systems), self.systems


class Axis(NamedTuple):
    """The number of a group's components that work when the systems in ``view`` are considered."""

    group: Sharing
    view: tuple[int, ...]


def multinomial(n: int, counts: Iterable[int]) -> int:
    """The number of ways to choose nested sets of these sizes from n components."""
    return prod(comb(outer, inner) for outer, inner in pairwise([n, *sorted(counts, reverse=True)]))


@dataclass(frozen=True)
class Layout:
    """``sizes`` has the groups that are not empty, in order. Arrays have an axis for their views only."""

    systems: int
    types: tuple[Label, ...]
    sizes: tuple[tuple[Sharing, int], ...]
    common_time: bool = False

    def views(self, group: Sharing) -> tuple[tuple[int, ...], ...]:
        return (group.systems,) if self.common_time else tuple((i,) for i in group.systems)

    @cached_property
    def live(self) -> list[Axis]:
        return [Axis(group, view) for group, _ in self.sizes for view in self.views(group)]

    @cached_property
    def live_shape(self) -> tuple[int, ...]:
        return table_shape([Group(tuple(range(n)), self.views(group)) for group, n in self.sizes])

    @cached_property
    def axes(self) -> list[Axis]:
        number = len(self.types) * (1 if self.common_time else self.systems) << self.systems - 1
        check_limit(
            "terms", number, "the number of arguments of Φ", "Use ss.joint_lifetime, which needs no table"
        )
        subsets = [s for k in range(self.systems) for s in combinations(range(self.systems), k + 1)]
        groups = [Sharing(k, subset) for k in range(len(self.types)) for subset in subsets]
        return [Axis(group, view) for group in groups for view in self.views(group)]

    @cached_property
    def places(self) -> list[int]:
        """Where the axes of the arrays stand among all the arguments."""
        live = set(self.live)
        return [place for place, axis in enumerate(self.axes) if axis in live]

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return self.spread(self.live_shape, 1)

    @cached_property
    def names(self) -> tuple[str, ...]:
        marks = [f"^{name}" if len(self.types) > 1 else "" for name in self.types]
        return tuple(f"l_{self.subscript(axis)}{marks[axis.group.type]}" for axis in self.axes)

    def subscript(self, axis: Axis) -> str:
        marked = axis.view if axis.view != axis.group.systems else ()
        numbers = (f"[{i + 1}]" if i in marked else f"{i + 1}" for i in axis.group.systems)
        return ("," if self.systems > 9 else "").join(numbers)

    def notation(self, axis: Axis, letter: str = "l") -> Math:
        below = self.subscript(axis)
        symbol = Notation(f"{letter}_{below}", f"{letter}_{{{below}}}")
        if len(self.types) == 1:
            return Math(symbol)
        return Math(
            symbol, Notation("^", "^{"), label_notation(self.types[axis.group.type]), Notation("", "}")
        )

    def spread(self, index: Sequence[int], empty: int = 0) -> Entry:
        """An index of the arrays as an entry with all its arguments."""
        entry = [empty] * len(self.axes)
        for place, count in zip(self.places, index, strict=True):
            entry[place] = int(count)
        return tuple(entry)

    def index(self, entry: Entry) -> Entry:
        return tuple(entry[place] for place in self.places)

    def entry(self, key: Any) -> Entry:
        """A user's key: every argument in order, or those of the groups with components by name."""
        if isinstance(key, Mapping):
            unknown = [name for name in key if name not in self.names]
            missing = [self.names[place] for place in self.places if self.names[place] not in key]
            if unknown or missing:
                fault = f"has no argument {listed(unknown)}" if unknown else f"also needs {listed(missing)}"
                raise SymsigError(f"Φ {fault}; its arguments are {listed(self.names, 24)}")
            key = [key.get(name, 0) for name in self.names]
        key = key.tolist() if isinstance(key, np.ndarray) else key
        counts = tuple(key) if isinstance(key, tuple | list) else (key,)
        if len(counts) != len(self.axes):
            raise SymsigError(
                f"Φ has {len(self.axes)} arguments, {listed(self.names, 24)}, not the {len(counts)}"
                f" of {shown(key)}"
            )
        if all(type(l) is int and 0 <= l < length for l, length in zip(counts, self.shape, strict=True)):
            return counts
        return tuple(
            whole_number(l, f"in entry {shown(key)}, {name}", 0, length - 1)
            for l, name, length in zip(counts, self.names, self.shape, strict=True)
        )

    def by_group(self, index: Sequence[Any]) -> list[list[Any]]:
        rest = iter(index)
        return [[next(rest) for _ in self.views(group)] for group, _ in self.sizes]

    def scenarios_at(self, index: Entry) -> int:
        pairs = zip(self.sizes, self.by_group(index), strict=True)
        return prod(multinomial(n, counts) for (_, n), counts in pairs)

    def scenarios(self) -> Table:
        """The number of scenarios of every entry."""
        table = np.ones((), object)
        for group, n in self.sizes:
            shape = (n + 1,) * len(self.views(group))
            ways = np.array([multinomial(n, counts) for counts in np.ndindex(shape)], object)
            table = np.multiply.outer(table, ways.reshape(shape))
        return table

    def at_common_time(self) -> "Layout":
        return replace(self, common_time=True)


def system_list(systems: Any) -> tuple[System, ...]:
    if isinstance(systems, set | frozenset | Mapping):
        raise SymsigError(f"the systems must be in order, as a list, and not a {type(systems).__name__}")
    items = as_list(systems, "the systems")
    if not items:
        raise SymsigError("the list of systems is empty")
    return tuple(require_system(system, f"system {i}") for i, system in enumerate(items, 1))


def working_pattern(working: Any, systems: int) -> tuple[bool, ...]:
    pattern = [True] * systems if working is None else as_list(working, "working")
    if len(pattern) != systems or any(state not in (True, False) for state in pattern):
        raise SymsigError(
            f"working must have True or False for each of the {systems} systems, not {shown(working)}"
        )
    return tuple(map(bool, pattern))


def shared_groups(systems: Sequence[System]) -> tuple[Layout, dict[Sharing, tuple[Label, ...]]]:
    """The layout of these systems, and the components of each group."""
    types = merged_types(systems)
    check_component_count(sum(map(len, types.values())))
    owners: dict[Label, list[int]] = {}
    for i, system in enumerate(systems):
        for label in system.components:
            owners.setdefault(label, []).append(i)
    found: dict[Sharing, list[Label]] = {}
    for k, labels in enumerate(types.values()):
        for label in labels:
            found.setdefault(Sharing(k, tuple(owners[label])), []).append(label)
    members = {group: natural_order(found[group]) for group in sorted(found, key=Sharing.rank)}
    sizes = tuple((group, len(labels)) for group, labels in members.items())
    return Layout(len(systems), tuple(types), sizes), members


def layout_of(groups: Any, common_time: Any) -> Layout:
    """From systems, from ``{(1,): 1, (2,): 1, (1, 2): 2}``, or from such a mapping for each type."""
    if common_time not in (True, False):
        raise SymsigError(f"common_time must be True or False, not {shown(common_time)}")
    if not isinstance(groups, Mapping):
        return replace(shared_groups(system_list(groups))[0], common_time=bool(common_time))
    by_type = (
        groups if all(isinstance(value, Mapping) for value in groups.values()) else {DEFAULT_TYPE: groups}
    )
    sizes: dict[Sharing, int] = {}
    for k, name in enumerate(type_names(list(by_type))):
        for key, size in by_type[name].items():
            numbers = key if isinstance(key, tuple | frozenset) else (key,)
            systems = sorted(
                {whole_number(i, f"a system in the group {shown(key)}", 1, 64) - 1 for i in numbers}
            )
            group = Sharing(k, tuple(systems))
            if not systems or group in sizes:
                raise SymsigError(f"the group {shown(key)} is empty or is given twice")
            sizes[group] = whole_number(size, f"the size of the group {shown(key)}")
    check_component_count(sum(sizes.values()))
    count = max((group.systems[-1] + 1 for group in sizes), default=1)
    for i in range(count):
        if not any(n and i in group.systems for group, n in sizes.items()):
            raise SymsigError(f"system {i + 1} has no components in the groups {shown(groups)}")
    live = tuple((group, sizes[group]) for group in sorted(sizes, key=Sharing.rank) if sizes[group])
    return Layout(count, tuple(by_type), live, bool(common_time))
