"""Blocks as HTML for a notebook, whose MathJax sets the mathematics."""

from collections.abc import Sequence
from html import escape
from typing import Any

from symsig.typeset.blocks import Block, Equation, Heading, Paragraph
from symsig.typeset.printers import Style, TexPrinter, inline
from symsig.typeset.tex import formula
from symsig.typeset.text import plain


def _text(text: str) -> str:
    return f'<span class="tex2jax_ignore mathjax_ignore">{escape(text)}</span>'


def _running(part: Any) -> str:
    return _text(part) if isinstance(part, str) else rf"\({escape(inline(part, TexPrinter(Style())))}\)"


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return f"<h4>{_text(text)}</h4>"
        case Paragraph():
            return f"<p>{''.join(map(_running, block.parts))}</p>"
        case Equation():
            return rf"<p>\[{escape(formula(block, Style()))}\]</p>"
    header = "".join(f"<th>{_running(cell)}</th>" for cell in block.header)
    rows = "".join(f"<tr>{''.join(f'<td>{escape(plain(c))}</td>' for c in row)}</tr>" for row in block.rows)
    return f'<table><thead><tr>{header}</tr></thead><tbody class="tex2jax_ignore mathjax_ignore">{rows}</tbody></table>'


def as_html(blocks: Sequence[Block]) -> str:
    return "\n".join(map(_block, blocks))
