"""What ``ss.verify`` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy

from symsig.base.errors import SymsigError, shown
from symsig.base.labels import listed
from symsig.derivations.abridged import Abridger
from symsig.typeset.blocks import BREAK, DOTS, Block, Equation, Math, Notation, Paragraph, joined
from symsig.typeset.display import Displayed
from symsig.typeset.symbols import ascending_terms
from symsig.verification.equality import AGREES, DIGITS, FALSE, PROVED, ROUNDED, weakest

_EQUALS, _COMMA, _PLUS = Notation(" = ", " = "), Notation(", ", r",\ "), Notation(" + ", " + ")
_MOST_TERMS = 40


def assignments(values: Sequence[tuple[Any, Any]]) -> Math:
    """``n = 3, k = 2``, or the first few of many."""
    pairs = [Math(name, _EQUALS, value) for name, value in values]
    return joined(pairs if len(pairs) <= 12 else [*pairs[:8], DOTS], _COMMA)


def displayed(says: str, value: Any) -> list[Block]:
    """A vector or a formula under a line of text. A long one is cut short, and says so."""
    abridger = Abridger()
    if isinstance(value, tuple):
        value = abridger.vector(value)
    elif isinstance(value, sympy.Add) and len(value.args) > _MOST_TERMS:
        first = abridger.items(ascending_terms(value))[:4]
        value = Math(sympy.Add(*first), BREAK, _PLUS, DOTS)
    notes = abridger.step(()).says
    return [Paragraph(says), Equation(value), *(Paragraph(note.strip()) for note in notes)]


@dataclass(frozen=True, repr=False)
class Finding(Displayed):
    """The verdict on one claim: ``"proved"``, ``"rounded"``, ``"agrees"`` or ``"false"``.

    ``right`` is the right value. For a false claim, ``at`` is the first entry that differs or a point that
    shows the difference, ``slip`` is the likely cause if one explains the claim exactly, and ``case`` holds
    the parameters of the first counterexample in a family.
    """

    verdict: str
    right: Any = field(hash=False)
    at: Any = field(default=None, hash=False)
    slip: str | None = None
    claim: str = "value"
    case: Any = field(default=None, hash=False)
    _scope: tuple[Any, ...] = ()  # the parts that follow the verdict in its sentence
    _details: tuple[Block, ...] = ()
    _points: int = 0
    _foreign: bool = False  # the claim has names that the right value lacks

    def __bool__(self) -> bool:
        return self.verdict != FALSE

    def _blocks(self) -> Sequence[Block]:
        points = f" at the {self._points} points tried" if self._points > 1 else ""
        words = {
            PROVED: "proved" if self.claim == "ordering" else "proved equal",
            ROUNDED: "right to the digits given",
            AGREES: f"not proved, but agrees to {DIGITS} digits{points}",
            FALSE: "false",
        }
        slip = [Paragraph(f"Likely slip: {self.slip}.")] if self.slip else []
        return [Paragraph(f"{self.claim}: {words[self.verdict]}", *self._scope, "."), *self._details, *slip]


@dataclass(frozen=True, repr=False)
class Report(Displayed):
    """A Finding for each claim, by its keyword. The report is true unless some claim is false.

    >>> report = ss.verify(ss.k_out_of_n(2, 3), signature="0 1 0", diagonal="3x^2 - 2x^3")
    >>> bool(report), report.verdict, report["signature"].right
    (True, 'proved', (0, 1, 0))
    """

    findings: tuple[Finding, ...]

    @property
    def verdict(self) -> str:
        """The weakest verdict of any claim."""
        return weakest(finding.verdict for finding in self.findings)

    def __bool__(self) -> bool:
        return all(self.findings)

    def __getitem__(self, claim: str) -> Finding:
        for finding in self.findings:
            if finding.claim == claim:
                return finding
        raise SymsigError(
            f"there is no claim {shown(claim)}; there is {listed(f.claim for f in self.findings)}"
        )

    def __iter__(self) -> Any:
        return iter(self.findings)

    def _blocks(self) -> Sequence[Block]:
        return [block for finding in self.findings for block in finding._blocks()]
