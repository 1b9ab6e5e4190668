"""Changes of basis between tail signatures and polynomials (Marichal and Mathonet 2012, Eq. 9).

Each is a linear map, done by FLINT on rationals and extended to symbolic entries by linearity.
"""

from collections.abc import Callable, Sequence
from math import comb, prod
from typing import Any

import sympy
from flint import fmpq, fmpq_poly

from symsig.base.exact import binomials, to_flint, to_sympy
from symsig.base.limits import check_limit, limits


def _terms_and_degree(value: sympy.Expr) -> tuple[int, int]:
    """Bounds for the expanded expression, found without expanding it."""
    if value.is_Pow and value.exp.is_Integer:
        (inner, degree), times = _terms_and_degree(value.base), abs(int(value.exp))
        check_limit("degree", degree * times, "the degree of a symbolic entry")
        return comb(min(inner, 10**6) + times - 1, times), degree * times
    if not (value.is_Add or value.is_Mul):
        return 1, int(not value.is_Rational)
    terms, degrees = zip(*map(_terms_and_degree, value.args), strict=True)
    return (sum(terms), max(degrees)) if value.is_Add else (prod(terms), sum(degrees))


def check_expansion(value: sympy.Expr) -> None:
    terms, degree = _terms_and_degree(value)
    if terms > limits.terms:
        variables = len(value.atoms(sympy.Symbol, sympy.Function))
        check_limit("terms", min(terms, comb(degree + variables, degree)), "the size of a symbolic entry")


def tidy(value: sympy.Expr) -> sympy.Expr:
    """A symbolic entry with like terms collected. Only polynomials are expanded: quotients can explode."""
    if value.is_Rational or not value.is_polynomial():
        return value
    check_expansion(value)
    return sympy.expand(value)


def linear(
    transform: Callable[[list[fmpq]], Sequence[Any]], values: Sequence[sympy.Expr]
) -> list[sympy.Expr]:
    """Apply a linear map on rational vectors to a vector that may have symbolic entries."""
    result = [to_sympy(c) for c in transform([to_flint(v) if v.is_Rational else fmpq() for v in values])]
    for place, value in enumerate(values):
        if not value.is_Rational:
            column = transform([fmpq(int(i == place)) for i in range(len(values))])
            result = [entry + to_sympy(c) * value for entry, c in zip(result, column, strict=True)]
    return [tidy(entry) for entry in result]


def shifted(coefficients: Sequence[Any], by: int) -> list[fmpq]:
    """The coefficients of p(x + by), as many as were given."""
    result = fmpq_poly(list(coefficients))(fmpq_poly([by, 1])).coeffs()
    return result + [fmpq()] * (len(coefficients) - len(result))


def powers_from_tail(tail: Sequence[fmpq]) -> list[fmpq]:
    """The coefficients a_0..a_n of h(x)."""
    taylor = [value * ways for value, ways in zip(tail, binomials(len(tail) - 1), strict=True)]
    return shifted(taylor, -1)[::-1]


def tail_from_powers(powers: Sequence[fmpq]) -> list[fmpq]:
    """Theorem 5: reflect h, expand it about 1, and divide by the binomial coefficients."""
    taylor = shifted(powers[::-1], 1)
    return [value / ways for value, ways in zip(taylor, binomials(len(powers) - 1), strict=True)]


def extended_tail(tail: Sequence[fmpq], n: int) -> list[fmpq]:
    """The tail after adding irrelevant components, up to n in all."""
    taylor = [value * ways for value, ways in zip(tail, binomials(len(tail) - 1), strict=True)]
    raised = fmpq_poly(taylor) * fmpq_poly(binomials(n + 1 - len(tail)))
    return [raised[k] / ways for k, ways in enumerate(binomials(n))]


def differences(tail: Sequence[Any]) -> list[Any]:
    return [tail[k] - tail[k + 1] for k in range(len(tail) - 1)]
