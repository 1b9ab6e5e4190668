"""A NetworkX graph as a system that works while its terminals are connected."""

import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

from symsig.base.errors import SymsigError, SymsigWarning, require_choice, shown
from symsig.base.labels import DEFAULT_TYPE, Label, as_label, as_list, listed, natural_order
from symsig.counting.gates import Node, leaf
from symsig.counting.network import Network
from symsig.structures.system import System, check_component_count

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class _Element:
    """A node or an edge. ``place`` is how NetworkX refers to it: the node, (u, v) or (u, v, key)."""

    kind: str
    place: Any
    attributes: Mapping[Any, Any]
    label: Label
    named: bool = False

    def __str__(self) -> str:
        return f"{self.kind} {shown(self.place)}"


def from_graph(
    graph: Any,
    terminals: Iterable[Hashable] | str,
    failing: str = "edges",
    terminals_fail: bool = False,
    *,
    perfect: Iterable[Hashable] = (),
) -> System:
    """The system that works while the terminals of a NetworkX graph are connected.

    ``terminals`` lists two or more nodes, or is ``"all"``. In a directed graph the first is the source,
    and it must reach all the others. ``failing`` is ``"edges"``, ``"nodes"`` or ``"both"``; among the nodes,
    the terminals fail only if ``terminals_fail``. Elements with a true ``perfect`` attribute never fail,
    nor do those listed in ``perfect``, by label or as NetworkX refers to them.

    A node is its own label. An edge is labelled by its ``name`` attribute, else ``"u-v"``, and then
    ``"u-v#2"`` for a parallel one; edges of one name are one component. ``type`` attributes give the types.

    >>> import networkx as nx
    >>> bridge = ss.from_graph(nx.Graph(["sa", "sb", "ab", "at", "bt"]), ["s", "t"])
    >>> bridge.components
    ('a-b', 'a-t', 'b-t', 's-a', 's-b')
    >>> ss.signature(bridge)
    (0, 1/5, 3/5, 1/5, 0)
    """
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise SymsigError(f"the graph must be a NetworkX graph, such as nx.Graph(edges), not {shown(graph)}")
    require_choice(failing, ("edges", "nodes", "both"), "failing")
    if terminals_fail not in (True, False):
        raise SymsigError(f"terminals_fail must be True or False, not {shown(terminals_fail)}")
    if terminals_fail and failing == "edges":
        warnings.warn('terminals_fail has no effect unless failing is "nodes" or "both"', SymsigWarning, 2)
    # In a standard order, so that a graph is the same gate however it was put together.
    nodes = _nodes(graph)
    position = {node.place: index for index, node in enumerate(nodes)}
    ends = _terminals(graph, terminals, list(position))

    def link(edge: _Element) -> tuple[int, int]:
        u, v = position[edge.place[0]], position[edge.place[1]]
        return (u, v) if graph.is_directed() or u < v else (v, u)

    edges = sorted(_edges(graph, failing != "nodes"), key=link)
    sound = _listed_as_perfect(perfect, nodes + edges, graph.is_directed())
    sound.update(() if terminals_fail else (("node", node) for node in ends))
    candidates = {"edges": edges, "nodes": nodes, "both": nodes + edges}[failing]
    parts = [e for e in candidates if (e.kind, e.place) not in sound and not _marked_perfect(e)]
    check_component_count(len({part.label for part in parts}))
    _require_distinct(parts)

    child = {(part.kind, part.place): index for index, part in enumerate(parts)}
    network = Network(
        names=tuple(str(node.label) for node in nodes),
        vertices=tuple(child.get(("node", node.place)) for node in nodes),
        edges=tuple((*link(edge), child.get(("edge", edge.place))) for edge in edges),
        terminals=tuple(position[node] for node in ends),
        directed=graph.is_directed(),
    )
    _require_not_constant(network, ends, len(parts))
    return System(Node(network, (leaf(part.label) for part in parts)), None, _types(parts))


def _terminals(graph: Any, terminals: Any, nodes: list[Hashable]) -> list[Hashable]:
    everything = isinstance(terminals, str) and terminals == "all"
    unordered = isinstance(terminals, set | frozenset)
    if graph.is_directed() and (everything or unordered):
        raise SymsigError("the terminals of a directed graph must be a list that starts with the source")
    ends = nodes if everything else as_list(terminals, 'the terminals, unless they are "all",')
    for node in ends:
        if node not in graph:
            raise SymsigError(
                f"the terminal {shown(node)} is not in the graph; its nodes are {listed(graph)}"
            )
    ends = [node for node in nodes if node in terminals] if unordered else list(dict.fromkeys(ends))
    if len(ends) < 2:
        raise SymsigError(f"a network needs at least two different terminals, not {shown(ends)}")
    return ends


def _node_label(node: Hashable) -> Label:
    if isinstance(node, Integral | str) and not isinstance(node, bool):
        return as_label(node, "a node")
    return str(node)


def _nodes(graph: Any) -> list[_Element]:
    nodes = [_Element("node", node, data, _node_label(node)) for node, data in graph.nodes(data=True)]
    rank = {label: index for index, label in enumerate(natural_order(node.label for node in nodes))}
    return sorted(nodes, key=lambda node: rank[node.label])


def _attribute(attributes: Mapping[Any, Any], key: str) -> Any:
    """None for a blank. A table with blanks turns them into NaN, and its whole numbers into floats."""
    value = attributes.get(key)
    if isinstance(value, Real) and not isinstance(value, Integral):
        return None if value != value else int(float(value)) if float(value).is_integer() else value
    return None if isinstance(value, str) and not value.strip() else value


def _edges(graph: Any, use_names: bool) -> list[_Element]:
    rows = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    edges = []
    seen: Counter[tuple[Hashable, Hashable]] = Counter()
    for *place, attributes in rows:
        u, v = place[:2]
        seen[u, v] += 1
        name = _attribute(attributes, "name") if use_names else None
        if name is None:
            label: Label = f"{u}-{v}" + (f"#{seen[u, v]}" if seen[u, v] > 1 else "")
        else:
            label = as_label(name, f"the name of edge {shown(tuple(place))}")
        edges.append(_Element("edge", tuple(place), attributes, label, name is not None))
    return edges


def _listed_as_perfect(perfect: Any, elements: list[_Element], directed: bool) -> set[tuple[str, Any]]:
    meanings: dict[Any, set[tuple[str, Any]]] = {}
    items = as_list(perfect, "perfect")
    for element in elements if items else ():
        spellings = [element.label, element.place]
        if element.kind == "edge":
            u, v, *key = element.place
            spellings += [(u, v)] if directed else [(u, v), (v, u), (v, u, *key)]
        for spelling in spellings:
            meanings.setdefault(spelling, set()).add((element.kind, element.place))
    found: set[tuple[str, Any]] = set()
    for item in items:
        try:
            meant = meanings[tuple(item) if isinstance(item, list) else item]
        except (KeyError, TypeError):
            raise SymsigError(f"perfect lists {shown(item)}, which is no node or edge of the graph") from None
        if len({kind for kind, _ in meant}) > 1:
            raise SymsigError(
                f"perfect lists {shown(item)}, which is both a node and an edge: "
                "give the one that you mean the attribute perfect=True"
            )
        found |= meant
    return found


def _marked_perfect(element: _Element) -> bool:
    value = _attribute(element.attributes, "perfect")
    truth = False if value is None else _TRUTH.get(str(value).strip().lower())
    if truth is None:
        raise SymsigError(f"the attribute perfect of {element} must be True or False, not {shown(value)}")
    return truth


def _require_distinct(parts: list[_Element]) -> None:
    """Only edges that were given one name are meant to be one component."""
    first: dict[Label, _Element] = {}
    for part in parts:
        other = first.setdefault(part.label, part)
        if other is not part and not (other.named and part.named):
            raise SymsigError(f"{other} and {part} are both labelled {shown(part.label)}: rename one")


def _require_not_constant(network: Network, ends: list[Any], children: int) -> None:
    reached = network.reached([True] * children)
    apart = [node for node, vertex in zip(ends, network.terminals, strict=True) if vertex not in reached]
    if apart:
        either_way = network.directed and replace(network, directed=False).works([True] * children)
        raise SymsigError(
            f"the terminals can never connect: no path leads from {shown(ends[0])} to {listed(apart)}"
            + (" in the direction of the edges" if either_way else "")
        )
    if network.works([False] * children):
        hint = "; terminals fail only with terminals_fail=True" if len(ends) == len(network.names) > 2 else ""
        raise SymsigError(
            f"the terminals {listed(ends)} are connected by elements that never fail: "
            f"the system is constant, it always works{hint}"
        )


def _types(parts: list[_Element]) -> dict[Label, list[Label]] | None:
    groups: dict[Label, list[Label]] = {}
    for part in parts:
        name = _attribute(part.attributes, "type")
        if name is not None:
            groups.setdefault(as_label(name, f"the type of {part}"), []).append(part.label)
    if not groups:
        return None
    types = {name: groups[name] for name in natural_order(groups)}
    untyped = natural_order({part.label for part in parts}.difference(*groups.values()))
    if untyped:
        message = f"no type is given for component {listed(untyped)}: its type is {DEFAULT_TYPE!r}"
        warnings.warn(message, SymsigWarning, 3)
        types.setdefault(DEFAULT_TYPE, []).extend(untyped)
    return types
