"""Claims about lifetimes: survival and joint survival formulas, and moments."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, permutations
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symsig.base.errors import SymsigError
from symsig.formats.expressions.values import substituted
from symsig.formats.laws import parse_distribution
from symsig.lifetimes.joint.lifetime import JointLifetime, joint_lifetime
from symsig.lifetimes.laws.unspecified import cdf_function
from symsig.lifetimes.lifetime import Lifetime, lifetime
from symsig.signatures.joint.signature import JointSurvivalSignature
from symsig.structures.properties import dual
from symsig.structures.system import System
from symsig.typeset.symbols import t, t1, t2, x
from symsig.verification.equality import in_cdfs
from symsig.verification.formulas import (
    DUAL,
    F_FOR_F_BAR,
    MOST_PERMUTATIONS,
    TYPES_SWAPPED,
    Candidate,
    check_formula,
    polynomial_slips,
)
from symsig.verification.reading import Reader, names_in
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


def _laws(T: Lifetime) -> dict[Any, Any]:
    """The law of each type; none if the components of a type differ."""
    model = T._model
    if not isinstance(model.source, System):
        return dict(zip(model.skeleton.names, model.laws, strict=True))
    law_of = model.skeleton.by_component(model.laws)
    laws = {name: {law_of[label] for label in members} for name, members in model.source.types.items()}
    return (
        {name: law for name, (law,) in laws.items()} if all(len(each) == 1 for each in laws.values()) else {}
    )


def _in_laws(formula: Any, laws: Mapping[Any, Any], exchanged: bool = False) -> Any:
    """A formula in F, F̄ or F_a with the given distributions put in, or their survival functions for F."""
    by_function = {cdf_function(name): law for name, law in laws.items()}
    if len(set(laws.values())) == 1:
        by_function[cdf_function()] = next(iter(laws.values()))
    formula = in_cdfs(formula)
    calls = [call for call in formula.atoms(AppliedUndef) if call.func in by_function and call.args == (t,)]
    values = {call: by_function[call.func].survival(t) for call in calls}
    formula = formula.xreplace({call: value if exchanged else 1 - value for call, value in values.items()})
    return formula.replace(
        lambda node: isinstance(node, sympy.Derivative), lambda node: node.doit(deep=False)
    )


def _respelled(text: str, known: set[Any], reader: Reader) -> str:
    """R(t) and S(t) are F̄(t), and f(t) is F′(t), unless these letters have another meaning."""
    taken = "".join([*(each.name for each in known), *reader.numbers, *reader.sequences])
    for letter in "RS":
        text = text if letter in taken else re.sub(rf"(?<![A-Za-z\\]){letter}(?![A-Za-z\u0304])", "F̄", text)
    density = r"(?<![A-Za-z\\])f((?:_\{?\w{1,40}\}?)?)(?=\()"
    return text if "f" in {*reader.numbers, *reader.sequences} else re.sub(density, r"F\1′", text)


def _order_statistics(formula: Any) -> Any:
    """With F_{k:n}, the CDF of the k-th failure among n like components, in terms of F."""
    formula, values, i = in_cdfs(formula), {}, sympy.Dummy()
    for call in formula.atoms(AppliedUndef):
        if match := re.fullmatch(r"F_([0-9]{1,9}):([0-9]{1,9})", call.name):
            k, n, p = int(match[1]), int(match[2]), cdf_function()(*call.args)
            values[call] = substituted(
                sympy.Sum(sympy.binomial(n, i) * p**i * (1 - p) ** (n - i), (i, k, n)), {}
            )
    return formula.xreplace(values)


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
        yield _in_laws(of(lifetime(source)), laws, exchanged=True), F_FOR_F_BAR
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
    right, laws = getattr(T, quantity)(), _laws(T)
    variables = [] if quantity in ("mean", "variance") else [t]
    respelled = False
    if variables:  # the claim may speak of F even if the distributions are given
        known = names_in([right, t, *(cdf_function(name)(t) for name in laws)])
        text = _respelled(claim, known, reader) if isinstance(claim, str) else claim
        respelled, claim = isinstance(claim, str) and text != claim, reader.one(text, known)
        if any(":" in call.name and call.func not in known for call in claim.atoms(AppliedUndef)):
            claim = _order_statistics(claim)
        if laws and claim.has(AppliedUndef) and not right.has(AppliedUndef):
            claim = _in_laws(claim, laws)
    borders = quantity not in ("pdf", "hazard")  # a density is arbitrary at a jump
    finding = check_formula(claim, right, reader, lambda _: _slips(quantity, T, laws), variables, borders)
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
    written = reader.one(claim, names_in([right, t, *times]))
    scope = written.has(t) and not written.has(*times)
    if scope:  # a claim about one common time
        times = [t] * len(times)
        right = getattr(J, quantity)(*times)

    def slips(claimed: Any) -> Iterator[Candidate]:
        alone = [getattr(T, quantity)(time) for T, time in zip(J.marginals, times, strict=True)]
        yield sympy.Mul(*alone), "the systems are taken as independent, although they share components"
        other = "cdf" if quantity == "survival" else "survival"
        yield getattr(J, other)(*times), f"this is the joint {QUANTITIES[other].removeprefix('the ')}"

    finding = check_formula(written, right, reader, slips, times)
    return replace(finding, _scope=(*finding._scope, ", with all the times equal to t")) if scope else finding
