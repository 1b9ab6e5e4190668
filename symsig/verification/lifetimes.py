"""Claims about lifetimes: survival and joint survival formulas, and moments."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, permutations
from typing import Any

import sympy

from symsig.base.errors import SymsigError
from symsig.formats.expressions.values import Decimals, substituted
from symsig.formats.laws import parse_distribution
from symsig.lifetimes.joint.lifetime import JointLifetime, joint_lifetime
from symsig.lifetimes.lifetime import Lifetime, lifetime
from symsig.signatures.joint.signature import JointSurvivalSignature
from symsig.structures.properties import dual
from symsig.structures.system import System
from symsig.typeset.symbols import t, t1, t2, x
from symsig.verification.formulas import (
    DUAL,
    F_FOR_F_BAR,
    MOST_PERMUTATIONS,
    TYPES_SWAPPED,
    Candidate,
    check_formula,
    polynomial_slips,
)
from symsig.verification.laws import in_laws, laws_of, positive_twins, read_claim
from symsig.verification.reading import Reader
from symsig.verification.report import Finding

QUANTITIES = {
    "survival": "the survival function",
    "cdf": "the distribution function",
    "pdf": "the density",
    "hazard": "the hazard rate",
    "mean": "the mean",
    "variance": "the variance",
}


def are_systems(subject: Any) -> bool:
    return isinstance(subject, list | tuple) and bool(subject) and all(isinstance(s, System) for s in subject)


def distributions_in(given: Any) -> Any:
    """With any that are text read."""
    if isinstance(given, Mapping):
        return {name: distributions_in(law) for name, law in given.items()}
    if isinstance(given, list | tuple):
        return [parse_distribution(law) if isinstance(law, str) else law for law in given]
    return parse_distribution(given) if isinstance(given, str) else given


def _slips(quantity: str, T: Lifetime, laws: dict[Any, Any]) -> Iterator[Candidate]:
    source = T._model.source

    def of(other: Lifetime) -> Any:
        return getattr(other, quantity)()

    for other in {"survival": ["cdf"], "cdf": ["survival"], "hazard": ["pdf"], "pdf": ["hazard"]}.get(
        quantity, []
    ):
        yield getattr(T, other)(), f"this is {QUANTITIES[other]}, not {QUANTITIES[quantity]}"
    if quantity == "variance":
        yield T.moment(2), "this is the second moment: the square of the mean is not subtracted"
        yield sympy.sqrt(T.variance()), "this is the standard deviation"
    if not laws:
        return
    if quantity in ("survival", "cdf"):
        yield in_laws(of(lifetime(source)), laws, exchanged=True), F_FOR_F_BAR
    for order in islice(permutations(laws.values()), 1, MOST_PERMUTATIONS):
        yield of(lifetime(source, dict(zip(laws, order, strict=True)))), TYPES_SWAPPED
    yield of(lifetime(dual(source), laws)), DUAL
    if quantity == "survival" and len(set(laws.values())) == 1:
        for h, words in polynomial_slips(source):
            yield h.xreplace({x: next(iter(laws.values())).survival(t)}), words


def _require_no_distributions(subject: Any, distributions: Any) -> None:
    if distributions is not None:
        raise SymsigError(
            f"a {type(subject).__name__} has its distributions already; leave out distributions="
        )


def _checked(
    claim: Any,
    right: Any,
    reader: Reader,
    slips: Iterator[Candidate],
    times: list[Any],
    lifetimes: Any,
    borders: bool = True,
) -> Finding:
    twins = positive_twins(lifetimes)
    candidates = ((candidate.xreplace(twins), words) for candidate, words in slips)
    finding = check_formula(claim, right.xreplace(twins), reader, lambda _: candidates, times, borders)
    back = {twin: symbol for symbol, twin in twins.items()}
    at = finding.at and {back.get(symbol, symbol): value for symbol, value in finding.at.items()}
    return replace(finding, right=right, at=at)


def check_lifetime(
    quantity: str, subject: Any, claim: Any, reader: Reader, distributions: Any = None
) -> Finding:
    if are_systems(subject) or isinstance(subject, JointLifetime | JointSurvivalSignature):
        if quantity not in ("survival", "cdf"):
            raise SymsigError("this is a claim about one system; for a joint lifetime J, use J.marginals")
        return check_joint_lifetime(quantity, subject, claim, reader, distributions)
    if isinstance(subject, Lifetime):
        _require_no_distributions(subject, distributions)
    T = subject if isinstance(subject, Lifetime) else lifetime(subject, distributions_in(distributions))
    if not isinstance(T, Lifetime):
        raise SymsigError(f"{QUANTITIES[quantity]} is not known exactly; check a bound with value=")
    right, laws = getattr(T, quantity)(), laws_of(T)
    times = [] if quantity in ("mean", "variance") else [t]
    claim, respelled = read_claim(claim, right, times, laws, reader) if times else (claim, False)
    borders = quantity not in ("pdf", "hazard")  # a density is arbitrary at a jump
    finding = _checked(claim, right, reader, _slips(quantity, T, laws), times, [T], borders)
    # On the left of an equation, R(t) is more likely the system's than a component's.
    return replace(finding, _foreign=True) if respelled else finding


def check_joint_lifetime(
    quantity: str, subject: Any, claim: Any, reader: Reader, distributions: Any = None
) -> Finding:
    if isinstance(subject, JointLifetime):
        _require_no_distributions(subject, distributions)
    J = (
        subject
        if isinstance(subject, JointLifetime)
        else joint_lifetime(subject, distributions_in(distributions))
    )
    times = [t1, t2, *(sympy.Symbol(f"t{i}", positive=True) for i in range(3, len(J.variables) + 1))]
    times = times[: len(J.variables)]
    right = getattr(J, quantity)(*times)
    laws = {name: law for T in J.marginals for name, law in laws_of(T).items()}
    laws = laws if all(laws_of(T) and laws_of(T).items() <= laws.items() for T in J.marginals) else {}
    written, respelled = read_claim(claim, right, times, laws, reader)
    others = sorted(written.free_symbols - right.free_symbols - set(times), key=str)
    others = [symbol for symbol in others if not isinstance(symbol, Decimals)]
    reading = ""
    if len(times) == 2 and not written.has(*times) and "".join(map(str, others)) in ("st", "xy", "uv"):
        written = substituted(written, dict(zip(others, times, strict=True)))
        reading = f", reading {others[0]} as t1 and {others[1]} as t2"
    scope = written.has(t) and not written.has(*times)
    if scope:  # a claim about one common time
        times = [t] * len(times)
        right = getattr(J, quantity)(*times)

    def slips() -> Iterator[Candidate]:
        alone = [getattr(T, quantity)(time) for T, time in zip(J.marginals, times, strict=True)]
        yield sympy.Mul(*alone), "the systems are taken as independent, although they share components"
        other = "cdf" if quantity == "survival" else "survival"
        yield getattr(J, other)(*times), f"this is the joint {QUANTITIES[other].removeprefix('the ')}"

    finding = _checked(written, right, reader, slips(), times, J.marginals)
    reading += ", with all the times equal to t" * scope
    return replace(finding, _scope=(*finding._scope, reading), _foreign=finding._foreign or respelled)
