"""Gate logic with repeated inputs, compiled by OxiDD."""

import os
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from symsig.base.labels import Label
from symsig.base.limits import check_limit, limits
from symsig.base.progress import tracked
from symsig.counting.diagram import BEYOND_REACH, FAILS, WORKS, Diagram, check_diagram_size
from symsig.counting.gates import AtLeast, Leaf, Node, Not, Weighted, postorder
from symsig.counting.network import Network
from symsig.counting.thresholds import threshold_diagram

Result = TypeVar("Result")


def gate_diagram(node: Node) -> Diagram:
    """The diagram of one gate over its children's positions."""
    match node.op:
        case AtLeast(k):
            return threshold_diagram(k, (1,) * len(node.children))
        case Weighted(threshold, weights):
            return threshold_diagram(threshold, weights)
        case Network() as network:
            from symsig.counting.frontier import network_diagram

            return network_diagram(network)
    raise TypeError(node.op)


def _paired(functions: list[BDDFunction], join: Callable[..., BDDFunction]) -> BDDFunction:
    while len(functions) > 1:
        functions = [*map(join, functions[::2], functions[1::2]), *functions[len(functions) // 2 * 2 :]]
    return functions[0]


def _gate(manager: BDDManager, node: Node, children: list[BDDFunction]) -> BDDFunction:
    if isinstance(node.op, Not):
        return ~children[0]
    if node.is_series or node.is_parallel:
        return _paired(children, BDDFunction.__and__ if node.is_series else BDDFunction.__or__)
    diagram = gate_diagram(node)
    below = [manager.false(), manager.true()]
    for i, low, high in zip(diagram.inputs[::-1], diagram.low[::-1], diagram.high[::-1], strict=True):
        below = [
            children[i].ite(below[h], below[l]) for l, h in zip(low.tolist(), high.tolist(), strict=True)
        ]
    return below[diagram.root]


def _build(manager: BDDManager, root: Node, level: dict[Label, int]) -> BDDFunction:
    nodes = postorder(root)
    last_use = {child: node for node in nodes for child in node.children}
    functions: dict[Node, BDDFunction] = {}
    for node in tracked(nodes, "building the diagram"):
        if isinstance(node.op, Leaf):
            functions[node] = manager.var(level[node.op.label])
            continue
        functions[node] = _gate(manager, node, [functions[child] for child in node.children])
        for child in node.children:
            if last_use[child] is node:
                functions.pop(child, None)
    return functions[root]


def with_function(root: Node, order: Sequence[Label], use: Callable[[BDDFunction], Result]) -> Result:
    """``use`` the root's OxiDD function. A manager cannot grow, so start again in a larger one if it fills."""
    check_limit("components", len(order), "the number of components in one diagram")
    level = {label: index for index, label in enumerate(order)}
    capacity = 1 << 12 if len(order) < 12 else 1 << 20
    while True:
        capacity = min(capacity, limits.diagram_nodes)
        manager = BDDManager(capacity, min(capacity, 1 << 22) // 4 + 1, 1)
        manager.add_vars(len(order))
        try:
            return use(_build(manager, root, level))
        except DDMemoryError:
            check_limit("diagram_nodes", capacity + 1, "the size of the decision diagram", BEYOND_REACH)
            capacity *= 8
        del manager


def _node_table(function: BDDFunction) -> tuple[np.ndarray, int]:
    """Rows of (level, high, low) and the root's row; rows 0 and 1 are the constants.

    OxiDD's DDDMP export is many times faster than visiting the nodes from Python.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        function.manager.export_dddmp(os.fspath(path), [function], ascii=True)
        head, body = path.read_text().split(".nodes\n")
    fields = {name: values for name, *values in map(str.split, head.splitlines())}
    body = body.removesuffix(".end\n").replace("F", "-1", 1).replace("T", "-2", 1)
    rows = np.fromstring(body, np.int32, sep=" ").reshape(-1, 4)
    renumbered = np.concatenate([[0], np.where(rows[:, 1] < 0, -1 - rows[:, 1], rows[:, 0] - 1)])
    rows = rows[rows[:, 1] >= 0]
    levels = np.array(fields[".ids"], np.int32)[rows[:, 1]]
    inner = np.column_stack([levels, renumbered[rows[:, 2:]]])
    table = np.vstack([[-1, FAILS, FAILS], [-1, WORKS, WORKS], inner]).astype(np.int32)
    return table, int(renumbered[int(fields[".rootids"][0])])


def logic_diagram(root: Node, order: Sequence[Label]) -> Diagram:
    """The reduced diagram of any graph of gates. Level i decides ``order[i]``, and is its input i."""
    table, top = with_function(root, order, _node_table)
    level_of, high_of, low_of = table.T
    nodes = np.unique([FAILS, WORKS, top])
    lows, highs, size = [], [], 0
    for level in range(len(order)):
        here = level_of[nodes] == level
        targets = np.concatenate(
            [np.where(here, low_of[nodes], nodes), np.where(here, high_of[nodes], nodes)]
        )
        nodes, places = np.unique(targets, return_inverse=True)
        low, high = places.astype(np.int32).reshape(2, -1)
        lows.append(low)
        highs.append(high)
        size += len(low)
        check_diagram_size(size)
    return Diagram(tuple(range(len(order))), tuple(lows), tuple(highs), min(top, 2))
