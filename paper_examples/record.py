"""How a paper is recorded: items, each made of claims that ``ss.verify`` must accept or refuse."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import symsig as ss

CONFIRMED, SUPPLEMENT, DISCREPANCY = "confirmed", "supplement", "discrepancy"
_OPTIONS = {"distributions", "working", "order", "over", "where"}


class Claim:
    """The arguments of one call of ``ss.verify``, with one claim.

    Outside a family, a function given as the subject or the claim is called with no arguments when the
    claim is checked, so that importing a paper computes nothing. A formula that the grammar cannot state,
    such as a sum over subsets, is a function with the formula as its docstring, or has it in ``text``.
    """

    def __init__(self, subject: Any, /, *, text: str | None = None, **arguments: Any) -> None:
        (self.keyword,) = arguments.keys() - _OPTIONS
        self.subject, self.arguments = subject, arguments
        claimed = arguments[self.keyword]
        self.text = " ".join((text or (claimed.__doc__ if callable(claimed) else "") or str(claimed)).split())

    def finding(self) -> Any:
        subject, arguments = self.subject, self.arguments
        if "over" not in arguments:
            subject = _called(subject)
            arguments = arguments | {self.keyword: _called(arguments[self.keyword])}
        return ss.verify(subject, **arguments)[self.keyword]


def _called(value: Any) -> Any:
    return value() if callable(value) else value


@dataclass(frozen=True)
class Item:
    """Every claim in ``holds`` must be true, and every one in ``fails`` false."""

    kind: str
    place: str
    about: str
    holds: Sequence[Claim]
    fails: Sequence[Claim] = ()
    correction: str = ""
    reconstructed: bool = False


def confirmed(
    place: str, about: str, subject: Any, /, *, reconstructed: bool = False, **arguments: Any
) -> Item:
    """Something printed that holds."""
    return Item(CONFIRMED, place, about, [Claim(subject, **arguments)], reconstructed=reconstructed)


def supplement(
    place: str, about: str, subject: Any, /, *, reconstructed: bool = False, **arguments: Any
) -> Item:
    """A value that the paper draws, describes or leaves to the reader, but does not print."""
    return Item(SUPPLEMENT, place, about, [Claim(subject, **arguments)], reconstructed=reconstructed)


def discrepancy(
    place: str,
    about: str,
    *,
    printed: Sequence[Claim],
    correction: str,
    corrected: Sequence[Claim],
    evidence: Sequence[Claim] = (),
    reconstructed: bool = False,
) -> Item:
    """Something printed that fails. ``evidence`` checks the further figures in docs/discrepancies.md."""
    return Item(DISCREPANCY, place, about, [*corrected, *evidence], printed, correction, reconstructed)


@dataclass(frozen=True)
class Paper:
    """``reconstructions`` describes the systems that stand in for figures missing from the text consulted."""

    key: str
    citation: str
    items: Sequence[Item]
    reconstructions: Sequence[str] = ()
