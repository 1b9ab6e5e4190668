"""Whether a user's expression is a copula. Sample points can refute that, but not prove it."""

import random
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, product
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symsig.base.errors import SymsigError, shown
from symsig.base.exact import exact
from symsig.base.labels import as_list

Point = tuple[sympy.Rational, ...]

_EVALUATIONS = 300
_TOLERANCE = 1e-13
_NEARLY_ZERO = sympy.Rational(1, 10**15)
_GRID = (_NEARLY_ZERO, *[sympy.Rational(k, 10) for k in (1, 3, 5, 7, 9, 10)])
_PARAMETER_VALUES = (sympy.Rational(1, 10), sympy.Integer(2), sympy.Rational(-1, 10), sympy.S.One)


def _boxes(n: int) -> Iterator[list[tuple[sympy.Rational, sympy.Rational]]]:
    """Cells of the grid. In many dimensions only a few sides are short: the others run from 0 to 1."""
    if n <= 2:
        yield from map(list, product(pairwise(_GRID), repeat=n))
        return
    rng, short = random.Random(0), min(n, 4)
    for _ in range(_EVALUATIONS >> short):
        chosen = rng.sample(range(n), short)
        yield [
            rng.choice(list(pairwise(_GRID))) if i in chosen else (sympy.S.Zero, sympy.S.One)
            for i in range(n)
        ]


def _fault(formula: sympy.Expr, variables: Sequence[sympy.Symbol]) -> str | None:
    n = len(variables)

    @cache
    def value(point: Point) -> float:
        number = formula.xreplace(dict(zip(variables, point, strict=True))).evalf(20, maxn=60)
        return float(number) if number.is_Number else float("nan")

    for i, u in product(range(n), (_GRID[2], _GRID[5])):
        point = tuple(u if j == i else sympy.S.One for j in range(n))
        if not abs(value(point) - u) < _TOLERANCE:
            return f"C{point} must be {u}, and is {value(point):.6g}"
        point = tuple(_NEARLY_ZERO if j == i else u for j in range(n))
        if not abs(value(point)) < _TOLERANCE:
            return f"it must tend to 0 with {variables[i]}"
    for box in _boxes(n):
        corners = product(*[[(high, 1), (low, -1)] if low else [(high, 1)] for low, high in box])
        volume = sum(
            sympy.prod(s for _, s in corner) * value(tuple(u for u, _ in corner)) for corner in corners
        )
        if not volume > -_TOLERANCE:
            sides = " × ".join(f"[{float(round(low, 3)):g}, {float(high):g}]" for low, high in box)
            return f"it gives the probability {volume:.3g} to {sides}"
    return None


def checked_copula(expression: Any, variables: Any) -> tuple[sympy.Expr, tuple[sympy.Symbol, ...]]:
    """One with parameters is accepted, since some values may suit; unless its margins fail for all tried."""
    if isinstance(expression, sympy.Lambda) and variables is None:
        expression, variables = expression.expr, expression.variables
    if not isinstance(expression, sympy.Expr):
        raise SymsigError(
            f"a copula must be a SymPy expression, not {shown(expression)}; "
            "the families are ss.Copula.fgm, ss.Copula.clayton and ss.Copula.gumbel"
        )
    names = tuple(as_list(variables, "the copula's variables, one for each component,"))
    if not names or not all(isinstance(name, sympy.Symbol) for name in names) or len(set(names)) < len(names):
        raise SymsigError(f"the copula's variables must be distinct SymPy symbols, not {shown(variables)}")
    formula = exact(expression, "the copula")
    if formula.has(AppliedUndef):
        return formula, names
    parameters = formula.free_symbols - set(names)
    faults = []
    for sample in _PARAMETER_VALUES if parameters else _PARAMETER_VALUES[:1]:
        faults.append(_fault(formula.xreplace(dict.fromkeys(parameters, sample)), names))
        if faults[-1] is None or (parameters and "probability" in faults[-1]):
            return formula, names
    tried = f"with {', '.join(sorted(map(str, parameters)))} = {_PARAMETER_VALUES[0]}, " if parameters else ""
    raise SymsigError(f"{shown(expression)} is not a copula: {tried}{faults[0]}")
