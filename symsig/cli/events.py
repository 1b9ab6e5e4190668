"""An event about lifetimes, as it is typed: ``(T1 > 1 or T2 > 1) and 1 < T3 <= t``."""

import re
from collections.abc import Sequence
from typing import Any

import sympy

from symsig.base.errors import SymsigError, shown
from symsig.formats.expressions.reader import parse_expression

_RELATIONS = {
    "<=": r"<=|[≤⩽]|\\leq?(?:slant)?(?![A-Za-z])",
    ">=": r">=|[≥⩾]|\\geq?(?:slant)?(?![A-Za-z])",
    "!=": r"!=|≠|\\neq?(?![A-Za-z])",
    "==": "==?",
    "<": "<",
    ">": ">",
}
_ANY_RELATION = re.compile(f"({'|'.join(_RELATIONS.values())})")
_JOINTS = {sympy.Or: r"(?i:\bor\b)|[∨∪]", sympy.And: r"(?i:\band\b)|&&?|[∧∩]|(?<![0-9]),|,(?![0-9])"}


def _split(text: str, joint: str) -> list[str]:
    """At the joints that no bracket encloses."""
    pieces, start, depth = [], 0, 0
    for match in re.finditer(rf"[(\[{{]|[)\]}}]|({joint})", text):
        if not match[1]:
            depth += 1 if match[0] in "([{" else -1
        elif depth == 0:
            pieces.append(text[start : match.start()])
            start = match.end()
    return [*pieces, text[start:]]


def _chain(text: str, variables: Sequence[sympy.Symbol]) -> Any:
    pieces = _ANY_RELATION.split(text)
    if len(pieces) < 3:
        raise SymsigError(
            f"an event compares a lifetime, as in 'T1 > 1 and T2 <= t2'; {shown(text)} does not"
        )
    sides = [parse_expression(side, variables) for side in pieces[::2]]
    signs = [
        next(sign for sign, spellings in _RELATIONS.items() if re.fullmatch(spellings, typed))
        for typed in pieces[1::2]
    ]
    return sympy.And(*map(sympy.Rel, sides, sides[1:], signs))


def parse_event(text: str, variables: Sequence[sympy.Symbol]) -> Any:
    """Comparisons joined by "and" and "or", where "and" binds more tightly."""
    if "|" in text:
        raise SymsigError("in an event | could mean 'or' or 'given': write or, or use --given")
    for join, joint in _JOINTS.items():
        if len(parts := _split(text, joint)) > 1:
            return join(*(parse_event(part, variables) for part in parts))
    enclosed = re.fullmatch(r"\s*P?[(\[{](.*)[)\]}]\s*", text, re.DOTALL)
    if enclosed and len(_split(text, _ANY_RELATION.pattern)) == 1:
        return parse_event(enclosed[1], variables)
    return _chain(text, variables)
