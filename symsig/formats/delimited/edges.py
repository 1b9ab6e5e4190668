"""Edge lists."""

import re
from collections import Counter
from dataclasses import replace

from symsig.base.errors import SymsigError, shown
from symsig.base.progress import tracked
from symsig.formats.delimited.grid import Grid, Row, check_widths, lined_up
from symsig.formats.network_files import Edge, network
from symsig.formats.options import Options
from symsig.structures.system import System
from symsig.typeset.csv_text import csv_text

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
_DIRECTIONS = {"directed": True, "true": True, "yes": True, "1": True}
_DIRECTIONS |= {"undirected": False, "false": False, "no": False, "0": False}
_NETWORKX_EDGE = re.compile(r"(\S+) (\S+) (\{(?:'.*)?\})")


def _end_headings(header: Row, below: list[Row]) -> tuple[str, str] | None:
    keys = header.keys
    for pair in _ENDS + _SHORT_ENDS:
        if all(name in keys for name in pair):
            places = [keys.index(name) for name in pair]
            nodes = {row.text(place) for place in places for row in below}
            matrix = "v3" in keys and nodes <= {"0", "1"}  # R calls any columns V1, V2, ...
            return (
                pair if pair in _ENDS or (nodes.isdisjoint(map(header.text, places)) and not matrix) else None
            )
    return None


def is_edge_header(header: Row, below: list[Row]) -> bool:
    return _end_headings(lined_up(header, below), below) is not None


def has_loop_at_zero(header: Row, below: list[Row]) -> bool:
    """Types may be called u and v. Their table has the row 0, 0, which an edge list would not."""
    header = lined_up(header, below)
    places = [header.keys.index(name) for name in _end_headings(header, below) or ()]
    return any(all(row.label(place) == 0 for place in places) for row in below)


def networkx_table(text: str) -> str | None:
    """What ``networkx.write_edgelist`` writes, ``s a {'name': 1}``, as CSV. None for other text."""
    if not text.rstrip().endswith("}"):
        return None
    rows = []
    for line in text.strip().splitlines():
        if not (edge := _NETWORKX_EDGE.fullmatch(line.strip())):
            return None
        data = {
            key: value.strip("'\"")
            for key, value in re.findall(r"""'(\w+)': ('[^']*'|"[^"]*"|[^,}]*)""", edge[3])
            if value != "None"
        }
        rows.append([edge[1], edge[2], *(data.get(key) for key in ("name", "type", "perfect"))])
    return csv_text(("from", "to", "name", "type", "perfect"), rows)


def _direction(rows: list[Row], column: int | None) -> bool | None:
    if column is None:
        return None
    first = _DIRECTIONS.get(rows[0].text(column).casefold())
    for row in rows:
        if first is None or _DIRECTIONS.get(row.text(column).casefold()) != first:
            raise row.error("the edges must be all directed or all undirected: give directed=True or False")
    return first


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
    grid = grid.lined_up()
    check_widths(grid)
    pair = grid.header and _end_headings(grid.header, grid.rows)
    source, target = (grid.column([name]) for name in pair) if pair else (0, 1)
    name, kind, perfect = grid.column(_NAMES), grid.column(TYPE_HEADINGS), grid.column(["perfect"])
    direction = grid.column(["directed"])
    if grid.rows and grid.rows[0].text(kind) in ("Directed", "Undirected"):  # Gephi's meaning of Type
        kind, direction = None, kind
    if options.directed is None and grid.rows:
        options = replace(options, directed=_direction(grid.rows, direction))
    edges = []
    for row in tracked(grid.rows if pair else _without_header(grid.rows), "reading edges"):
        attributes = {
            "name": None if row.is_blank(name) else row.required(name, "the name"),
            "type": None if row.is_blank(kind) else row.name(kind),
            "perfect": row.text(perfect),
        }
        edges.append(Edge(row.required(source, "a node"), row.required(target, "a node"), attributes))
    ends = Counter(node for edge in edges for node in edge[:2])
    if edges and str(edges[-1].source).casefold() in ("total", "sum") and ends[edges[-1].source] == 1:
        raise grid.rows[-1].error("this looks like a row of totals, and not an edge: remove it")
    pairs = Counter((edge.source, edge.target) for edge in edges)
    mirrored = len(pairs) > 1 and all(pairs[v, u] == times for (u, v), times in pairs.items())
    if mirrored and options.directed is None and options.failing != "nodes" and name is None:
        raise SymsigError(
            "every edge is listed in both directions. List each once, or give directed=True, "
            "or directed=False if they are parallel edges"
        )
    return network({}, edges, options)
