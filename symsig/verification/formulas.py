"""Claims about one number or formula."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice, permutations
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symsig.base.errors import LimitError, SymsigError, shown
from symsig.formats.expressions.balls import enclosure
from symsig.formats.expressions.names import GREEK, key
from symsig.formats.expressions.values import Decimals, substituted
from symsig.signatures.multilinear import reliability_function
from symsig.signatures.polynomials import diagonal, reflected
from symsig.signatures.signature import signature
from symsig.structures.properties import dual
from symsig.structures.system import require_system
from symsig.typeset.blocks import Block, Notation, Paragraph
from symsig.typeset.symbols import component_symbols, polynomial, t, t1, t2, x
from symsig.typeset.text import plain
from symsig.verification.entries import CUT_OFF, beside, brief, until_refused
from symsig.verification.equality import FALSE, Decision, in_cdfs
from symsig.verification.identity import reduced
from symsig.verification.reading import Reader, as_expression, names_in, plain_value, strangers
from symsig.verification.report import Finding, assignments, displayed
from symsig.verification.rounding import is_cut_off, judged, matches
from symsig.verification.unreduced import NOT_REDUCED, unreduced_diagonals

Candidate = tuple[Any, str]
Slips = Callable[[Any], Iterable[Candidate]]

DUAL = "this belongs to the dual system (paths taken for cuts)"
F_FOR_F_BAR = "F and F̄ = 1 − F are exchanged"
TYPES_SWAPPED = "the types are swapped"
TIMES_SWAPPED = "t1 and t2 are swapped"
MOST_PERMUTATIONS = 24
_BITS = 4096


def _adapted(value: Any, known: set[Any], variable: Any) -> tuple[Any, str]:
    """Reads another letter as the variable, q as 1 − p, and x2 as the x² that a PDF has flattened."""
    unknown = strangers(value, known)
    if variable is None or not unknown:
        return value, ""
    names = "".join(symbol.name for symbol in unknown)
    if variable == x and (names == "q" or (names == "pq" and not value.has(x))):
        meanings = {symbol: 1 - x if symbol.name == "q" else x for symbol in unknown}
        return substituted(value, meanings), ", reading " + "p as x and " * (names == "pq") + "q as 1 − x"
    if len(unknown) == 1 == len(unknown[0].name) and not value.has(variable):
        return substituted(value, {unknown[0]: variable}), f", reading {unknown[0]} as {variable}"
    if variable == x and all(re.fullmatch("x[0-9]{1,3}", symbol.name) for symbol in unknown):
        powers = {symbol: x ** int(symbol.name[1:]) for symbol in unknown}
        if all(len(term.free_symbols & {x, *unknown}) < 2 for term in sympy.Add.make_args(value)):
            return substituted(value, powers), f", reading {unknown[0]} as {plain(powers[unknown[0]])}"
    return value, ""


def _common_slips(right: Any) -> Iterator[Candidate]:
    if right.has(t1, t2):
        yield right.xreplace({t1: t2, t2: t1}), TIMES_SWAPPED
    plainer = in_cdfs(right)
    calls = plainer.atoms(AppliedUndef)
    if calls and not plainer.has(sympy.Derivative):
        yield plainer.xreplace({call: 1 - call for call in calls}), F_FOR_F_BAR
    functions = sorted({call.func for call in calls}, key=str)
    for order in islice(permutations(functions), 1, MOST_PERMUTATIONS):
        new = dict(zip(functions, order, strict=True))
        yield plainer.xreplace({call: new[call.func](*call.args) for call in calls}), TYPES_SWAPPED
    yield 1 - right, "this is 1 minus the right value, the probability of the opposite event"
    yield -right, "the sign is wrong"
    if right.is_Piecewise:
        excluded = sympy.true
        for value, condition in right.args:
            yield value, f"this is the formula for {plain(excluded & condition)} only"
            excluded &= ~condition


def _at(expression: Any, point: dict[Any, Any], digits: int) -> Any:
    """A short exact value as it is, and any other in decimals."""
    if expression.is_infinite:
        return expression
    if not expression.has(sympy.Function, sympy.Integral):
        with suppress(SymsigError):
            value = substituted(expression, point)
            if value.is_Rational and max(abs(value.p), value.q) < 10**15:
                return value
    decimals = enclosure(expression, point, _BITS).str(digits, radius=False)
    mantissa, _, exponent = decimals.partition("e")
    return Notation(decimals, mantissa + rf" \cdot 10^{{{exponent.lstrip('+')}}}" * bool(exponent))


def _evidence(decision: Decision, claimed: Any, right: Any) -> list[Block]:
    if not decision.point:
        return [Paragraph("The right value is ", beside(right, claimed), ", not ", brief(claimed), ".")]
    point, (mine, truth) = decision.point, decision.values
    says = [
        "At ",
        assignments(
            sorted(point.items(), key=lambda pair: (not pair[0].is_Symbol, len(str(pair[0])), str(pair[0])))
        ),
    ]
    ratio = abs(enclosure(truth, point, _BITS) / enclosure(mine - truth, point, _BITS))
    if ratio > 10**10:  # the two would print alike
        says += [" the right value is ", _at(truth, point, 10), ", and the claim is off by "]
        says += [_at(mine - truth, point, 3), "."]
    else:
        first, second = (_at(side, point, 14 if ratio > 1000 else 6) for side in (mine, truth))
        says += [" the claim gives ", first, ", but the right value is ", second, "."]
    gap = (
        []
        if decision.difference is None
        else displayed("The claim minus the right formula is", decision.difference)
    )
    return [Paragraph(*says), *gap, *displayed("The right formula is", plain_value(right))]


def check_formula(
    claim: Any,
    right: Any,
    reader: Reader,
    slips: Slips | None = None,
    variables: Iterable[Any] = (),
    borders: bool = True,
) -> Finding:
    """``slips(claimed)`` yields what slips give. ``variables`` may appear even if ``right`` lacks them."""
    whole, right, variables = right, as_expression(right), list(variables)
    known = names_in([right, *variables])
    written = reader.one(claim, known)
    claimed, reading = _adapted(written, known, variables[0] if variables in ([x], [t]) else None)
    decision = judged(claimed, right, borders)
    if decision.verdict != FALSE:
        scope = reading + ", in the cases that it covers" * decision.partial
        return Finding(decision.verdict, whole, _scope=(scope,), _points=decision.points)
    unknown = strangers(claimed, known)
    words = [s.name for s in unknown if re.fullmatch("[A-Za-z]{3,}", s.name) and s.name not in GREEK]
    if slips and words:
        raise SymsigError(f"the word {shown(words[0])} has no meaning here")
    details = _evidence(decision, claimed, right)
    unknown += sorted({call.func for call in claimed.atoms(AppliedUndef)} - known, key=str)
    if unknown:
        details.append(Paragraph(f"The right formula has no {', '.join(each.name for each in unknown[:8])}."))
    slip = CUT_OFF if is_cut_off(claimed, right) else None
    for candidate, cause in until_refused(chain(slips(claimed) if slips else (), _common_slips(right))):
        if slip or matches(claimed, candidate):
            slip = slip or cause
            break
    return Finding(
        FALSE,
        whole,
        decision.point or None,
        slip,
        _scope=(reading,),
        _details=tuple(details),
        _foreign=bool(unknown),
    )


def polynomial_slips(subject: Any) -> Iterator[Candidate]:
    """What is taken for h(x) by mistake."""
    s, h = signature(subject), diagonal(subject)
    yield diagonal(s._dual()), DUAL
    yield h.xreplace({x: 1 - x}), F_FOR_F_BAR + ": x is taken as a component's unreliability"
    for coefficients, words in unreduced_diagonals(subject):
        yield polynomial(coefficients), words
    for shift in (1, -1):
        tail = [s.tail[min(max(k + shift, 0), len(s))] for k in range(len(s) + 1)]
        terms = [
            value * sympy.binomial(len(s), k) * x ** (len(s) - k) * (1 - x) ** k
            for k, value in enumerate(tail)
        ]
        yield sympy.Add(*terms), "an index is off by one in the tail signature"
    terms = [value * x ** (len(s) - k) * (1 - x) ** k for k, value in enumerate(s.tail)]
    yield sympy.Add(*terms), "the binomial coefficients C(n, k) are left out"


def _at_one_time(claim: Any) -> Any:
    """In a polynomial, R(t) and R_3(t) are only variables."""
    pattern = r"(?<![A-Za-z])(R(?:_?\{?\w{1,40}\}?)?)\(t\)"
    return re.sub(pattern, r"\1   ", claim) if isinstance(claim, str) else claim


def check_diagonal(subject: Any, claim: Any, reader: Reader) -> Finding:
    def slips(claimed: Any) -> Iterator[Candidate]:
        yield (
            reflected(subject),
            "the coefficients are in reverse order, which gives the reflection xⁿ h(1/x)",
        )
        yield from polynomial_slips(subject)
        for factor in (x, 1 / x):
            yield factor * diagonal(subject), "an index is off by one in every exponent"

    return check_formula(_at_one_time(claim), diagonal(subject), reader, slips, [x])


def check_reflected(subject: Any, claim: Any, reader: Reader) -> Finding:
    def slips(claimed: Any) -> Iterator[Candidate]:
        yield diagonal(subject), "the coefficients are in reverse order, which gives h(x) itself"
        yield reflected(signature(subject)._dual()), DUAL
        yield reflected(subject).xreplace({x: x + 1}), "this is the reflection at x + 1"

    return check_formula(claim, reflected(subject), reader, slips, [x])


def check_reliability_function(subject: Any, claim: Any, reader: Reader) -> Finding:
    symbols = list(component_symbols(require_system(subject).components).values())
    right = reliability_function(subject, factored=subject.n > 8)
    if right.has(sympy.Function):  # a module too long to write; only its expansion allows a proof
        with suppress(LimitError):
            right = reliability_function(subject)

    def slips(claimed: Any) -> Iterator[Candidate]:
        expanded = reduced(claimed) if not claimed.has(Decimals) else claimed
        powers = [
            p for p in expanded.atoms(sympy.Pow) if p.base in symbols and p.exp.is_Integer and p.exp > 0
        ]
        if powers and matches(expanded.xreplace({power: power.base for power in powers}), right):
            yield claimed, NOT_REDUCED
        yield reliability_function(dual(subject), factored=True), DUAL
        unreliabilities = right.xreplace({symbol: 1 - symbol for symbol in symbols})
        yield unreliabilities, F_FOR_F_BAR + ": each variable is taken as an unreliability"

    return check_formula(_in_x(claim, symbols, reader), right, reader, slips, [*symbols, sympy.Dummy()])


def _variable(letter: str, *index: Any) -> Any:
    if len(index) == 1 and index[0].is_Integer:
        return sympy.Symbol(f"{letter}{index[0]}")
    return sympy.Function(letter)(*index)


def _in_x(claim: Any, symbols: list[Any], reader: Reader) -> Any:
    """p_3 and R_3 are x3, q_3 is 1 − x3, and x_A is the component A."""
    by_key = {key(symbol.name): symbol for symbol in symbols}
    if isinstance(claim, str) and re.search(r"\\(?:sum|prod)|[∑∏ΣΠ]", claim):  # x_i, under a sum over i
        indexed = {letter: partial(_variable, letter) for letter in "xpq" if f"{letter}_" in claim}
        reader = replace(reader, sequences={**indexed, **reader.sequences})
    value = reader.one(_at_one_time(claim), symbols)
    meanings = {}
    for symbol in strangers(value, symbols):
        letter, name = symbol.name[0], key(symbol.name)[1:]
        meant = by_key.get(f"x{name}", by_key.get(name))
        if name and meant is not None and letter in "xXprRqQ":
            meanings[symbol] = 1 - meant if letter in "qQ" else meant
    return substituted(value, meanings)
