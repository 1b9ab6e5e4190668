"""Stochastic orders between systems, and ageing, decided exactly."""

from typing import Any

from flint import fmpq_poly

from symsig.signatures.orders_comparison import Comparison
from symsig.signatures.orders_criteria import diagonal_of, order_named, rational_signature
from symsig.signatures.roots import sign_pattern


def compare(a: Any, b: Any, order: str = "st") -> Comparison:
    """Decide whether the lifetimes of two systems are ordered for every continuous distribution F.

    ``a`` and ``b`` are systems, signatures or probability vectors, of any sizes. ``order`` is the usual
    stochastic (``"st"``), hazard rate (``"hr"``), reversed hazard rate (``"rh"``) or likelihood ratio
    (``"lr"``) order. Ordered signatures are sufficient; where they are not ordered, the sign of a
    polynomial on (0, 1) decides, by exact root isolation.

    >>> ss.compare(["1/5", "3/10", "1/2", 0, 0], [0, "7/10", "1/5", "1/10", 0])
    T_a ≤st T_b for every continuous F. The signatures alone do not show it.
    >>> result = ss.compare(["1/4", "1/4", "1/2", 0], [0, "2/3", "1/3", 0])
    >>> result.relation, result.crossings, result.witnesses
    ('incomparable', (1/2), (1/3, 2/3))

    References: Kochar, Mukerjee and Samaniego (1999); Coolen and Coolen-Maturi (2012); Halisdemir (2019).
    """
    order_named(order)
    first, second = rational_signature(a, "the first system"), rational_signature(b, "the second system")
    n = max(first.n, second.n)
    return Comparison(order, (first.extend(n), second.extend(n)))


def preserves_ifr(system: Any) -> bool:
    """Whether the lifetime has an increasing failure rate whenever the i.i.d. components' has.

    That is so exactly when x h'(x) / h(x) never increases on (0, 1). Types are ignored.

    >>> ss.preserves_ifr(ss.k_out_of_n(2, 3)), ss.preserves_ifr(ss.parallel(1, ss.series(2, 3)))
    (True, False)

    Reference: Samaniego (1985).
    """
    h = diagonal_of(rational_signature(system, "the system"))
    scaled_slope = fmpq_poly([0, 1]) * h.derivative()
    return 1 not in sign_pattern(scaled_slope.derivative() * h - scaled_slope * h.derivative()).signs
