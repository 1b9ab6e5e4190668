"""Numbers, vectors and formulas, as people type them or paste them from LaTeX or a PDF.

The text is never evaluated: expressions.lark is the whole language.
"""

import re
from collections.abc import Callable, Iterable
from typing import Any

import sympy

from symsig.base.errors import LimitError, SymsigError, shown
from symsig.base.limits import check_limit
from symsig.formats.expressions.grammar import parsed, with_conditions
from symsig.formats.expressions.names import FUNCTIONS, Names
from symsig.formats.expressions.rewriting import rewritten
from symsig.formats.expressions.tokens import Scanner
from symsig.formats.expressions.values import exactly
from symsig.typeset.escape import BRACED

_STRUCTURE = re.compile(
    r"(?P<open>[(\[{]|\\begin\{d?cases\})|(?P<close>[)\]}]|\\end\{d?cases\})|\\[\[\]()]|[<>!=]="
    r"|(?P<equals>:?=|≈|\\approx(?![a-z]))|(?P<condition>\b(?:if|for|when)\b)"
)
_DECORATION = re.compile(
    r"\\begin\{[a-z*]+\}|\\(?:bar|overline|hat|tilde|math[a-z]+|bm|boldsymbol|text|operatorname|left|right"
    r"|begingroup|allowdisplaybreaks|displaystyle)(?![a-z])|\\[\[(,;! ]|[$&\u0304\u0305¯]"
)
_NAME = re.compile(
    r"(?P<head>\{*(?:[A-Za-z]{3,}(?: [A-Za-z]+)*|\\[A-Za-z]+|[^\W\d_²³¹⁰-⁹¼-¾⅐-⅞])\}*)"
    rf"(?:[0-9₀-ₜ*]|_(?:{BRACED}|\\?[^\W_]++)|\^\{{?(?:[*A-Zabd]|\\ast|\(\w+\))\}}?)*+"
    r"\s*\{?(?P<arguments>\([^()]*\)|\[[^\[\]]*\])?\}?"
)


def _is_name(side: str) -> bool:
    """``h(x)``, ``S̄_k``, ``P(T > t)`` and ``the mean`` name a value; ``7x`` and ``h(1 - x)`` are more."""
    side = _DECORATION.sub("", side[:1000]).strip()
    if not side or re.fullmatch(r"(?:Pr?|E|Var)\s*(?:\([^()]*\)|\[[^\[\]]*\]|\\\{.*\\\})", side):
        return True
    name = _NAME.fullmatch(side)
    if not name:
        return False
    head, arguments = name["head"].strip("\\{} "), name["arguments"] or ""
    if head in ("x", "t", "e", "frac", "pi", "π") or head in FUNCTIONS:
        return False
    return not re.search(r"[-+−]|(?<![\w{])[0-9]+[ *]?[^\W\d]", arguments) or head in ("P", "Pr", "E")


def sides(text: str) -> list[str]:
    """The sides of ``name = a = b``, without the name. Each is padded, so that its columns stay true."""
    check_limit("file_bytes", len(text), "the length of the text")
    depth, start, spans = 0, 0, []
    for mark in _STRUCTURE.finditer(text):
        depth += (mark.lastgroup == "open") - (mark.lastgroup == "close")
        check_limit("nesting", depth, "the nesting of brackets")
        if depth <= 0 and mark.lastgroup == "condition":
            break
        if depth == 0 and mark.lastgroup == "equals":
            spans.append((start, mark.start()))
            start = mark.end()
    check_limit("terms", len(spans) ** 2, "the work for a chain of equations")
    if spans and _is_name(text[: spans[0][1]]):
        del spans[0]
    return [re.sub(r"[^\n]", " ", text[:a]) + text[a:b] for a, b in [*spans, (start, len(text))]]


def _has_decimal_commas(text: str) -> bool:
    """Whether the commas cannot be separators: ``0,2; 0,6`` or ``0 0,2 0,6``."""
    between_digits = not re.search(r"(?<![0-9]),|,(?![0-9])|,[0-9]+,|[0-9]\.[0-9]", text)
    return between_digits and bool(re.search(r";|[0-9]\s+[-−]?[0-9]", text))


def read(text: str, symbols: Iterable[Any] = (), fits: Callable[[Any], bool] | None = None) -> Any:
    """One side's value: an expression whose decimals keep their digits, or nested tuples of them.

    A comma may be a separator or a decimal point, and a space a separator or a product. With ``fits``,
    the likeliest reading that it accepts is taken, or failing that the likeliest of all. Without,
    the text is one number or formula.
    """
    if not text.strip():
        raise SymsigError("the text is empty")
    check_limit("terms", sum(map(text.count, "+-−,;")), "the number of terms in the text")
    text, known = rewritten(text), list(symbols)
    commas = [_has_decimal_commas(text)]
    commas += [not commas[0]] if re.search("[0-9],[0-9]", text) else []
    readings = []
    for comma in commas:
        bare = re.sub(r"\{,\}|\\[,;]", "", text)
        separated = re.search(r";|(?<![0-9]),|,(?![0-9])" if comma else "[,;]", bare)
        readings += [(spaced, comma) for spaced in ([not separated, bool(separated)] if fits else [False])]
    outcomes: list[Any] = []
    for spaced, comma in readings:
        try:
            value = with_conditions(parsed(text, Scanner(text, Names(known), spaced, comma).scan()))
        except LimitError:
            raise
        except RecursionError:
            raise LimitError("the formula is nested too deeply") from None
        except SymsigError as error:
            outcomes.append(error)
            continue
        if fits(value) if fits else isinstance(value, sympy.Expr):
            return value
        outcomes.append(value)
    if isinstance(outcomes[0], SymsigError):
        raise outcomes[0]
    if not fits:
        raise SymsigError(f"expected one number or formula, not a list or a condition: {shown(text.strip())}")
    return outcomes[0]


def _only_side(text: Any) -> str:
    if not isinstance(text, str):
        raise SymsigError(f"expected text, not {shown(text)}")
    side, *more = sides(text)
    if more:
        raise SymsigError(
            f"expected one value, with at most a name before it, not the equation {shown(text)}"
        )
    return side


def parse_expression(text: str, symbols: Iterable[Any] = ()) -> sympy.Expr:
    r"""An exact number or formula. A name means the one of ``symbols`` so called, or else a new Symbol.

    >>> parse_expression("h(x) = 2x^2 + 2x³ − 0.5x^4")
    -x**4/2 + 2*x**3 + 2*x**2
    >>> parse_expression(r"e^{-2\lambda t}(2-e^{-\lambda t})")
    (2 - exp(-lambda*t))*exp(-2*lambda*t)
    """
    return exactly(read(_only_side(text), symbols))


def parse_vector(text: str, symbols: Iterable[Any] = ()) -> tuple[sympy.Expr, ...]:
    r"""Exact entries, separated by commas, semicolons or spaces.

    >>> parse_vector(r"\left(0, ½, \tfrac12\right)"), parse_vector("0,2; 0,8")
    ((0, 1/2, 1/2), (1/5, 4/5))
    """
    value = read(_only_side(text), symbols, lambda value: True)
    entries = value if isinstance(value, tuple) else (value,)
    for place, entry in enumerate(entries, 1):
        if not isinstance(entry, sympy.Expr):
            raise SymsigError(f"entry {place} of {shown(text)} is not a number or a formula")
    return exactly(entries)
