"""Counting the scenarios of a joint survival signature.

In a scenario each view of a group sees some of its components working, and these sets are nested. The
counts alone tell which lies in which, so one sweep covers every order of the times.
"""

from collections.abc import Iterator, Sequence
from math import factorial, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symsig.base.labels import Label
from symsig.base.limits import check_limit
from symsig.base.progress import tracked
from symsig.counting.count import Table
from symsig.counting.diagram import Indices
from symsig.counting.gates import Node
from symsig.counting.joint.orders import candidate_orders, cheapest
from symsig.counting.joint.product import DEAD, Group, Product, distinct_rows, product_of, table_sizes

Limbs = NDArray[np.uint64]  # indexed by node, limb, and then the axes of the table

INSTEAD = "Use common_time=True, or ss.joint_lifetime, which needs no table"
_LIMB_BITS = 32
_AT_ONCE = 1 << 16  # counts; so many stay in the processor's cache
_STEPS_FOR_A_TRIAL = 5 * 10**7  # so many counts are added in the time that it takes to try an order
_WORTH_A_LOOP = 1_000  # counts for each node; with fewer, nodes are added up in batches


def table_shape(groups: Sequence[Group]) -> tuple[int, ...]:
    """Refuses a table that is too large."""
    shape = tuple(len(group.labels) + 1 for group in groups for _ in group.views)
    check_limit("table_entries", prod(shape), "the number of entries in the joint table", INSTEAD)
    return shape


def _most_scenarios(sizes: Sequence[int], groups: Sequence[Group]) -> int:
    """The product of the largest multinomial coefficients, which no count can pass."""
    most = 1
    for n, group in zip(sizes, groups, strict=True):
        parts = len(group.views) + 1
        most *= factorial(n) // prod(factorial((n + j) // parts) for j in range(parts))
    return most


def _stays_nested(shape: Sequence[int], axes: range, pattern: int) -> Any:
    """Where a component may work in just the pattern's views: no other view may have a higher count."""
    counts = np.indices(shape, sparse=True)
    inside = [counts[axis] for bit, axis in enumerate(axes) if pattern >> bit & 1]
    outside = [counts[axis] for bit, axis in enumerate(axes) if not pattern >> bit & 1]
    nested: Any = True
    for higher in inside:
        for lower in outside:
            nested = nested & (higher >= lower)
    return nested


def _add_along_edges(result: Limbs, table: Limbs, targets: Indices, where: Any) -> None:
    sources = np.flatnonzero(targets != DEAD)
    if table[0].size >= _WORTH_A_LOOP:
        for source, target in zip(sources.tolist(), targets[sources].tolist(), strict=True):
            result[target] += table[source] if where is True else table[source] * where
        return
    # An indexed += adds once for each distinct index, so take one edge to every target at a time.
    sources = sources[np.argsort(targets[sources])]
    turns = np.arange(len(sources)) - np.searchsorted(targets[sources], targets[sources])
    for batch in np.split(sources[np.argsort(turns)], np.cumsum(np.bincount(turns))[:-1]):
        result[targets[batch]] += table[batch] if where is True else table[batch] * where


def _add_level(result: Limbs, table: Limbs, targets: Indices, axes: range) -> None:
    """With room for the new counts, raising some of them is a shift of a node's flat table."""
    shape, moves = result.shape[2:], []
    for pattern in range(len(targets)):
        kept = prod(shape) - sum(
            prod(shape[axis + 1 :]) for bit, axis in enumerate(axes) if pattern >> bit & 1
        )
        nested = _stays_nested(shape, axes, pattern)
        moves.append(
            (kept, nested is True or np.broadcast_to(nested, shape).ravel()[:kept].astype(np.uint64))
        )
    result.fill(0)
    flat = result.reshape(*result.shape[:2], -1)
    roomy = np.zeros((min(max(_AT_ONCE // flat[0].size, 1), len(table)), *result.shape[1:]), np.uint64)
    for start in range(0, len(table), len(roomy)):
        nodes = table[start : start + len(roomy)]
        roomy[tuple(map(slice, nodes.shape))] = nodes
        sources = roomy.reshape(len(roomy), *flat.shape[1:])
        for row, (kept, where) in zip(targets[:, start : start + len(roomy)], moves, strict=True):
            _add_along_edges(flat[:, :, -kept:], sources[:, :, :kept], row, where)


def _carried(table: Limbs) -> Limbs:
    table = np.concatenate([table, np.zeros_like(table[:, :1])], 1)
    for limb in range(table.shape[1] - 1):
        table[:, limb + 1] += table[:, limb] >> _LIMB_BITS
        table[:, limb] &= (1 << _LIMB_BITS) - 1
    return table if table[:, -1].any() else table[:, :-1]


def _sweep(product: Product, groups: Sequence[Group]) -> Limbs:
    """For each end node, the scenarios of the levels above that lead to it."""
    starts = np.cumsum([0, *(len(group.views) for group in groups)]).tolist()
    table = np.ones((1,) * (2 + starts[-1]), np.uint64)
    largest, buffers = max(table_sizes(product, groups)), [np.empty(0, np.uint64)] * 2
    done = [0] * len(groups)
    carried, bound = False, 1  # of one limb of one entry, summed over the nodes
    for g, targets in tracked(
        zip(product.groups, product.targets, strict=True), "counting", len(product.groups)
    ):
        axes = range(starts[g], starts[g + 1])
        done[g] += 1
        bound = bound * (len(axes) + 1) if carried else _most_scenarios(done, groups)
        if bound >> 63:
            table, carried, bound = _carried(table), True, len(table) * (len(axes) + 1) << _LIMB_BITS
        shape = [size + (axis in axes) for axis, size in enumerate(table.shape[2:])]
        size = (int(targets.max()) + 1) * table.shape[1] * prod(shape)
        # Fresh memory costs more than the additions do, so two buffers take turns.
        buffers.reverse()
        if len(buffers[0]) < size:
            buffers[0] = np.empty(max(size, largest), np.uint64)
        result = buffers[0][:size].reshape(-1, table.shape[1], *shape)
        _add_level(result, table, targets, axes)
        table = result
    return table


def _with_tails(limbs: Limbs, product: Product, groups: Sequence[Group]) -> Table:
    """Multiply in the counts of the groups that were left to their own systems."""
    table: Any = limbs[:, 0].reshape(len(limbs), -1)
    if _most_scenarios([len(group.labels) for group in groups], groups) >> 64 or limbs.shape[1] > 1:
        pieces = limbs.reshape(*limbs.shape[:2], -1).swapaxes(0, 1)
        table = sum(piece.astype(object) << _LIMB_BITS * limb for limb, piece in enumerate(pieces))
    owners = [g for g, group in enumerate(groups) for _ in group.views]
    sizes = list(limbs.shape[2:])
    axes = [axis for axis, size in enumerate(sizes) if size > 1]
    states = product.ends
    for factor in reversed(product.factors):
        ends = factor.ends.astype(table.dtype)[states[:, -1]]
        states, places = distinct_rows(states[:, :-1])
        if factor.tail:  # the rows are sorted, so those that merge lie together
            cuts = np.flatnonzero(np.diff(places)) + 1
            pairs = list(zip(np.split(table, cuts), np.split(ends, cuts), strict=True))
            table = np.array([(above.T @ below).ravel() for above, below in tracked(pairs, "counting")])
            axes += map(owners.index, factor.tail)
    table = table.reshape([len(groups[owners[axis]].labels) + 1 for axis in axes])
    return table.transpose(np.argsort(axes)).astype(object, order="C")


def _choices(
    roots: Sequence[Node], groups: Sequence[Group]
) -> Iterator[tuple[tuple[Label, ...], tuple[Label, ...]]]:
    """The components to sweep jointly, in order, and those that each system counts for itself."""
    everything = [label for group in groups for label in group.labels]
    private = {label for group in groups if len(group.systems) == 1 for label in group.labels}
    for mentioned in candidate_orders(roots):
        order = tuple(dict.fromkeys([*mentioned, *everything]))
        yield from ((order, ()), (order[::-1], ()))
        yield tuple(c for c in order if c not in private), tuple(c for c in order if c in private)


def count_scenarios(roots: Sequence[Node], groups: Sequence[Group]) -> Table:
    """For all counts of working components, view by view, the scenarios in which every root holds.

    No group is empty. Those that a system sees hold every label of its graph, and may hold others.
    """
    shape = table_shape(groups)
    bytes_each = 8 + _most_scenarios([len(group.labels) for group in groups], groups).bit_length() // 4
    check_limit("memory_bytes", (32 + 2 * bytes_each) * prod(shape), "the memory for the counts", INSTEAD)

    def build(choice: tuple[Sequence[Label], Sequence[Label]]) -> tuple[int, Product]:
        product = product_of(roots, groups, *choice)
        sizes = table_sizes(product, groups)
        steps = sum(size * len(targets) for size, targets in zip(sizes, product.targets, strict=False))
        return steps + sizes[-1] * product.factors[-1].ends.shape[1] + prod(shape), product

    product = cheapest(_choices(roots, groups), build, max(_STEPS_FOR_A_TRIAL, 20 * prod(shape)))
    if not len(product.ends):
        return np.zeros(shape, object)
    largest = max(table_sizes(product, groups))
    head = [product.groups.count(g) for g in range(len(groups))]
    bits = _most_scenarios(head, groups).bit_length()
    limbs = 1 if bits < 64 else 1 + bits // _LIMB_BITS
    check_limit("memory_bytes", 16 * limbs * largest, "the memory for the counts", INSTEAD)
    return _with_tails(_sweep(product, groups), product, groups)
