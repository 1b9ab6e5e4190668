"""``ss.verify``."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import reduce
from typing import Any

import sympy

from symsig.base.errors import LimitError, SymsigError, shown
from symsig.base.progress import tracked
from symsig.formats.decoding import decoded, read_text
from symsig.formats.expressions.reader import sides
from symsig.formats.model import Model
from symsig.formats.system import system
from symsig.structures.properties import SetFamily
from symsig.structures.system import System
from symsig.typeset.blocks import Paragraph
from symsig.verification.claims import ALIASES, KINDS
from symsig.verification.equality import VERDICTS
from symsig.verification.families import Case, case_text, cases_of, in_case, reader_for, subject_in_case
from symsig.verification.reading import Reader
from symsig.verification.report import Finding, Report
from symsig.verification.vectors import FORMS, numbered_entries

_FILE_NAME = re.compile(r"[^\n=]*\.(?:csv|tsv|txt|tex)", re.IGNORECASE)
# Where "=" is part of the notation, and does not join the sides of an equation.
_ONE_SIDED = (
    "paths",
    "cuts",
    "ordering",
    "barlow_proschan",
    "survival_signature",
    "joint_survival_signature",
)
_PROBABILITY = r"[\s$]*(?:\\mathbb\{P\}|\\?Pr?)\s*(?:\\left)?(?:[(\[]|\\\{)\s*T[\w{}]*\s*"
_OPPOSITE = {"survival": ("cdf", r"(?:[<≤]|\\le)"), "cdf": ("survival", r"(?:[>≥]|\\ge)")}
_OTHER_READINGS = [
    (r"/([0-9]+ ?\\?[^\W\d]\w*)", r"/(\1)", "brackets are missing: 1/2x is read as x/2, not as 1/(2x)"),
    (r"(?<![A-Za-z])e(?=[-−])", "e^", "the exponents of e are not raised, as happens in text from a PDF"),
]


@contextmanager
def _about(place: str) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise LimitError(f"{place}: it is nested too deeply") from None
    except SymsigError as error:
        raise type(error)(f"{place}: {error}") from None


def _loaded(claim: Any) -> Any:
    if isinstance(claim, os.PathLike) or (isinstance(claim, str) and _FILE_NAME.fullmatch(claim)):
        return read_text(claim)
    return decoded(claim, None) if isinstance(claim, bytes) else claim


def _weaker(a: Finding, b: Finding) -> Finding:
    return b if VERDICTS.index(b.verdict) > VERDICTS.index(a.verdict) else a


def _checked(kind: str, subject: Any, claim: Any, reader: Reader, options: dict[str, Any]) -> Finding:
    """In ``name = a = b``, both a and b are claimed."""
    check, _, option = KINDS[kind]
    given = {option: options[option]} if option in options else {}
    if isinstance(subject, Model):
        systems = list(subject.values())
        if option == "distributions" and not given:
            given[option] = subject._distributions_for(systems)
        subject = systems if len(systems) > 1 else systems[0]
    if isinstance(subject, str) and kind != "value":
        subject = system(subject)
    elif isinstance(subject, list | tuple) and kind.startswith(("joint", "ordering")):
        subject = [system(each) if isinstance(each, str) else each for each in subject]
    if isinstance(subject, System) and not {"n"} & {*reader.numbers, *reader.sequences}:
        reader = replace(reader, numbers={**reader.numbers, "n": sympy.Integer(subject.n)})
    simple = isinstance(subject, sympy.Expr | int | float | list | tuple) and not isinstance(
        subject, SetFamily
    )
    if isinstance(claim, str) and kind in FORMS:
        claim = numbered_entries(claim, reader) or claim
    if not isinstance(claim, str) or kind in _ONE_SIDED or (kind == "value" and not simple):
        return check(subject, claim, reader, **given)
    if kind in _OPPOSITE and re.match(_PROBABILITY + _OPPOSITE[kind][1], claim):
        raise SymsigError(f"the left side names the opposite event; claim it with {_OPPOSITE[kind][0]}=")

    def checked(text: str) -> Finding:
        return _every_side(text, lambda side: check(subject, side, reader, **given))

    finding = checked(claim)
    return finding if finding or finding.slip else replace(finding, slip=_slip_in_typing(claim, checked))


def _slip_in_typing(claim: str, check: Callable[[str], Finding]) -> str | None:
    for pattern, replacement, words in _OTHER_READINGS:
        with suppress(SymsigError):
            if re.search(pattern, claim) and check(re.sub(pattern, replacement, claim)):
                return words
    return None


def _every_side(claim: str, check: Callable[[str], Finding]) -> Finding:
    """A left side that cannot be read, such as ``1 - R(t)``, is taken for a name, and the report says so."""
    texts, findings, skipped = sides(claim), [], False
    if len(texts) > 1 and claim.startswith(texts[0]):
        try:
            findings.append(check(texts.pop(0)))
        except LimitError:
            raise
        except SymsigError:
            pass
        skipped = not findings or findings[0]._foreign
    finding = reduce(_weaker, [*([] if skipped else findings), *map(check, texts)])
    return (
        replace(finding, _scope=(*finding._scope, "; the left side was not checked")) if skipped else finding
    )


def _in_family(
    name: str, claim: Any, subject: Any, over: Any, where: Any, options: dict[str, Any]
) -> Finding:
    cases, ranges = cases_of(over)
    weakest: Finding | None = None
    for passed, case in enumerate(tracked(cases, "checking cases")):
        with _about(f"for {case_text(case)}"):
            finding = _in_case(name, claim, subject, case, where, options)
        if not finding:
            before = f" It holds in the {passed:,} case{'s' * (passed > 1)} before it." * bool(passed)
            note = Paragraph(f"The first counterexample is {case_text(case)}.{before}")
            return replace(finding, case=case, _details=(note, *finding._details))
        weakest = finding if weakest is None else _weaker(weakest, finding)
    assert weakest is not None
    scope = f", for {ranges} ({len(cases):,} case{'s' * (len(cases) > 1)}); no other case was checked"
    return replace(weakest, right=None, _scope=(*weakest._scope, scope))


def _in_case(name: str, claim: Any, subject: Any, case: Case, where: Any, options: dict[str, Any]) -> Finding:
    if case:
        subject, claim = subject_in_case(subject, case), in_case(claim, case, "the claim")
        if options.get("distributions") is not None:
            options = options | {"distributions": in_case(options["distributions"], case, "distributions")}
    elif callable(subject) and not isinstance(subject, sympy.Basic):
        raise SymsigError("the subject is a function; give its parameters with over=")
    return _checked(ALIASES.get(name, name), subject, claim, reader_for(case, where, bool(case)), options)


def _require_known(claims: dict[str, Any], options: dict[str, Any]) -> None:
    if not claims:
        raise SymsigError(f"there is nothing to verify; give one of {', '.join(KINDS)}")
    for name in claims:
        if name not in KINDS and name not in ALIASES:
            near = get_close_matches(name, [*KINDS, *ALIASES, "distributions"], 1)
            hint = f"did you mean {near[0]}?" if near else f"the claims are {', '.join(KINDS)}"
            raise SymsigError(f"there is no claim {shown(name)}; {hint}")
    for option in options:
        if not any(KINDS[ALIASES.get(name, name)].option == option for name in claims):
            users = ", ".join(name for name, kind in KINDS.items() if kind.option == option)
            raise SymsigError(f"{option}= has no bearing on these claims; it goes with {users}")


def verify(
    subject: Any,
    /,
    *,
    distributions: Any = None,
    working: Any = None,
    order: str | None = None,
    over: Any = None,
    where: Any = None,
    **claims: Any,
) -> Report:
    r"""Check results worked out by hand or printed in a paper. The report is true unless a claim is false.

    A claim is a Python or SymPy value, text (typed, LaTeX, or copied from a PDF), or a file. The keywords
    are ``signature``, ``tail``, ``cumulative``, ``minimal``, ``maximal``, ``diagonal``, ``reflected``,
    ``reliability_function``, ``barlow_proschan``, ``paths``, ``cuts``, ``survival_signature``,
    ``joint_survival_signature``, ``survival``, ``cdf``, ``pdf``, ``hazard``, ``mean``, ``variance``,
    ``joint_survival`` and ``ordering``; and ``value``, which says what the subject itself is.

    >>> system = ss.system("x1 (x2 | x3)")
    >>> ss.verify(system, signature=r"(0.333, \frac23, 0)", diagonal="2x² − x³")
    signature: right to the digits given.
    <BLANKLINE>
    diagonal: proved equal.
    >>> ss.verify(system, signature="0 2/3 1/3")["signature"].slip
    'the entries are in reverse order, which gives the signature of the dual system (paths taken for cuts)'

    ``distributions``, ``working`` and ``order`` go to ``ss.lifetime``, ``ss.joint_survival_signature`` and
    ``ss.compare``. ``over`` gives the ranges of a family's parameters, of which the subject is a function,
    and ``where`` defines further numbers and sequences for the claim to use.

    >>> ss.verify(lambda k, n: ss.k_out_of_n(k, n), over="n=1..6, k=1..n",
    ...           diagonal=r"\sum_{i=k}^n \binom{n}{i} x^i (1-x)^{n-i}")
    diagonal: proved equal, for n = 1..6, k = 1..n (21 cases); no other case was checked.
    """
    given = {"distributions": distributions, "working": working, "order": order}
    options = {name: value for name, value in given.items() if value is not None}
    _require_known(claims, options)
    findings = []
    for name, claim in claims.items():
        with _about(f"the claim {name}"):
            if over is None:
                finding = _in_case(name, _loaded(claim), subject, {}, where, options)
            else:
                finding = _in_family(name, _loaded(claim), subject, over, where, options)
        findings.append(replace(finding, claim=name))
    return Report(tuple(findings))
