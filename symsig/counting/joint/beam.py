"""An order of the components that keeps few gates half decided, by a beam search over its beginnings.

The width of a level is estimated from the gates alone, so no diagram is built on the way.
"""

from collections.abc import Sequence
from math import log2

import numpy as np
from numpy.typing import NDArray

from symsig.base.labels import Label
from symsig.counting.gates import AtLeast, Leaf, Node, labels_of, postorder

Rows = NDArray[np.floating]  # one for each beginning

_NODES_AT_FULL_WIDTH = 250  # a beam costs about its width times the cube of the number of nodes
_SHORTLIST = 3  # times the width
_LOOKING_AHEAD = 8  # a level is taken to foretell so many more like it


def _bits(gate: Node, decided: int, is_root: bool) -> float:
    """What a diagram must remember of a gate. Once a root is settled, its system needs no more nodes."""
    n = len(gate.children)
    if not 0 < decided < n:
        return 0
    if not isinstance(gate.op, AtLeast):
        return 2 * log2(1 + min(decided, n - decided))
    k = gate.op.k
    open_counts = min(decided, k - 1) - max(0, k - n + decided) + 1
    return log2(open_counts + (0 if is_root else (decided >= k) + (decided > n - k)))


class _Memory:
    """The bits that one system needs at a level. No decided node is charged more than its own one bit."""

    def __init__(self, root: Node, labels: Sequence[Label]) -> None:
        place = {node: i for i, node in enumerate(postorder(root))}
        gates = [node for node in place if node.children]
        self.leaves = np.zeros((len(labels), len(place)), np.float32)
        for node, i in place.items():
            if isinstance(node.op, Leaf):
                self.leaves[labels.index(node.op.label), i] = 1
        self.under, self.feeds = self.leaves.copy(), np.zeros((len(place), len(gates)), np.float32)
        self.bits = np.zeros((len(gates), 2 + max((len(g.children) for g in gates), default=0)), np.float32)
        for g, gate in enumerate(gates):
            children = [place[child] for child in gate.children]
            np.add.at(self.feeds[:, g], children, 1)
            self.under[:, place[gate]] = self.under[:, children].max(1)
            self.bits[g, : len(children)] = [_bits(gate, j, gate is root) for j in range(len(children))]
        self.inputs = self.leaves @ self.feeds

    def at(self, placed: Rows) -> tuple[Rows, Rows]:
        """The bits once these components are decided, and a guess at what each further one would add."""
        decided = (_times(placed, self.under) == self.under.sum(0)).astype(np.float32)
        counts, gates = _times(decided, self.feeds).astype(np.intp), np.arange(len(self.bits))
        bits = self.bits[gates, counts]
        charges = decided * _times(bits / np.maximum(counts, 1, dtype=np.float32), self.feeds.T)
        return charges.clip(max=1).sum(1), _times(self.bits[gates, counts + 1] - bits, self.inputs.T).clip(
            max=1
        )


def _times(rows: Rows, matrix: Rows) -> Rows:
    """Row by row, since BLAS would start threads that cost more than these small products."""
    return (rows[:, None] @ matrix)[:, 0]


def beam_order(roots: Sequence[Node], widest: int) -> list[Label] | None:
    """None if the systems are too large for the search to pay."""
    size = sum(len(postorder(root)) for root in roots)
    width = int(widest * min(1, _NODES_AT_FULL_WIDTH / size) ** 3)
    if not width:
        return None
    labels = list(dict.fromkeys(label for root in roots for label in labels_of(root)))
    memories = [_Memory(root, labels) for root in roots]
    keys = np.random.default_rng(0).integers(1 << 62, size=len(labels))
    orders, spent = np.zeros((1, 0), np.intp), np.zeros(1)
    for _ in labels:
        placed = np.zeros((len(orders), len(labels)), np.float32)
        np.put_along_axis(placed, orders, 1, 1)
        estimates = [memory.at(placed) for memory in memories]
        bits, changes = (np.sum(parts, 0) for parts in zip(*estimates, strict=True))
        nodes = np.exp2(bits, dtype=float)
        beam = np.argsort(spent + _LOOKING_AHEAD * nodes, kind="stable")[:width]
        rows, added = np.nonzero(placed[beam] == 0)
        rows, spent = beam[rows], spent + nodes
        promise = spent[rows] + _LOOKING_AHEAD * nodes[rows] * np.exp2(changes[rows, added])
        ranked = np.argsort(promise, kind="stable")
        # Of the beginnings that decide the same set, only the cheapest matters.
        first = np.unique((keys[orders].sum(1)[rows] + keys[added])[ranked], return_index=True)[1]
        kept = ranked[np.sort(first)[: _SHORTLIST * width]]
        orders, spent = np.column_stack([orders[rows[kept]], added[kept]]), spent[rows[kept]]
    return [labels[i] for i in orders[0]]
