"""The base of every result: describe it once, as blocks, and it prints everywhere."""

from collections.abc import Sequence
from typing import Any

from symsig.typeset.blocks import Block, Equation
from symsig.typeset.html import as_html
from symsig.typeset.printers import Style
from symsig.typeset.tex import as_latex, formula
from symsig.typeset.text import as_text


def lone_equation(blocks: Sequence[Block]) -> Equation | None:
    return blocks[0] if len(blocks) == 1 and isinstance(blocks[0], Equation) else None


class Displayed:
    """Subclasses define ``_blocks``. A dataclass among them needs ``repr=False``."""

    def _blocks(self) -> Sequence[Block]:
        """The whole value."""
        raise NotImplementedError

    def _screen_blocks(self) -> Sequence[Block]:
        """What a prompt or a notebook shows; a large value abbreviates here and says so."""
        return self._blocks()

    def __str__(self) -> str:
        return as_text(self._blocks())

    def __repr__(self) -> str:
        return as_text(self._screen_blocks())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _latex(self, printer: Any = None) -> str:
        blocks = self._blocks()
        equation = lone_equation(blocks)
        return formula(equation, Style()) if equation else as_latex(blocks, Style())

    def _repr_latex_(self) -> str:
        blocks = self._screen_blocks()
        equation = lone_equation(blocks)
        return rf"$\displaystyle {formula(equation, Style())}$" if equation else as_latex(blocks, Style())

    def _repr_html_(self) -> str | None:
        blocks = self._screen_blocks()
        return None if lone_equation(blocks) else as_html(blocks)
