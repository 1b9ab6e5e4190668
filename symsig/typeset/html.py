"""Blocks as HTML for a notebook, whose MathJax sets the mathematics."""

import re
from collections.abc import Sequence
from html import escape
from typing import Any

import sympy

from symsig.typeset.blocks import Block, Equation, Heading, Math, Notation, Paragraph, Table
from symsig.typeset.characters import visible
from symsig.typeset.escape import portable
from symsig.typeset.style import Style
from symsig.typeset.tex import formula, inline_formulas
from symsig.typeset.tex_printer import TexPrinter
from symsig.typeset.text import plain

NOTEBOOK = Style(width=460)
_NO_MATH = "tex2jax_ignore mathjax_ignore"
_MOST_FORMULAS = 400  # in one table; MathJax takes a while over each
_CELL = 'style="text-align:left;overflow-wrap:anywhere"'


def _text(text: str) -> str:
    return f'<span class="{_NO_MATH}">{escape(visible(text))}</span>'


def _running(part: Any, printer: TexPrinter) -> str:
    if isinstance(part, str):
        return _text(part)
    pieces = [piece.replace(r"\allowbreak ", "") for piece in inline_formulas(part, printer)]
    return " ".join(rf"\({escape(portable(piece))}\)" for piece in pieces)


def _needs_mathjax(cell: Any) -> bool:
    """Numbers, labels and sets of labels are better as text, which can be searched, copied and wrapped."""
    if isinstance(cell, Math | tuple):
        return any(map(_needs_mathjax, cell.parts if isinstance(cell, Math) else cell))
    if isinstance(cell, sympy.Basic):
        return not cell.is_Number
    return type(cell) is Notation and bool(re.search(r"[_^]|\\binom|\\bar", cell.latex))


def _table(block: Table, printer: TexPrinter) -> str:
    typeset = [any(_needs_mathjax(row[place]) for row in block.rows) for place in range(len(block.header))]
    if sum(typeset) * len(block.rows) > _MOST_FORMULAS:
        typeset = [False] * len(typeset)

    def cell(value: Any, as_math: bool) -> str:
        text = "" if as_math else plain(value)
        shown = (
            _running(value, printer)
            if as_math
            else _text(text)
            if re.search(r"[$\\]", text)
            else escape(text)
        )
        return f"<td {_CELL}>{shown}</td>"

    header = "".join(f"<th {_CELL}>{_running(value, printer)}</th>" for value in block.header)
    rows = "\n".join(f"<tr>{''.join(map(cell, row, typeset))}</tr>" for row in block.rows)
    return f"<table><thead><tr>{header}</tr></thead><tbody>\n{rows}\n</tbody></table>"


def _block(block: Block, printer: TexPrinter) -> str:
    match block:
        case Heading(text):
            return f"<h4>{_text(text)}</h4>"
        case Paragraph():
            return f"<p>{''.join(_running(part, printer) for part in block.parts)}</p>"
        case Equation():
            return rf"<p>\[{escape(portable(formula(block, printer)))}\]</p>"
    return _table(block, printer)


def as_html(blocks: Sequence[Block]) -> str:
    printer = TexPrinter(NOTEBOOK)
    return "\n".join(_block(block, printer) for block in blocks)
