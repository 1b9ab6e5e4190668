"""LaTeX mathematics as a row of measured boxes, by TeX's rules for 10-point Computer Modern."""

import re
from dataclasses import dataclass

from symsig.typeset.escape import BRACED
from symsig.typeset.metrics import DISPLAY, SCALE, SCRIPT, TEXT, gap, symbol, text_width
from symsig.typeset.tex_printer import MARK

LINE = 10.0  # the height of a row of letters
TALL = 14.0  # an ordinary bracket is too short for more than this
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>[0-9]+(?:\.[0-9]+)?)|\\(?:text\w*|operatorname|mathrm|mbox)(?P<text>{BRACED})"
    r"|\\(?P<fence>left|right|middle|[bB]igg?[lrm]?)(?![A-Za-z])\s*(?P<bracket>\\[A-Za-z]+|\\?.)"
    r"|\\begin\{(?P<grid>\w+)\}(?:\{[lcr|]+\})?|\\end\{\w+\}|\\\\(?:\[1ex\])?|\\[A-Za-z]+|\\?.|\Z)",
    re.DOTALL,
)
_SCRIPT = re.compile(r"\s*(?:\\(?:no)?limits)?([_^])")
_PAIRS = (r"\frac", r"\tfrac", r"\dfrac", r"\binom")
_OF_ONE = re.compile(r"\\(?:bar|hat|tilde|vec|dot|grave|overline|sqrt|substack|boldsymbol|math[a-z]+)")


@dataclass(slots=True)
class Box:
    """``kind`` is TeX's class of the atom. ``shape`` says how to take it apart, and ``inner`` into what."""

    kind: str
    source: str
    width: float
    height: float = LINE
    shape: str = ""
    inner: tuple[list["Box"], ...] = ()
    columns: int = 0  # of a grid, whose cells are ``inner``
    scripts: str = ""
    script_rows: tuple[tuple[str, list["Box"]], ...] = ()  # each after its _ or ^
    before: str = ""  # the white space in the source
    elastic: bool = False  # a bracket that was written with \left or \right
    partner: int = 0  # how far away the other bracket of the pair is

    @property
    def grows(self) -> bool:
        return self.shape == "bracket" and (self.elastic or self.height > TALL)


def _pair_brackets(row: list[Box]) -> None:
    """Gives each pair of brackets the height of what it holds, and the width that goes with it."""
    opened: list[int] = []
    tallest = [LINE]
    for place, box in enumerate(row):
        if box.shape == "bracket" and box.kind == "open":
            opened.append(place)
            tallest.append(LINE)
            continue
        if box.shape == "bracket" and opened:
            first, height = row[opened[-1]], tallest.pop()
            first.partner = place - opened.pop()
            box.partner = -first.partner
            for end in (first, box):
                end.height = height
                end.width += min((height - LINE) / 3.6, 5) * end.grows
        tallest[-1] = max(tallest[-1], box.height + 2 * bool(box.scripts and box.height <= LINE))


def gaps(row: list[Box], size: int) -> list[float]:
    """The space that TeX puts before each box."""
    result, last = [], "open"
    for box in row:
        if box.kind in ("space", "mark"):
            result.append(0.0)
            continue
        kind = "ord" if box.kind == "bin" and last in ("open", "bin", "rel", "punct", "op") else box.kind
        # From outside, \left( ... \right) is one inner atom.
        result.append(gap(last, "inner" if box.grows and kind == "open" else kind, size))
        last = "inner" if box.grows and kind == "close" else kind
    return result


def width_of(row: list[Box], size: int) -> float:
    return sum(box.width for box in row) + sum(gaps(row, size))


def height_of(row: list[Box]) -> float:
    return max((box.height for box in row), default=LINE)


class _Reader:
    def __init__(self, latex: str) -> None:
        self.latex, self.at, self.end = latex, 0, ""

    def row(self, size: int, in_grid: bool = False) -> list[Box]:
        """Up to a closing brace, the end of a grid's cell, or the end."""
        row: list[Box] = []
        while box := self.box(size, in_grid):
            while script := _SCRIPT.match(self.latex, self.at):
                self.at = script.end()
                self.attach(box, script, self.argument(min(max(size + 1, SCRIPT), SCRIPT + 1)), size)
            row.append(box)
        _pair_brackets(row)
        return row

    def attach(self, box: Box, script: re.Match[str], content: list[Box], size: int) -> None:
        earlier = width_of(box.script_rows[0][1], SCRIPT) if box.scripts else 0
        width = width_of(content, SCRIPT) + 0.5
        if box.kind == "op" and size == DISPLAY and box.source != r"\int":  # limits go above and below
            box.width, box.height = max(box.width, width), box.height + 6
        else:
            box.width += max(width - earlier, 0)
        box.scripts += self.latex[script.start() : self.at].strip()
        box.script_rows += ((script[1], content),)

    def argument(self, size: int) -> list[Box]:
        box = self.box(size)
        return [] if box is None else box.inner[0] if box.shape == "group" else [box]

    def box(self, size: int, in_grid: bool = False) -> Box | None:
        match = _TOKEN.match(self.latex, self.at)
        assert match
        token = match[0].lstrip()
        start, self.at = match.end() - len(token), match.end()
        if token in ("", "}") or token.startswith(r"\end") or (in_grid and token.startswith(("&", r"\\"))):
            self.end = token
            return None
        box = self.atom(match, token, size)
        box.before = " " * (start > match.start())
        box.source = box.source or self.latex[start : self.at]
        return box

    def atom(self, match: re.Match[str], token: str, size: int) -> Box:
        scale = SCALE[size]
        if match["number"]:
            return Box("ord", token, (5 * len(token) - 2.2 * ("." in token)) * scale, shape="number")
        if match["text"]:
            kind = "op" if token.startswith(r"\operatorname") else "ord"
            return Box(kind, token, text_width(match["text"][1:-1]) * scale, shape="text")
        if match["fence"] == "big" and match["bracket"] in "()[]":
            kind, width = symbol(match["bracket"], size)
            return Box(kind, match["bracket"], width, shape="bracket", elastic=True)
        if match["fence"] in ("left", "right"):
            width = 1.2 if match["bracket"] == "." else symbol(match["bracket"], size)[1]
            kind = "open" if match["fence"] == "left" else "close"
            return Box(kind, match["bracket"], width, shape="bracket", elastic=True)
        if match["fence"]:
            fixed = token.replace(r"\middle", r"\big")
            return Box(
                {"l": "open", "r": "close"}.get(match["fence"][-1], "ord"),
                fixed,
                7.5 if "gg" in token or "B" in token else 5.8,
            )
        if match["grid"]:
            return self.grid(match["grid"])
        if token == "{":
            row = self.row(size)
            return Box("ord", "", width_of(row, size), height_of(row), "group", (row,))
        if token in _PAIRS:
            return self.fraction(token, {r"\tfrac": TEXT, r"\dfrac": DISPLAY}.get(token, size))
        if _OF_ONE.fullmatch(token):
            index = re.compile(r"\[[^]]*\]").match(self.latex, self.at) if token == r"\sqrt" else None
            self.at = index.end() if index else self.at
            row = self.argument(size)
            width = width_of(row, size) * (1.15 if token in (r"\mathbf", r"\boldsymbol") else 1)
            if token == r"\sqrt":
                return Box(
                    "ord", "", width + (10 + 3 * bool(index)) * scale, height_of(row) + 1, "root", (row,)
                )
            return Box("ord", "", width, height_of(row))
        if token == MARK:
            return Box("mark", token, 0)
        kind, width = symbol(token, size)
        tall = size == DISPLAY and token in (r"\sum", r"\prod", r"\int")
        shape = "bracket" if token in ("(", ")", "[", "]", r"\{", r"\}") else ""
        return Box(kind, token, width + 4 * tall, 2 * LINE if tall else LINE, shape)

    def fraction(self, command: str, size: int) -> Box:
        smaller = min(size + 1, SCRIPT + 1)
        top, bottom = self.argument(smaller), self.argument(smaller)
        width = max(width_of(top, smaller), width_of(bottom, smaller)) + 2.4
        height = (height_of(top) + height_of(bottom)) * (1.1 if size == DISPLAY else 0.65)
        if command == r"\binom":
            return Box("ord", "", width + (12.4 if size == DISPLAY else 7), height, "binomial", (top, bottom))
        return Box("ord", "", width, height, "fraction", (top, bottom))

    def grid(self, name: str) -> Box:
        start, size = self.at, DISPLAY if name == "aligned" else TEXT
        rows: list[list[list[Box]]] = [[]]
        while True:
            rows[-1].append(self.row(size, in_grid=True))
            if self.end.startswith(r"\\"):
                rows.append([])
            elif self.end != "&":
                break
        count = max(map(len, rows))
        rows = [row + [[]] * (count - len(row)) for row in rows]
        width = sum(max(width_of(cell, size) for cell in column) for column in zip(*rows, strict=True))
        width += {"cases": 22, "aligned": 4, "array": 10 * count}.get(name, 10 * count - 10)
        height = sum(max(map(height_of, row)) + 5 for row in rows)
        cells = tuple(cell for row in rows for cell in row)
        shape = "" if self.latex.startswith("\n", start) else "cases" if name == "cases" else "grid"
        return Box("inner", "", width, height, shape, cells, count)  # ours start a line, and are final


def parsed(latex: str, size: int) -> list[Box]:
    return _Reader(latex).row(size)
