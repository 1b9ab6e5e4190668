"""The diagram of several systems that are each seen at their own time: the product of their diagrams."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import NamedTuple

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from symsig.base.labels import Label
from symsig.base.progress import tracked
from symsig.counting.bdd import logic_diagram
from symsig.counting.diagram import Indices, check_diagram_size
from symsig.counting.evaluate import Weight, swept
from symsig.counting.gates import Node

DEAD = -1


class Group(NamedTuple):
    """Exchangeable components, and for each of the group's axes the systems that see its count."""

    labels: tuple[Label, ...]
    views: tuple[tuple[int, ...], ...]

    @property
    def systems(self) -> list[int]:
        return [system for view in self.views for system in view]


@dataclass(frozen=True)
class Factor:
    """One system's diagram, cut off above the groups in ``tail``. Node 0 of each level is the dead end.

    Row j of ``ends`` counts the states of those groups that take end node j to WORKS.
    """

    low: list[Indices]
    high: list[Indices]
    root: int
    tail: list[int]
    ends: NDArray[np.object_]


@dataclass(frozen=True)
class Product:
    """Level i decides a component of group ``groups[i]``: ``targets[i][p, j]`` is where node j leads when the
    component works in just the views whose bits are set in p. ``ends[j]`` is the factors' end nodes."""

    groups: list[int]
    targets: list[Indices]
    ends: Indices
    factors: list[Factor]


def _factor(root: Node, head: Sequence[Label], tail: Sequence[Label], groups: Sequence[Group]) -> Factor:
    diagram = logic_diagram(root, [*head, *tail])
    cut, in_tail = len(head), set(tail)
    tail_groups = [g for g, group in enumerate(groups) if group.labels[0] in in_tail]
    # One polynomial holds the counts of all the tail's groups, at the places of a flattened table.
    weights, size = {}, 1
    for g in reversed(tail_groups):
        z = fmpz_poly([0, 1]) ** size
        weights.update(dict.fromkeys(groups[g].labels, Weight(z, 1 + z)))
        size *= len(groups[g].labels) + 1
    values = [fmpz_poly([]), fmpz_poly([1])]
    if tail:
        rest = replace(
            diagram, inputs=tuple(range(len(tail))), low=diagram.low[cut:], high=diagram.high[cut:]
        )
        for layer in swept(rest, [weights[label] for label in tail]):
            values = layer
    rows: dict[tuple[int, ...], int] = {}
    merged = np.array([rows.setdefault(tuple(map(int, value.coeffs())), len(rows)) for value in values])
    ends = np.array([row + (0,) * (size - len(row)) for row in rows], object)
    lows, highs = [], []
    for low, high in zip(reversed(diagram.low[:cut]), reversed(diagram.high[:cut]), strict=True):
        kept, merged = np.unique(merged[low] << 32 | merged[high], return_inverse=True)
        lows.append((kept >> 32).astype(np.int32))
        highs.append((kept & 0xFFFFFFFF).astype(np.int32))
    return Factor(lows[::-1], highs[::-1], int(merged[diagram.root]), tail_groups, ends)


def distinct_rows(rows: Indices) -> tuple[Indices, NDArray[np.intp]]:
    """As ``np.unique(rows, axis=0, return_inverse=True)``, but sorting integers, which is far quicker."""
    keys = np.zeros(len(rows), np.int64)
    for column in rows.T:
        if keys.max(initial=0) >> 31:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * (int(column.max(initial=0)) + 1) + column
    _, first, places = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first], places


def product_of(
    roots: Sequence[Node], groups: Sequence[Group], head: Sequence[Label], tail: Sequence[Label]
) -> Product:
    """Of the event that every root holds. ``tail`` has whole groups, each seen by one system only."""
    group_of = {label: g for g, group in enumerate(groups) for label in group.labels}

    def seen_by(system: int, labels: Sequence[Label]) -> list[Label]:
        return [label for label in labels if system in groups[group_of[label]].systems]

    factors = [_factor(root, seen_by(i, head), seen_by(i, tail), groups) for i, root in enumerate(roots)]
    levels = [zip(factor.low, factor.high, strict=True) for factor in factors]
    states = np.array([[factor.root for factor in factors]], np.int32)
    targets, size = [], 0
    for label in tracked(head, "joining the systems"):
        views = groups[group_of[label]].views
        size += len(states) << len(views) - 1
        check_diagram_size(size)
        patterns = np.arange(1 << len(views))[:, None]
        after = np.repeat(states[None], len(patterns), 0)
        for bit, view in enumerate(views):
            for i in view:
                low, high = next(levels[i])
                after[:, :, i] = np.where(patterns >> bit & 1, high[states[:, i]], low[states[:, i]])
        alive = after.all(2)
        target = np.full(alive.shape, DEAD, np.int32)
        states, target[alive] = distinct_rows(after[alive])
        targets.append(target)
    return Product([group_of[label] for label in head], targets, states, factors)


def table_sizes(product: Product, groups: Sequence[Group]) -> list[int]:
    """How many counts the sweep holds before each level, and after the last."""
    done = [0] * len(groups)
    sizes = [1]
    for g, width in zip(
        product.groups, [*(t.shape[1] for t in product.targets[1:]), len(product.ends)], strict=False
    ):
        done[g] += 1
        sizes.append(width * prod((n + 1) ** len(group.views) for n, group in zip(done, groups, strict=True)))
    return sizes
