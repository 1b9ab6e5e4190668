"""Edge lists and adjacency matrices."""

import re
from collections import Counter
from dataclasses import replace

from symsig.base.errors import SymsigError, shown
from symsig.base.labels import Label
from symsig.formats.grid import Grid, Row, check_widths
from symsig.formats.network_files import Attributes, Edge, network, type_name
from symsig.formats.options import Options
from symsig.structures.system import System

_ENDS = [
    ("from", "to"),
    ("source", "target"),
    ("source", "sink"),
    ("source", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("start", "end"),
    ("tail", "head"),
    *((f"{word}{a}", f"{word}{b}") for word in ("node", "vertex", "end") for a, b in ("12", "ab")),
    *((f"{a}node", f"{b}node") for a, b in [("from", "to"), ("start", "end"), ("source", "target")]),
]
_SHORT_ENDS = [("u", "v"), ("i", "j"), ("v1", "v2"), ("n1", "n2")]  # these may be nodes too
_NAMES = ("name", "edgename", "component", "edge", "link", "label", "id")
TYPE_HEADINGS = ("type", "componenttype", "edgetype", "nodetype", "class", "kind")
_LINKED = re.compile(r"(1(?:[.,]0*)?|true|yes|x)|0(?:[.,]0*)?|false|no|-|", re.IGNORECASE)


def _end_headings(header: Row, below: list[Row]) -> tuple[str, str] | None:
    keys = header.keys
    for pair in _ENDS + _SHORT_ENDS:
        if all(name in keys for name in pair):
            places = [keys.index(name) for name in pair]
            nodes = {row.text(place) for place in places for row in below}
            return pair if pair in _ENDS or nodes.isdisjoint(map(header.text, places)) else None
    return None


def is_edge_header(header: Row, below: list[Row]) -> bool:
    return _end_headings(header, below) is not None


def _without_header(rows: list[Row]) -> list[Row]:
    for row in rows:
        if len(row.cells) != 2:
            raise row.error(
                f"the row {shown(row.cells)} is not two nodes. For more columns, put a header above them, "
                "such as from,to,name,type"
            )
    # A first row that touches no other edge is a header in words that are not known here.
    uses = Counter(row.label(column) for row in rows for column in (0, 1))
    apart = len(rows) > 1 and all(uses[rows[0].label(column)] == 1 for column in (0, 1))
    return rows[1:] if apart and not any(isinstance(rows[0].label(c), int) for c in (0, 1)) else rows


def read_edge_list(grid: Grid, options: Options) -> System:
    check_widths(grid)
    pair = grid.header and _end_headings(grid.header, grid.rows)
    source, target = (grid.column([name]) for name in pair) if pair else (0, 1)
    name, kind, perfect = grid.column(_NAMES), grid.column(TYPE_HEADINGS), grid.column(["perfect"])
    edges = []
    for row in grid.rows if pair else _without_header(grid.rows):
        attributes = {
            "name": row.label(name),
            "type": type_name(row.text(kind)),
            "perfect": row.text(perfect),
        }
        edges.append(Edge(row.required(source, "a node"), row.required(target, "a node"), attributes))
    pairs = Counter((edge.source, edge.target) for edge in edges)
    mirrored = len(pairs) > 1 and all(pairs[v, u] == times for (u, v), times in pairs.items())
    if mirrored and options.directed is None and options.failing != "nodes" and name is None:
        raise SymsigError(
            "every edge is listed in both directions. List each once, or give directed=True, "
            "or directed=False if they are parallel edges"
        )
    return network({}, edges, options)


def _node_columns(header: Row) -> list[int]:
    return [i for i, key in enumerate(header.keys) if header.text(i) and key not in TYPE_HEADINGS]


def _layout(header: Row, below: list[Row]) -> tuple[Row, list[int], bool] | None:
    """The header in line with the rows, its columns of nodes, and whether the rows begin with their names."""
    names = {row.label(0) for row in below}
    for top in (header, Row(header.line, ["", *header.cells])):  # R writes no corner cell
        columns = [i for i in _node_columns(top) if i]
        nodes = {top.label(i) for i in columns}
        whole = len(below) == len(columns) or 100 < len(below) < len(columns)  # or only a sample
        if whole and len(top.cells) > 2 + (top is not header) and len(names & nodes) == len(below):
            return top, columns, True
    columns = _node_columns(header)
    whole = len(below) == len(columns) or 100 < len(below) < len(columns)
    distinct = len({header.label(i) for i in columns}) == len(columns) > 2
    if whole and distinct and all(_LINKED.fullmatch(row.text(i)) for row in below for i in columns):
        return header, columns, False
    return None


def is_matrix_header(header: Row, below: list[Row]) -> bool:
    return bool(below) and _layout(header, below) is not None


def is_bare_matrix(rows: list[Row]) -> bool:
    return len(rows) > 2 and all(
        len(row.cells) == len(rows) and all(_LINKED.fullmatch(cell.strip()) for cell in row.cells)
        for row in rows
    )


def read_matrix(grid: Grid, options: Options) -> System:
    numbered = Row(0, [str(i + 1) for i in range(len(grid.rows))])
    layout = (
        _layout(grid.header, grid.rows) if grid.header else (numbered, list(range(len(grid.rows))), False)
    )
    if layout is None or len(layout[1]) != len(grid.rows):
        raise SymsigError("an adjacency matrix needs one row for each node in its header")
    header, columns, named = layout
    grid = Grid(header, grid.rows)
    check_widths(grid)
    labels = [header.required(column, "a node") for column in columns]
    kind = grid.column(TYPE_HEADINGS)
    nodes: dict[Label, Attributes] = {label: {} for label in labels}
    arcs: dict[tuple[Label, Label], Row] = {}
    for label, row in zip(labels, grid.rows, strict=True):
        node = row.required(0, "a node") if named else label
        nodes[node]["type"] = type_name(row.text(kind))
        for other, column in zip(labels, columns, strict=True):
            match = _LINKED.fullmatch(row.text(column))
            if not match:
                raise row.error(
                    f"the entry for {shown(node)} and {shown(other)} is {shown(row.text(column))}, "
                    "not 0 or 1; for parallel edges, use an edge list"
                )
            if match[1] and other != node:
                arcs[node, other] = row
    if options.directed is None:
        for (u, v), row in arcs.items():
            if (v, u) not in arcs:
                raise row.error(
                    f"the matrix is not symmetric: it has an edge from {shown(u)} to {shown(v)}, and none "
                    "back. Give directed=True, or directed=False to read every edge both ways"
                )
    place = {label: index for index, label in enumerate(labels)}
    pairs = [(u, v) for u, v in arcs if options.directed or place[u] < place[v] or (v, u) not in arcs]
    return network(
        nodes, [Edge(u, v, {}) for u, v in pairs], replace(options, directed=bool(options.directed))
    )
