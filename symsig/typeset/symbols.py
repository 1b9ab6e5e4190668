"""The symbols in results, and SymPy expressions that print as the papers print them."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy
from sympy.core.evalf import evalf_table
from sympy.core.function import AppliedUndef, UndefinedFunction

from symsig.base.labels import DEFAULT_TYPE, Label
from symsig.typeset.blocks import Equation
from symsig.typeset.characters import visible
from symsig.typeset.escape import name_latex, portable

x = sympy.Symbol("x")
t, t1, t2 = sympy.symbols("t t1 t2", positive=True)


class LabelSymbol(sympy.Symbol):
    """Equal to the plain Symbol of its name, but typeset as text, so a label is never read as LaTeX."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return type(other) in (LabelSymbol, sympy.Symbol) and (
            self._hashable_content() == other._hashable_content()  # type: ignore[attr-defined]
        )

    __hash__ = sympy.Symbol.__hash__

    def _eval_subs(self, old: Any, new: Any) -> Any:
        return new if self == old else super()._eval_subs(old, new)  # subs itself compares classes

    def _latex(self, printer: Any) -> str:
        latex = portable(name_latex(self.name))
        # An inner atom has space around it, so that two words in a product do not read as one.
        return rf"\mathinner{{{latex}}}" if latex.startswith(r"\text") else latex

    def _sympystr(self, printer: Any) -> str:
        return visible(self.name)


class AscendingSum(sympy.Add):
    """Equal to the plain Add of its terms, but printed with the lowest powers first."""

    __slots__ = ()
    func = property(lambda self: sympy.Add)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.Add) and self.args == other.args

    __hash__ = sympy.Add.__hash__

    def as_ordered_terms(self, order: Any = None, data: bool = False) -> Any:
        return super().as_ordered_terms(order, data) if order or data else ascending_terms(self)

    def _repr_latex_(self) -> str:
        """In a notebook, a long sum breaks into lines."""
        from symsig.typeset.display import notebook_formula  # which imports this module

        return notebook_formula(Equation(self))


# SymPy hashes and sorts by class name; pickle goes by __qualname__, which stays.
LabelSymbol.__name__, AscendingSum.__name__ = "Symbol", "Add"
# It looks up how to evaluate by the exact class, and is very slow for one that it does not find.
evalf_table.update({AscendingSum: evalf_table[sympy.Add], LabelSymbol: evalf_table[sympy.Symbol]})


def law_name(expression: Any) -> tuple[str, str] | None:
    """The stem and the type, for a value of F or F̄; None for anything else."""
    if not isinstance(expression, AppliedUndef) or len(expression.args) != 1:
        return None
    stem, _, subscript = expression.name.partition("_")
    return (stem, subscript or DEFAULT_TYPE) if stem in ("F", "F̄") else None


def law_latex(call: Any, printed: Callable[[Any], str], exp: str | None = None) -> str:
    """A type's name is a user's text, and is never read as LaTeX."""
    stem, _, subscript = call.name.partition("_")
    name = (r"\bar{F}" if stem == "F̄" else stem) + (f"_{{{name_latex(subscript)}}}" if subscript else "")
    return rf"{name}{f'^{{{exp}}}' if exp else ''}{{\left({printed(call.args[0])} \right)}}"


def _law_latex(self: Any, printer: Any, exp: str | None = None) -> str:
    return portable(law_latex(self, lambda _: "\0", exp and "\1")).translate(
        {0: printer._print(self.args[0]), 1: exp}  # these are portable already
    )


def _law_text(self: Any, printer: Any) -> str:
    return f"{visible(self.name)}({printer._print(self.args[0])})"


def law_function(stem: str, of_type: Label) -> Any:
    """The function F or F̄ of a type. It equals the plain ``sympy.Function`` of its name."""
    name = stem if of_type == DEFAULT_TYPE else f"{stem}_{of_type}"
    return UndefinedFunction(name, __dict__={"_latex": _law_latex, "_sympystr": _law_text})


def _base_key(base: sympy.Expr) -> tuple[Any, ...]:
    name = base.name if base.is_Symbol else ""
    stem = name.rstrip("0123456789")
    return (not name, stem, len(name), name, () if name else base.sort_key())


def _degree_key(term: sympy.Expr) -> tuple[Any, ...]:
    degree, bases = 0, []
    for factor in sympy.Mul.make_args(term):
        if not factor.is_number:
            base, exponent = factor.as_base_exp()
            power, rest = exponent.as_coeff_Mul()
            power = abs(power) if base is sympy.E else power
            degree += power
            bases.append((_base_key(base if rest == 1 else rest), -power))
    return degree, sorted(bases)


def ascending_terms(expression: sympy.Expr) -> list[sympy.Expr]:
    return sorted(sympy.Add.make_args(expression), key=_degree_key)


def ascending(expression: sympy.Expr) -> sympy.Expr:
    """The same expression, printing in ascending powers.

    >>> ascending(2 * x**5 + x - 1)
    -1 + x + 2*x**5
    """
    return AscendingSum._from_args(expression.args, True) if expression.is_Add else expression


def polynomial(coefficients: Iterable[Any], variable: sympy.Expr = x) -> sympy.Expr:
    """The polynomial with these SymPy coefficients, constant first."""
    return ascending(sympy.Add(*[c * variable**k for k, c in enumerate(coefficients) if c != 0]))


def component_symbols(components: Sequence[Label]) -> dict[Label, sympy.Symbol]:
    """``x3`` for the component 3; a named component keeps its name, quoted if a number has taken it."""
    numbered = {f"x{label}" for label in components if isinstance(label, int)}

    def name(label: Label) -> str:
        if isinstance(label, int):
            return f"x{label}"
        return f'"{label}"' if label in numbered else label

    def symbol(label: Label, name: str) -> sympy.Symbol:
        plain = re.fullmatch("[A-Za-z][0-9]*", name) and (isinstance(label, int) or name[0] not in "xt")
        return sympy.Symbol(name) if plain else LabelSymbol(name)

    return {label: symbol(label, name(label)) for label in components}
