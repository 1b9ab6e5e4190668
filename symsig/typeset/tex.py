"""Blocks as LaTeX."""

from collections.abc import Sequence
from typing import Any

from symsig.typeset.blocks import Block, Equation, Heading, Paragraph, Table
from symsig.typeset.escape import escape
from symsig.typeset.printers import Style, TexPrinter, equation_lines, inline

WIDTH = 60


def formula(block: Equation, style: Style) -> str:
    """An equation for math mode."""
    left, lines = equation_lines(block.sides, TexPrinter(style), WIDTH)
    if len(lines) == 1:
        return f"{left} {lines[0]}".strip()
    rest = [f"&{line}" if line.startswith("=") else rf"&\quad {line}" for line in lines[1:]]
    return "\\begin{aligned}\n" + " \\\\\n".join([f"{left} &{lines[0]}", *rest]) + "\n\\end{aligned}"


def _running(part: Any, style: Style) -> str:
    return escape(part) if isinstance(part, str) else f"${inline(part, TexPrinter(style))}$"


def _table(block: Table, style: Style) -> str:
    header, *rows = (
        " & ".join(_running(cell, style) for cell in row) + r" \\" for row in (block.header, *block.rows)
    )
    begin = rf"\begin{{longtable}}{{{'l' * len(block.header)}}}"
    return "\n".join(
        [begin, r"\toprule", header, r"\midrule\endhead", *rows, r"\bottomrule", r"\end{longtable}"]
    )


def _block(block: Block, style: Style) -> str:
    match block:
        case Heading(text):
            return rf"\subsection*{{{escape(text)}}}"
        case Paragraph():
            return "\n" + "".join(_running(part, style) for part in block.parts)
        case Equation():
            return f"\\[\n{formula(block, style)}\n\\]"
    return _table(block, style)


def as_latex(blocks: Sequence[Block], style: Style) -> str:
    """Blocks for text mode."""
    return "\n".join(_block(block, style) for block in blocks).strip()


def document(body: str) -> str:
    preamble = "\\documentclass{article}\n\\usepackage{amsmath,booktabs,longtable}"
    return f"{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
