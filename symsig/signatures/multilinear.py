"""The reliability function h(x_1, ..., x_n) (Marichal and Mathonet 2012, Section 1)."""

from typing import Any

import sympy

from symsig.base.labels import Label, natural_order
from symsig.counting import evaluate
from symsig.counting.multilinear import Multilinear, expansion, members
from symsig.signatures.factored import factored_form
from symsig.signatures.probabilities import component_reliabilities, in_ring, multilinear_expression
from symsig.structures.system import System, require_system
from symsig.typeset.blocks import set_notation
from symsig.typeset.symbols import component_symbols
from symsig.typeset.values import Tabulated


class SetFunction(Tabulated[frozenset[Label]]):
    """Values by set of components. Any collection of labels is a key, and a set not listed has value 0."""

    def __getitem__(self, key: Any) -> Any:
        return self._values.get(frozenset(key), sympy.S.Zero)

    def __contains__(self, key: Any) -> bool:
        return frozenset(key) in self._values

    def _key_cell(self, key: Any) -> Any:
        return set_notation(natural_order(key))


def expanded(system: System) -> Multilinear:
    """Variable i is ``system.components[i]``."""
    return expansion(require_system(system)._root, {label: i for i, label in enumerate(system.components)})


def reliability_function(system: System, factored: bool = False) -> sympy.Expr:
    """The multilinear polynomial h, in the symbols x1, x2, ..., or in the components' names.

    >>> ss.reliability_function(ss.system("x1 (x2 | x3)"))
    x1*x2 + x1*x3 - x1*x2*x3

    ``factored=True`` keeps each module together, and works at any size. A module whose formula would be
    very long stands as a function, such as ``h[30|60](x1, ...)``, that has a value once given numbers.

    >>> ss.reliability_function(ss.system("x1 (x2 | x3)"), factored=True)
    x1*(1 - (1 - x2)*(1 - x3))
    """
    symbols = component_symbols(require_system(system).components)
    if factored:
        return factored_form(system._root, symbols)
    return multilinear_expression(expanded(system), list(symbols.values()))


def mobius_coefficients(system: System) -> SetFunction:
    """The coefficients c(A) in h = Σ c(A) Π x_i, also called signed dominations. Zeros are not listed.

    >>> ss.mobius_coefficients(ss.parallel(1, 2))[1, 2]
    -1
    """
    terms = [(list(members(monomial)), c) for monomial, c in expanded(system).terms.items()]
    terms.sort(key=lambda term: (len(term[0]), term[0]))
    values = {frozenset(system.components[i] for i in places): sympy.Integer(c) for places, c in terms}
    return SetFunction(values, ("set", "coefficient"))


def reliability(system: System, p: Any) -> sympy.Expr:
    """The probability that the system works, when its independent components work with probabilities p.

    ``p`` is one value for all, a list in the components' order, or a mapping by component or by type.

    >>> ss.reliability(ss.parallel(1, 2), [0.9, "1/2"])
    19/20
    """
    elements, back = in_ring(component_reliabilities(require_system(system), p))
    return back(evaluate.reliability(system._root, elements))
