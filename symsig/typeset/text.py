"""Blocks as plain text for a terminal."""

import textwrap
from collections.abc import Sequence
from typing import Any

from symsig.typeset.blocks import Block, Equation, Heading, Paragraph, Table
from symsig.typeset.printers import TextPrinter, equation_lines, inline

WIDTH = 100


def plain(part: Any) -> str:
    """A part or a cell on one line."""
    return inline(part, TextPrinter())


def _equation(block: Equation) -> str:
    left, lines = equation_lines(block.sides, TextPrinter(), WIDTH - 4)
    if not left:
        return "\n ".join(lines)
    margin = " " * min(len(left), WIDTH // 2)
    rest = [f"{margin} {line}" if line.startswith("=") else f"{margin}   {line}" for line in lines[1:]]
    return "\n".join([f"{left} {lines[0]}", *rest])


def _table(block: Table) -> str:
    rows = [[plain(cell) for cell in row] for row in (block.header, *block.rows)]
    widths = [min(max(map(len, column)), WIDTH) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _block(block: Block, margin: str) -> str:
    match block:
        case Heading(text):
            return f"{text}\n{'=' * min(len(text), WIDTH)}"
        case Paragraph():
            text = "".join(map(plain, block.parts))
            return textwrap.fill(text, WIDTH, break_long_words=False, break_on_hyphens=False)
        case Equation():
            return textwrap.indent(_equation(block), margin)
    return textwrap.indent(_table(block), margin)


def as_text(blocks: Sequence[Block]) -> str:
    margin = "    " if any(isinstance(block, Heading) for block in blocks) else ""
    lines = []
    for place, block in enumerate(blocks):
        if place and isinstance(block, Heading | Paragraph):
            lines.append("")
        lines.append(_block(block, margin))
    return "\n".join(lines)
