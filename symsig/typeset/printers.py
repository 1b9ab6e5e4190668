"""Mathematics as Unicode text or LaTeX, in pieces between which a line may break."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from symsig.base.exact import digits_of
from symsig.typeset.blocks import BREAK, Math, Notation
from symsig.typeset.escape import escape
from symsig.typeset.symbols import ascending_terms

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# Keeps the stars and hyphens of a name out of the way while the operators are restyled.
_HIDE, _REVEAL = str.maketrans("*-", "\ue000\ue001"), str.maketrans("\ue000\ue001", "*-")


@dataclass(frozen=True)
class Style:
    """A user's choices of notation."""

    decimals: int | None = None


class _Ascending:
    def _as_ordered_terms(self, expr: sympy.Expr, order: Any = None) -> list[sympy.Expr]:
        terms = ascending_terms(expr)
        # x - 1 reads better than -1 + x
        return terms[::-1] if len(terms) == 2 and terms[0].is_negative else terms


class TextPrinter(_Ascending, StrPrinter):
    def doprint(self, expr: Any) -> str:
        text = re.sub(r"\*\*([0-9]+)", lambda m: m[1].translate(_SUPERSCRIPTS), super().doprint(expr))
        text = re.sub(
            r"(?<![\w/.])([0-9]+)\*(?=[^\W\d](?![^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹])|\()", r"\1", text.replace("**", "^")
        )
        return text.replace("*", " ").replace("-", "−").translate(_REVEAL)

    def _print_Symbol(self, expr: sympy.Symbol) -> str:
        return expr.name.translate(_HIDE)

    def _print_Rational(self, expr: sympy.Rational) -> str:
        return digits_of(expr)

    _print_Integer = _print_int = _print_Rational

    def notation(self, notation: Notation) -> str:
        return notation.text

    def words(self, text: str) -> str:
        return text


class TexPrinter(_Ascending, LatexPrinter):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self.style = style

    def _print_Rational(self, expr: sympy.Rational) -> str:
        if expr.q == 1:
            return digits_of(expr)
        if self.style.decimals is not None:
            return self._print(expr.evalf(self.style.decimals))
        return rf"{'-' if expr.p < 0 else ''}\frac{{{digits_of(abs(expr.p))}}}{{{digits_of(expr.q)}}}"

    _print_int = digits_of

    def notation(self, notation: Notation) -> str:
        # A space ends a command's name, in case a letter follows.
        return notation.latex + (" " if re.search(r"\\[A-Za-z]+$", notation.latex) else "")

    def words(self, text: str) -> str:
        return rf"\text{{{escape(text)}}}"


Printer = TextPrinter | TexPrinter


def _tokens(part: Any, printer: Printer) -> Iterator[str | None]:
    """The printed parts, with None where a line may break."""
    if isinstance(part, Notation) and part == BREAK:
        yield None
    elif isinstance(part, Notation):
        yield printer.notation(part)
    elif isinstance(part, str):
        yield printer.words(part)
    elif isinstance(part, Math):
        for inner in part.parts:
            yield from _tokens(inner, printer)
    elif isinstance(part, tuple):
        yield "("
        for place, entry in enumerate(part):
            yield from (", ", None) if place else ()
            yield from _tokens(entry, printer)
        yield ")"
    elif isinstance(part, sympy.Add):
        first, *rest = ascending_terms(part)
        yield printer.doprint(first)
        for term in rest:
            negative = term.could_extract_minus_sign()
            sign = printer.notation(Notation(" − ", " - ")) if negative else " + "
            yield from (None, sign + printer.doprint(-term if negative else term))
    elif isinstance(part, int):
        yield digits_of(part)
    else:
        yield printer.doprint(part)


def pieces(part: Any, printer: Printer) -> list[str]:
    result = [""]
    for token in _tokens(part, printer):
        if token is None:
            result.append("")
        else:
            result[-1] += token
    return result


def inline(part: Any, printer: Printer) -> str:
    return "".join(pieces(part, printer))


def equation_lines(sides: tuple[Any, ...], printer: Printer, width: int) -> tuple[str, list[str]]:
    """The left side, and the lines of the rest, each about ``width`` characters wide as text."""
    ruler = TextPrinter()
    left, rest = (inline(sides[0], printer), sides[1:]) if len(sides) > 1 else ("", sides)
    room = max(width - len(inline(sides[0], ruler)), width // 2) if left else width
    lines: list[str] = []
    used = room
    for side in rest:
        sizes = [len(piece) for piece in pieces(side, ruler)]
        if used + sum(sizes) + 3 > room:
            lines.append("")
            used = 0
        lines[-1] += " = " if left else ""
        used += 3
        for piece, size in zip(pieces(side, printer), sizes, strict=True):
            if used > 3 and used + size > room:
                lines.append("")
                used = 0
            lines[-1] += piece
            used += size
    return left, [line.strip() for line in lines]
