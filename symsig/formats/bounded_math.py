"""SymPy operations on values from a file, refused where SymPy's own evaluation would run away."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

import sympy

from symsig.base.errors import SymsigError
from symsig.base.limits import check_limit

_LARGEST = 10**18  # of an argument that is not multiplied out: exp and sin need as many digits as it has
_ROOT_BITS = 2_000  # SymPy tries to factor what is under a root


def _bits(value: sympy.Basic) -> int:
    return sum(max(number.p.bit_length(), number.q.bit_length()) for number in value.atoms(sympy.Rational))


def _check_power(base: sympy.Expr, exponent: sympy.Expr) -> None:
    """SymPy multiplies out a power of a number, also where the number is a factor of the base."""
    factors = [factor for factor in sympy.Mul.make_args(base) if factor.is_number]
    bits = sum(map(_bits, factors)) if base not in (0, 1, -1) else 0
    for number in exponent.atoms(sympy.Rational):
        check_limit("digits", bits * (abs(number.p) // number.q) * 3 // 10, "the number of digits in a power")
        if (
            number.q > 1
            and bits * (1 if exponent.free_symbols else min(number.q, abs(number.p) * number.q)) > 10**7
        ):
            raise SymsigError("a root is of too high an order")
        if number.q > 1 and bits > _ROOT_BITS:
            raise SymsigError("a number under a root has too many digits")


def _check_arguments(function: Callable[..., Any], arguments: Sequence[Any]) -> None:
    if function is sympy.sqrt:
        _check_power(arguments[0], sympy.S.Half)
    elif function is sympy.Pow:
        _check_power(*arguments)
    if function is sympy.Pow or isinstance(function, sympy.FunctionClass):
        for argument in arguments[function is sympy.Pow :]:
            if not isinstance(argument, sympy.Expr):
                continue
            for logarithm in argument.atoms(sympy.log):  # exp(n log 2) is 2**n
                _check_power(logarithm.args[0], argument)
            constant = argument.as_independent(*argument.free_symbols, as_Add=True)[0]
            if function is not sympy.log and constant.is_number and abs(constant.evalf(3)) > _LARGEST:
                raise SymsigError("an exponent or the argument of a function is too large")


def bounded(function: Callable[..., Any], arguments: Sequence[Any], most_parts: int | None = None) -> Any:
    """``function(*arguments)``, if that is defined and small enough to work with."""
    try:
        _check_arguments(function, arguments)
        value = function(*arguments)
    except SymsigError:
        raise
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise SymsigError("the operation is not defined for these arguments") from None
    if value.is_Rational:
        check_limit("digits", _bits(value) * 3 // 10, "the number of digits in a number")
    elif value.has(sympy.nan, sympy.zoo):
        raise SymsigError("the result is not a number")
    elif most_parts and next(islice(sympy.preorder_traversal(value), most_parts, None), None) is not None:
        raise SymsigError(f"the expression has more than {most_parts} parts")
    return value
