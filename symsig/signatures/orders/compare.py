"""Stochastic orders between systems, and ageing, decided exactly."""

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq_poly

from symsig.base.errors import SymsigError
from symsig.base.progress import tracked
from symsig.signatures.orders.comparison import Comparison
from symsig.signatures.orders.criteria import diagonal_of, numeric_signature, order_named, rational_signature
from symsig.signatures.orders.irrational import comparison_of
from symsig.signatures.orders.roots import sign_pattern
from symsig.signatures.orders.types import Dominance, common_tables, needs_tables


def on_common_footing(
    values: Sequence[Any], places: Sequence[str], order: str
) -> tuple[Callable[[str, tuple[Any, Any]], Comparison], list[Any]]:
    """The kind of comparison that these systems need, and their signatures extended to one size."""
    order_named(order)
    if needs_tables(values):
        if order != "st":
            raise SymsigError(
                f"survival signatures are compared only in the order 'st', not {order!r}; "
                "to take all components as alike, compare ss.signature of each system"
            )
        return Dominance, common_tables(values, places)
    pairs = tracked(zip(values, places, strict=True), "signatures", len(values))
    signatures = [numeric_signature(value, place) for value, place in pairs]
    n = max(map(len, signatures))
    return comparison_of, [s if len(s) == n else s.extend(n) for s in signatures]


def compare(a: Any, b: Any, order: str = "st") -> Comparison:
    """Decide whether the lifetimes of two systems are ordered for every continuous distribution F.

    ``a`` and ``b`` are systems, signatures or probability vectors, of any sizes. ``order`` is the usual
    stochastic (``"st"``), hazard rate (``"hr"``), reversed hazard rate (``"rh"``) or likelihood ratio
    (``"lr"``) order. Ordered signatures are sufficient; where they are not ordered, the sign of a
    polynomial on (0, 1) decides, by exact root isolation. Irrational entries are enclosed between
    rationals, and an error says so if that does not settle the sign.

    >>> ss.compare(["1/5", "3/10", "1/2", 0, 0], [0, "7/10", "1/5", "1/10", 0])
    T_a ≤st T_b for every continuous F. The signatures alone do not show it.
    >>> result = ss.compare(["1/4", "1/4", "1/2", 0], [0, "2/3", "1/3", 0])
    >>> result.relation, result.crossings, result.witnesses
    ('incomparable', (1/2), (1/3, 2/3))

    Systems of several types, or their survival signatures, are matched by the names of the types and
    compared in the order ``"st"`` by dominance, which is only sufficient. Without it the relation is
    ``"incomparable"`` if a witness is found for each side, and ``"undecided"`` if not.

    References: Kochar, Mukerjee and Samaniego (1999); Coolen and Coolen-Maturi (2012); Halisdemir (2019).
    """
    kind, (first, second) = on_common_footing([a, b], ["the first system", "the second system"], order)
    return kind(order, (first, second))


def ifr_criterion(h: fmpq_poly) -> fmpq_poly:
    """The numerator of the derivative of -x h'/h."""
    scaled_slope = fmpq_poly([0, 1]) * h.derivative()
    return scaled_slope * h.derivative() - scaled_slope.derivative() * h


def preserves_ifr(system: Any) -> bool:
    """Whether the lifetime has an increasing failure rate whenever the i.i.d. components' has.

    That is so exactly when x h'(x) / h(x) never increases on (0, 1). Types are ignored.

    >>> ss.preserves_ifr(ss.k_out_of_n(2, 3)), ss.preserves_ifr(ss.parallel(1, ss.series(2, 3)))
    (True, False)

    Reference: Samaniego (1985).
    """
    return -1 not in sign_pattern(ifr_criterion(diagonal_of(rational_signature(system, "the system")))).signs
