"""The functions F and F̄ that stand for a distribution which is not given."""

from typing import Any

from sympy.core.function import UndefinedFunction

from symsig.base.labels import DEFAULT_TYPE, Label
from symsig.typeset.escape import name_latex


def _latex(self: Any, printer: Any, exp: str | None = None) -> str:
    """A type's name is a user's text, and is never read as LaTeX."""
    stem, _, subscript = self.name.partition("_")
    name = (r"\bar{F}" if stem == "F̄" else stem) + (f"_{{{name_latex(subscript)}}}" if subscript else "")
    power = f"^{{{exp}}}" if exp else ""
    return rf"{name}{power}{{\left({printer._print(self.args[0])} \right)}}"


def _function(stem: str, subscript: Label) -> Any:
    name = stem if subscript == DEFAULT_TYPE else f"{stem}_{subscript}"
    return UndefinedFunction(name, __dict__={"_latex": _latex})


def cdf_function(name: Label = DEFAULT_TYPE) -> Any:
    """``Function("F")``, or ``Function("F_a")`` for the type a.

    >>> cdf_function("a")(ss.t) == sympy.Function("F_a")(ss.t)
    True
    """
    return _function("F", name)


def survival_function(name: Label = DEFAULT_TYPE) -> Any:
    r"""``Function("F̄")``, or ``Function("F̄_a")`` for the type a.

    >>> print(sympy.latex(survival_function("a")(ss.t) ** 2))
    \bar{F}_{a}^{2}{\left(t \right)}
    """
    return _function("F̄", name)
