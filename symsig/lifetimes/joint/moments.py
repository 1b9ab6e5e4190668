"""Which of two lifetimes ends first, and their product moment, from P(A > s, B > t) for s ≤ t."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise
from math import prod
from typing import Any

import sympy
from flint import fmpq

from symsig.base.errors import SymsigError
from symsig.base.exact import to_sympy
from symsig.counting.joint.events import Sighting
from symsig.lifetimes.joint.events import EventReader, both
from symsig.lifetimes.joint.quadrature import Powers, TriangleIntegral
from symsig.lifetimes.joint.ring import Ring
from symsig.lifetimes.joint.sources import Source
from symsig.lifetimes.laws.law import Distribution, has_reached
from symsig.lifetimes.numerics.known_integrals import closed_integral
from symsig.lifetimes.numerics.rings import NoClosedForm
from symsig.lifetimes.numerics.unevaluated import in_order, integral, is_numeric
from symsig.typeset.symbols import ascending, t, t1, t2

Terms = dict[tuple[Powers, Powers], fmpq]  # the powers of each survival function at s, and at t


def _polynomial(source: Source, *lifetimes: sympy.Expr | None) -> Any:
    """P(A > s, B > t) for s ≤ t. A lifetime that is None is left out."""
    reader, ring, times = EventReader(source.count), Ring(source.uses, 2), (t1, t2)
    event = both([reader.exceeds(T, time) for T, time in zip(lifetimes, times, strict=True) if T is not None])
    sightings = [Sighting(atom.system, times.index(atom.time)) for atom in reader.atoms]
    return ring.polynomial(source.weight(event, sightings, [ring.variables(0), ring.variables(1)]))


def _terms(polynomial: Any) -> Terms:
    half = polynomial.context().nvars() // 2
    return {(tuple(map(int, m[:half])), tuple(map(int, m[half:]))): c for m, c in polynomial.terms()}


def _dot(powers: Powers, values: Sequence[Any]) -> Any:
    return sympy.Add(*(n * value for n, value in zip(powers, values, strict=True)))


def race_terms(
    source: Source, first: sympy.Expr, second: sympy.Expr, signs: Collection[int]
) -> list[Counter[Powers]]:
    """For each distribution k, the polynomial D_k with P(sign(first - second) in signs) = Σ ∫ D_k(F̄) dF_k.

    ``first`` ends first at the rate at which P(first > s, second > t) falls with s at s = t. What is left
    of the fall of P(first > t, second > t) is a tie.
    """
    slopes: list[Any] = [Counter() for _ in source.uses]
    ahead, behind, tie = (int(sign in signs) for sign in (-1, 1, 0))
    for pair, on_early, on_late in (((first, second), ahead, tie), ((second, first), behind - tie, 0)):
        for (early, late), c in _terms(_polynomial(source, *pair)).items():
            for k, (a, b) in enumerate(zip(early, late, strict=True)):
                if a + b:
                    rest = tuple(x + y - (j == k) for j, (x, y) in enumerate(zip(early, late, strict=True)))
                    slopes[k][rest] += c * (on_early * a + on_late * b)
    return slopes


def race_integrand(curves: Sequence[Any], slopes: Sequence[Counter[Powers]], number: Any = to_sympy) -> Any:
    """``curves`` is each distribution's survival function, and then each one's density."""
    survival, densities = curves[: len(slopes)], curves[len(slopes) :]
    add = (lambda terms: ascending(sympy.Add(*terms))) if number is to_sympy else sum
    return add(
        add(prod(map(pow, survival, powers), start=number(c)) for powers, c in slope.items() if c) * density
        for slope, density in zip(slopes, densities, strict=True)
    )


def _race_integral(laws: Sequence[Distribution], slopes: Sequence[Counter[Powers]]) -> sympy.Expr:
    """In closed form between each two kinks if the table of integrals allows, and else unevaluated."""
    try:
        kinks = {kink for law in laws for kink in law._kinks}
        if not all(map(is_numeric, kinks)):
            raise NoClosedForm
        total = sympy.S.Zero
        for low, high in pairwise([*in_order(kinks), sympy.oo]):
            pieces = [law._pieces[sum(bool(has_reached(low, kink)) for kink in law._kinks)] for law in laws]
            formulas = [piece.survival for piece in pieces] + [piece.pdf for piece in pieces]
            total += closed_integral(
                lambda _, curves: race_integrand(curves, slopes, fmpq), formulas, low, high
            )
        return total
    except NoClosedForm:
        return integral(
            race_integrand([law.survival() for law in laws] + [law.pdf() for law in laws], slopes), t
        )


def race_probability(
    source: Source, first: sympy.Expr, second: sympy.Expr, signs: Collection[int]
) -> sympy.Expr:
    """The probability that the sign of ``first - second`` is one of these."""
    laws = list(source.uses)
    for law in laws:
        law._require_continuous("comparing two lifetimes")
    slopes = race_terms(source, first, second, signs)
    if not any(
        c for slope in race_terms(source, first, second, {-1, 0, 1} - set(signs)) for c in slope.values()
    ):
        return sympy.S.One
    families, exponents = zip(*(law._power_form() for law in laws), strict=True)
    if len(set(families)) > 1:
        return _race_integral(laws, slopes)
    # Each survival function is a power of one w, and ∫ w^a d(-w^b) = b / (a + b).
    return sympy.Add(
        *(
            to_sympy(c) * sympy.cancel(own / (_dot(powers, exponents) + own))
            for slope, own in zip(slopes, exponents, strict=True)
            for powers, c in slope.items()
            if c
        )
    )


def are_independent(source: Source, first: sympy.Expr, second: sympy.Expr) -> bool:
    return all(
        _polynomial(source, a, b) == _polynomial(source, a, None) * _polynomial(source, None, b)
        for a, b in ((first, second), (second, first))
    )


def _diverges(laws: Sequence[Distribution], terms: Terms) -> bool:
    """Each term is the chance of something that implies the event, so one that diverges is enough."""
    if any(law._tail_index is None for law in laws):
        return False

    def decay(powers: Powers) -> sympy.Expr:
        return sympy.Add(*(n * law._tail_index for n, law in zip(powers, laws, strict=True) if n))

    return any(
        (decay(late) - 1).is_extended_nonpositive or (decay(early) + decay(late) - 2).is_extended_nonpositive
        for early, late in terms
    )


def _constant_hazard(law: Distribution) -> sympy.Expr | None:
    """The rate of an exponential distribution, however it was given."""
    survival = law.survival(t)
    rate = -survival.exp / t if isinstance(survival, sympy.exp) else t
    return None if rate.has(t) else rate


def product_moment(source: Source, first: sympy.Expr, second: sympy.Expr) -> sympy.Expr:
    """E[A B] = ∫∫ P(A > s, B > t), with the half s > t folded onto the other."""
    laws = list(source.uses)
    terms = _terms(_polynomial(source, first, second) + _polynomial(source, second, first))
    if any(not any(late) for _, late in terms):
        raise SymsigError("the systems of this table may never fail, so they have no product moment")
    rates = [_constant_hazard(law) for law in laws]
    if None not in rates:
        return sympy.Add(
            *(to_sympy(c) / _dot(b, rates) / (_dot(a, rates) + _dot(b, rates)) for (a, b), c in terms.items())
        )
    if _diverges(laws, terms):
        return sympy.oo
    rows = (sympy.Tuple(to_sympy(c), a, b) for (a, b), c in sorted(terms.items()))
    return TriangleIntegral(sympy.Tuple(*(law.survival(t) for law in laws)), sympy.Tuple(*rows))
