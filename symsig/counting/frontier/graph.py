"""A network without the parts that would only widen its frontier."""

from dataclasses import dataclass

import networkx as nx

from symsig.counting.network import Network

Edge = tuple[int, int, int | None]

_OUTSIDE = -1


@dataclass(frozen=True)
class Core:
    """A connected graph. A vertex works while any of its children does, and always if it has none."""

    vertices: dict[int, list[int]]
    edges: list[Edge]
    terminals: list[int]
    directed: bool


def core_of(network: Network) -> Core:
    """The same function of the children, some of which may no longer occur. It must not be constant."""
    vertices = {v: [] if child is None else [child] for v, child in enumerate(network.vertices)}
    core = Core(vertices, list(network.edges), list(network.terminals), network.directed)
    core = _on_directed_paths(core) if core.directed else _contracted(core)
    return _twins_merged(_between_terminals(core))


def _restricted(core: Core, kept: set[int]) -> Core:
    vertices = {v: children for v, children in core.vertices.items() if v in kept}
    edges = [(u, v, child) for u, v, child in core.edges if u != v and u in kept and v in kept]
    return Core(vertices, edges, core.terminals, core.directed)


def _contracted(core: Core) -> Core:
    """Perfect vertices joined by perfect edges are one vertex."""
    groups = nx.utils.UnionFind()
    for u, v, child in core.edges:
        if child is None and not core.vertices[u] and not core.vertices[v]:
            groups.union(u, v)
    edges = [(groups[u], groups[v], child) for u, v, child in core.edges]
    return Core(core.vertices, edges, list(dict.fromkeys(groups[v] for v in core.terminals)), False)


def _on_directed_paths(core: Core) -> Core:
    source, *sinks = core.terminals
    edges = [(u, v, child) for u, v, child in core.edges if v != source and [u] != sinks]
    graph = nx.DiGraph([edge[:2] for edge in edges] + [(sink, _OUTSIDE) for sink in sinks])
    kept = nx.descendants(graph, source) & nx.ancestors(graph, _OUTSIDE) | {source}
    return _restricted(Core(core.vertices, edges, core.terminals, True), kept)


def _between_terminals(core: Core) -> Core:
    """A vertex is on a path between terminals if it is on a cycle with an extra vertex joined to them all."""
    graph = nx.Graph([(_OUTSIDE, v) for v in core.terminals] + [(u, v) for u, v, _ in core.edges if u != v])
    return _restricted(core, next(block for block in nx.biconnected_components(graph) if _OUTSIDE in block))


def _twins_merged(core: Core) -> Core:
    """Vertices with the same perfect edges stand in parallel, as the blocks of one stage of a diagram do."""
    links: dict[int, set[tuple[int, int | None, bool]]] = {v: set() for v in core.vertices}
    for u, v, child in core.edges:
        links[u].add((v, child, core.directed))
        links[v].add((u, child, False))
    terminals = set(core.terminals)
    twins: dict[object, list[int]] = {}
    for v in core.vertices:
        twins.setdefault(v if v in terminals else frozenset(links[v]), []).append(v)
    vertices = {}
    for group in twins.values():
        children = [core.vertices[v] for v in group]
        vertices[group[0]] = [child for own in children for child in own] if all(children) else []
    return _restricted(Core(vertices, core.edges, core.terminals, core.directed), set(vertices))
