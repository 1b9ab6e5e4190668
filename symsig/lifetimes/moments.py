"""Integrals of a system's survival function: in closed form where the table has one, else unevaluated."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from math import inf
from typing import Any

import sympy

from symsig.lifetimes.forms import formula
from symsig.lifetimes.laws.distributions import Weibull
from symsig.lifetimes.laws.law import by_stretch
from symsig.lifetimes.life_model import LifeModel, piece_within, unwritten
from symsig.lifetimes.numerics.balls import sign_of
from symsig.lifetimes.numerics.known_integrals import closed_integral, printable
from symsig.lifetimes.numerics.rings import NoClosedForm, Ring
from symsig.lifetimes.numerics.unevaluated import guarded, held, integral, is_numeric
from symsig.typeset.symbols import t

_FEW_LAWS = 20
_READABLE_TABLE = 64  # entries, up to which an unevaluated integral shows its integrand


def _collected(value: sympy.Expr, kinks: Sequence[sympy.Expr]) -> sympy.Expr:
    """Between symbolic kinks a polynomial leaves many fractions that add up to something short."""
    small = len(value.free_symbols) <= 3 and len(value.args) <= 300
    if (
        small
        and not all(map(is_numeric, kinks))
        and not value.has(sympy.Function)
        and value.is_rational_function()
    ):
        return min(sympy.factor(value), value, key=sympy.count_ops)
    return value


def piecewise_integral(
    combine: Callable[[Ring, list[Any]], Any],
    formulas_after: Callable[[Sequence[sympy.Expr]], list[sympy.Expr]],
    kinks: Sequence[sympy.Expr] | None,
    start: sympy.Expr,
    constants: Iterable[sympy.Expr],
) -> sympy.Expr:
    """From start to ∞, stretch by stretch. ``formulas_after`` takes the kinks that are passed."""
    if kinks is None:
        raise NoClosedForm
    ends = [*kinks, sympy.oo]

    @cache
    def part(i: int, low: sympy.Expr) -> sympy.Expr:
        return closed_integral(combine, formulas_after(kinks[:i]), low, ends[i], constants, len(kinks))

    def from_stretch(i: int) -> sympy.Expr:
        return _collected(
            sympy.Add(part(i, start), *[part(j, ends[j - 1]) for j in range(i + 1, len(ends))]), kinks
        )

    if not is_numeric(start) and len(kinks) > 8:
        raise NoClosedForm
    value = by_stretch(start, kinks, from_stretch)
    return printable(sympy.piecewise_fold(value) if value.is_Add and value.has(sympy.oo) else guarded(value))


def integrand(model: LifeModel, quantity: str, time: sympy.Expr) -> sympy.Expr:
    """A curve in a form that quadrature can evaluate quickly, with no cancellation."""
    skeleton = model.skeleton
    if skeleton.entries <= _READABLE_TABLE and not (model.numeric and quantity == "pdf"):
        return formula(model, quantity, time, "sum")
    return unwritten(model, quantity, time) if model.numeric else formula(model, quantity, time, None)


def _diverges(model: LifeModel, order: sympy.Expr) -> bool:
    """Whether the tail surely is too heavy for a moment of this order. An unknown one counts as light."""

    def known(index: Any) -> Any:
        if index is None or index is sympy.oo or not is_numeric(index):
            return inf
        return Fraction(index.p, index.q) if index.is_Rational else index

    indices = [known(law._tail_index) for law in model.laws]
    if model.skeleton.system is not None and set(indices) == {inf}:
        return False
    index = model.skeleton.tail_index(indices)
    return index == 0 or (index != inf and is_numeric(order) and sign_of(order - index) >= 0)


def _require_few_shapes(model: LifeModel) -> None:
    """The table has no product of three Weibull shapes; writing hundreds of formulas to see it is slow."""
    if len(model.laws) > _FEW_LAWS and len({law.shape for law in model.laws if isinstance(law, Weibull)}) > 2:
        raise NoClosedForm


def tail_integral(model: LifeModel, order: sympy.Expr, start: sympy.Expr) -> sympy.Expr:
    """The integral of order t^(order - 1) P(T > t) from start to ∞: the moment, if start is 0."""
    if _diverges(model, order):
        return sympy.oo
    weight = order * t ** held(order - 1)
    try:
        _require_few_shapes(model)
        return piecewise_integral(
            lambda ring, values: values[0] * model.skeleton.in_ring(ring, values[1:]),
            lambda passed: [weight, *[piece_within(law, passed).survival for law in model.laws]],
            model.kinks,
            start,
            model.skeleton.constants,
        )
    except NoClosedForm:
        u = sympy.Dummy("u", positive=True) if start.has(t) else t
        return integral(weight.xreplace({t: u}) * integrand(model, "survival", u), u, start)
