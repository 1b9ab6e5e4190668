"""Monte Carlo counts of working states, in which one random order of the components serves every entry.

A sample puts each class in a random order, and its state for (l_1, ..., l_K) has the first l_k of each
working. With all counts but the last fixed, a monotone gate works from some value of the last count on:
its onset. Onsets pass through the gates as lifetimes do, so one pass settles a whole row of the table.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symsig.base.labels import Label
from symsig.counting.gates import AtLeast, Leaf, Node, Weighted, fold, postorder
from symsig.counting.network import Network

Onsets = NDArray[Any]

_CELLS = 1 << 25  # onsets held at once, over all gates
_COLUMNS = 1 << 15  # onsets of one gate: enough to hide Python's overhead, and they stay in the cache
_DRAWS = 1 << 21


def _weighted_onset(gate: Weighted, children: Sequence[Onsets]) -> Onsets:
    onsets = np.array(children)
    order = np.argsort(onsets, axis=0, kind="stable")
    weights = np.array(gate.weights, np.int64 if sum(gate.weights) < 2**63 else object)
    decisive = (np.cumsum(weights[order], axis=0) < gate.threshold).sum(axis=0)
    columns = np.arange(onsets.shape[1])
    return onsets[order[decisive, columns], columns]


def _arcs_in_sweep_order(network: Network) -> list[tuple[int, int, int]]:
    """(tail, head, edge): those that lead away from the first terminal, nearest first, then those back."""
    onward: list[list[tuple[int, int]]] = [[] for _ in network.vertices]
    for edge, (u, v, _) in enumerate(network.edges):
        onward[u].append((v, edge))
        if not network.directed:
            onward[v].append((u, edge))
    queue = [network.terminals[0]]
    place = {queue[0]: 0}
    away: list[tuple[int, int, int]] = []
    back: list[tuple[int, int, int]] = []
    for u in queue:
        for v, edge in onward[u]:
            if v not in place:
                place[v] = len(queue)
                queue.append(v)
            (away if place[v] > place[u] else back).append((u, v, edge))
    return away + back[::-1]


def _network_onset(network: Network, children: Sequence[Onsets], never: int) -> Onsets:
    """The bottleneck of the best path to each terminal, by Bellman-Ford on all columns at once."""
    if network.dual:  # a failed child is up, so the count runs the other way
        children = [never - child for child in children]
    perfect = np.zeros_like(children[0])

    def latest(*elements: int | None) -> Onsets:
        return reduce(np.maximum, [children[e] for e in elements if e is not None] or [perfect])

    usable = [latest(child, network.vertices[u], network.vertices[v]) for u, v, child in network.edges]
    reached = np.full((len(network.vertices), len(perfect)), never, perfect.dtype)
    reached[network.terminals[0]] = latest(network.vertices[network.terminals[0]])
    rows, through = list(reached), np.empty_like(perfect)
    arcs = _arcs_in_sweep_order(network)
    before = None
    while before is None or not np.array_equal(before, reached):
        before = reached.copy()
        for u, v, edge in arcs:
            np.minimum(rows[v], np.maximum(rows[u], usable[edge], out=through), out=rows[v])
    onset = reached[list(network.terminals)].max(axis=0)
    return never - onset if network.dual else onset


def onset_of(root: Node, onsets: dict[Label, Onsets], never: int) -> Onsets:
    """The count from which the root works, given that of each component; 0 is always."""

    def combine(node: Node, children: list[Onsets]) -> Onsets:
        match node.op:
            case Leaf(label):
                return onsets[label]
            case AtLeast() if node.is_series or node.is_parallel:
                return reduce(np.maximum if node.is_series else np.minimum, children)
            case AtLeast(k):
                return np.partition(np.stack(children, axis=1), k - 1)[:, k - 1].copy()
            case Weighted() as gate:
                return _weighted_onset(gate, children)
            case Network() as network:
                return _network_onset(network, children, never)
        raise AssertionError("a system holds no negation")

    return fold(root, combine)


@dataclass(frozen=True)
class Sampler:
    """Called with a range of samples, it gives the number of them that work at each entry.

    Sample i takes its own stretch of one random stream, so it is the same whoever draws it. The work is
    least when the largest class is the last.
    """

    root: Node
    classes: tuple[tuple[Label, ...], ...]
    seed: int

    def __call__(self, samples: range) -> NDArray[np.int64]:
        shape = [len(members) + 1 for members in self.classes]
        rows, never = prod(shape[:-1]), shape[-1]
        columns = max(64, min(_COLUMNS, _CELLS // self._onsets_per_column()))
        height = min(rows, columns)
        at_once = max(1, min(columns // height, _DRAWS // sum(shape)))
        starts = np.zeros((rows, never + 1), np.int64)
        for first in range(0, len(samples), at_once):
            ranks = self._ranks(samples[first : first + at_once])
            for top in range(0, rows, height):
                block = np.arange(top, min(top + height, rows))
                onset = onset_of(self.root, self._onsets(ranks, block, shape), never)
                np.add.at(starts, (block, onset.reshape(-1, len(block))), 1)
        return np.cumsum(starts[:, :-1], axis=1).reshape(shape)

    def _onsets_per_column(self) -> int:
        nodes = postorder(self.root)
        networks = [node.op for node in nodes if isinstance(node.op, Network)]
        elements = sum(2 * len(network.vertices) + len(network.edges) for network in networks)
        return len(nodes) + elements + 4 * max(len(node.children) for node in nodes)

    def _ranks(self, samples: range) -> list[NDArray[np.intp]]:
        """For each class, a random permutation a sample. NumPy keeps raw streams fixed across versions."""
        ends = np.cumsum([len(members) for members in self.classes])
        n = int(ends[-1])
        draws = np.random.PCG64(self.seed).advance(samples.start * n).random_raw((len(samples), n))
        return [np.argsort(part, axis=1, kind="stable") for part in np.split(draws, ends[:-1], axis=1)]

    def _onsets(self, ranks: Sequence[Any], rows: Any, shape: Sequence[int]) -> dict[Label, Onsets]:
        """Each component's onset, for every pair of a sample and a row."""
        kind = np.min_scalar_type(shape[-1])
        counts = np.unravel_index(rows, shape[:-1]) if len(shape) > 1 else ()
        blocks = [
            (rank.T[:, :, None] >= count) * kind.type(shape[-1])
            for rank, count in zip(ranks[:-1], counts, strict=True)
        ]
        blocks.append(np.repeat((ranks[-1].T + 1).astype(kind), len(rows), axis=1))
        return {
            label: onset.ravel()
            for members, block in zip(self.classes, blocks, strict=True)
            for label, onset in zip(members, block, strict=True)
        }
