"""A derivation: a title, and numbered steps that each say what is done and show the result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from symsig.typeset.blocks import Block, Heading, Math, Notation, Paragraph
from symsig.typeset.display import Displayed


@dataclass(frozen=True, repr=False)
class Step(Displayed):
    """``says`` is the parts of a Paragraph; ``shows`` is the equations and tables under it."""

    says: tuple[Any, ...]
    shows: tuple[Block, ...]

    def _blocks(self) -> Sequence[Block]:
        return [Paragraph(*self.says), *self.shows]


def step(says: str | Sequence[Any], *shows: Block) -> Step:
    return Step((says,) if isinstance(says, str) else tuple(says), shows)


def quotient(top: Any, bottom: Any) -> Math:
    """A fraction as it stands, not reduced."""
    opening, closing = ("(", ")") if getattr(top, "is_Add", False) else ("", "")
    return Math(Notation(opening, r"\frac{"), top, Notation(f"{closing} / ", "}{"), bottom, Notation("", "}"))


@dataclass(frozen=True, repr=False)
class Derivation(Displayed):
    """The steps that lead to ``result``. ``str`` gives text and ``ss.latex`` gives LaTeX."""

    title: str
    steps: tuple[Step, ...]
    result: Any

    def _blocks(self) -> Sequence[Block]:
        blocks: list[Block] = [Heading(self.title)]
        for number, each in enumerate(self.steps, 1):
            blocks += [Paragraph(f"{number}. ", *each.says), *each.shows]
        return blocks
