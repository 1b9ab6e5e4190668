"""A block diagram written in the notation that it is read in."""

import re

from symsig.base.labels import label_of_name
from symsig.counting.gates import Leaf, Node
from symsig.counting.network import Network


def _spelling(child: Node) -> str | None:
    if not isinstance(child.op, Leaf):
        return None
    text = str(child.op.label)
    if label_of_name(text) != child.op.label or re.search("[`\n]", text):
        return None
    return text if re.fullmatch(r"[\w.]+", text) else f"`{text}`"


def _names(root: Node, network: Network) -> list[str] | None:
    """The notation has only the two perfect nodes s and t, and no link that fails."""
    ends = dict(zip(network.terminals, "st", strict=False))
    perfect = {v for v, child in enumerate(network.vertices) if child is None}
    if network.dual or len(network.terminals) != 2 or perfect != set(ends):
        return None
    if any(child is not None for _, _, child in network.edges):
        return None
    spelled = [ends[v] if c is None else _spelling(root.children[c]) for v, c in enumerate(network.vertices)]
    names = [name for name in spelled if name]
    return names if len(set(names)) == len(spelled) else None


def block_diagram_text(root: Node) -> str | None:
    """Text that ``ss.system`` reads back as this gate, if it is a network that the notation can express.

    >>> block_diagram_text(ss.system("s -- 1 -- 3 -- t, s -- 2 -- 3")._root)
    's -- 1:2 -- 3 -- t'
    """
    network = root.op
    if not isinstance(network, Network) or not (names := _names(root, network)):
        return None
    onward: list[set[int]] = [set() for _ in names]
    for u, v, _ in network.edges:
        onward[u].add(v)
        if not network.directed:
            onward[v].add(u)
    source, sink = network.terminals
    walk, seen = [source], {source, sink}
    for u in walk:
        walk += sorted(onward[u] - seen)
        seen |= onward[u]
    order = [*walk, *(v for v in range(len(names)) if v not in seen), sink]
    place = {v: index for index, v in enumerate(order)}

    stages: dict[tuple[int, ...], list[int]] = {}  # the nodes that lead to the same nodes
    for u in order:
        targets = (v for v in onward[u] if network.directed or place[v] > place[u])
        stages.setdefault(tuple(sorted(targets, key=place.__getitem__)), []).append(u)
    linked = {v for targets in stages for v in targets}
    alone = [[(v,)] for v in stages.pop((), []) if v not in linked]
    chains: list[list[tuple[int, ...]]] = []
    for right, left in stages.items():
        if not chains or chains[-1][-1] != tuple(left):
            chains.append([tuple(left)])
        chains[-1].append(right)
    link = " -+ " if network.directed else " -- "
    return ", ".join(link.join(":".join(names[v] for v in g) for g in chain) for chain in chains + alone)
