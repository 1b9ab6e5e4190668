"""From the nodes and edges that a file lists to a system."""

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from symsig.base.errors import SymsigError, SymsigWarning, shown
from symsig.base.labels import Label, as_label, as_list, label_of_name, listed
from symsig.base.limits import check_limit
from symsig.formats.options import NETWORK_OPTIONS, Options
from symsig.structures.graphs import from_graph
from symsig.structures.system import System

Attributes = dict[str, Any]

_BYTES_AN_EDGE = 3_000
_USUAL_TERMINALS = [("s", "t"), ("source", "sink"), ("source", "target"), ("start", "end"), ("in", "out")]


class Edge(NamedTuple):
    source: Label
    target: Label
    attributes: Attributes


def matching(label: Label, known: Any) -> Label:
    """The known label that this one spells: a file cannot tell ``3`` from ``"3"``."""
    spellings = (label, label_of_name(label) if isinstance(label, str) else str(label))
    return next((spelling for spelling in spellings if spelling in known), label)


def _terminals(given: Any, nodes: Mapping[Label, Attributes]) -> Any:
    if given is None:
        by_case = {str(node).casefold(): node for node in nodes}
        for pair in _USUAL_TERMINALS:
            if all(name in by_case for name in pair):
                return [name if name in nodes else by_case[name] for name in pair]
        raise SymsigError(
            "the file holds a network with no nodes named s and t: name its terminals with terminals=, "
            f"as a list of nodes or 'all'. Its nodes are {listed(nodes)}"
        )
    if isinstance(given, str):
        if given == "all":
            return given
        given = [name.strip() for name in given.split(",")]
    # NetworkX writes the node (0, 0) of a grid as text.
    named = [str(node) if isinstance(node, tuple) else node for node in as_list(given, "the terminals")]
    ends = [matching(as_label(node, "a terminal"), nodes) for node in named]
    return set(ends) if isinstance(given, set | frozenset) else ends


def _named(edges: Sequence[Edge]) -> Iterable[Edge]:
    """An edge with no name is ``u-v`` in the order of the file, which NetworkX would not keep."""
    taken = {edge.attributes.get("name") for edge in edges}
    repeats: Counter[str] = Counter()
    for source, target, attributes in edges:
        name = attributes.get("name")
        if name is None:
            stem = f"{source}-{target}"
            while name is None or name in taken:
                repeats[stem] += 1
                name = stem if repeats[stem] == 1 else f"{stem}#{repeats[stem]}"
            taken.add(name)
        yield Edge(source, target, attributes | {"name": name})


def _warn_of_misspelt_nodes(degrees: Mapping[Label, int], terminals: Any) -> None:
    spellings = Counter(str(node).casefold() for node in degrees)
    for node, degree in degrees.items():
        if (
            degree == 1
            and spellings[str(node).casefold()] > 1
            and terminals != "all"
            and node not in terminals
        ):
            message = f"the node {shown(node)} is a dead end, and differs from another only in letter case"
            warnings.warn(message, SymsigWarning, stacklevel=2)
            return


def network(nodes: Mapping[Label, Attributes], edges: Sequence[Edge], options: Options) -> System:
    """``nodes`` need list only those that have attributes, or no edge."""
    import networkx as nx

    options.allow("a network", *NETWORK_OPTIONS)
    if not edges:
        raise SymsigError("the network has no edges")
    check_limit("memory_bytes", _BYTES_AN_EDGE * len(edges), "the memory for the network")
    graph = nx.MultiDiGraph() if options.directed else nx.MultiGraph()
    graph.add_nodes_from(nodes.items())
    for source, target, attributes in _named(edges):
        graph.add_edge(source, target, **attributes)
    failing = "edges" if options.failing is None else options.failing
    terminals = _terminals(options.terminals, graph.nodes)
    _warn_of_misspelt_nodes(dict(graph.degree), terminals)
    system = from_graph(graph, terminals, failing, bool(options.terminals_fail))
    if options.failing is None and not system._types and any(data.get("type") for data in nodes.values()):
        message = "the nodes have types, but only the edges fail: give failing='nodes', 'both' or 'edges'"
        warnings.warn(message, SymsigWarning, stacklevel=2)
    return system
