"""Coolen and Coolen-Maturi, On the structure function and survival signature for system reliability.

Most of this paper describes methods without formulas. Each is carried out here and held against a count of
all the states.
"""

from typing import Any

import sympy

import symsig as ss
from paper_examples import two_types
from paper_examples.common import BRIDGE, by_orderings, each_system, itself, phi, states
from paper_examples.record import Paper, confirmed
from paper_examples.two_types import EACH_TYPED, FIGURE_1, by_definition

SUBSYSTEM = ss.system("A (B | C)").with_types({1: ["A"], 2: ["B", "C"]})
ALL_DIFFERENT = BRIDGE.with_types({k: [k] for k in BRIDGE.components})
KNOWN_ENTRIES = {(1, 2): "1/9", (2, 1): 0, (2, 3): "6/9", (3, 0): 1}


def _enclosed(bounds: ss.SurvivalBounds) -> bool:
    return all(bounds.lower[l] <= value <= bounds.upper[l] for l, value in by_definition(FIGURE_1).items())


def _replaced(label: int) -> ss.SurvivalSignature:
    (old,) = (name for name, members in FIGURE_1.types.items() if label in members)
    working = ss.survival_signature(FIGURE_1, given={label: True})
    return ss.survival_signature(FIGURE_1).replace_component(old, working)


def _with_new(label: int) -> dict[tuple[int, ...], Any]:
    """Eq. 1, with the new component as a type of its own"""
    kept = {name: [each for each in members if each != label] for name, members in FIGURE_1.types.items()}
    return by_definition(FIGURE_1.with_types(kept | {"new": [label]}))


def _chance(state: frozenset[Any], doubt: Any = sympy.S.Half) -> Any:
    """A probabilistic structure function: without component 4, a working state may still fail."""
    return phi(FIGURE_1, state) * (1 if 4 in state else 1 - doubt)


def _averaged(doubt: Any) -> dict[tuple[int, ...], Any]:
    """Eq. 1, with a probability for φ(x)"""
    groups = {l: states(FIGURE_1, l) for l in two_types.entries(FIGURE_1)}
    return {l: sum(_chance(state, doubt) for state in group) / len(group) for l, group in groups.items()}


def _imprecise(doubt: Any) -> ss.SurvivalSignature:
    """The bound that belongs to this doubt, when it is only known to lie between 1/4 and 1/2."""
    doubts = sympy.S.Half, sympy.Rational(1, 4)
    bounds = ss.SurvivalBounds.from_function(lambda up: tuple(_chance(up, d) for d in doubts), FIGURE_1.types)
    return (bounds.lower, bounds.upper)[doubts.index(doubt)]


# fmt: off
ITEMS = [
    confirmed("Eq. 1", "the survival signature", itself, survival_signature=by_definition, **EACH_TYPED),
    confirmed("Section 2", "its number of entries", lambda system: len(ss.survival_signature(system)),
              value=lambda system: sympy.prod(m + 1 for m in two_types.sizes(system)), text="Π_k (m_k + 1)",
              **EACH_TYPED),
    confirmed("Section 2", "with no two components alike", ALL_DIFFERENT, text="Φ = φ",
              survival_signature=lambda: {
                  l: phi(BRIDGE, *states(ALL_DIFFERENT, l)) for l in two_types.entries(ALL_DIFFERENT)}),
    confirmed("Eq. 2", "for dependent types", two_types.under_dependence, value=two_types.dependent_sum,
              **EACH_TYPED),
    confirmed("After Eq. 2", "for independent components", itself, survival=two_types.binomial_sum,
              **EACH_TYPED),
    confirmed("Section 2", "with one type, Φ gives the signature",
              lambda system: ss.survival_signature(system), signature=by_orderings, **each_system()),
    confirmed("Section 2", "two subsystems in series or parallel",
              lambda join: ss.modular_survival_signature(
                  join(1, 2), [ss.survival_signature(FIGURE_1), ss.survival_signature(SUBSYSTEM)]),
              survival_signature=lambda join: by_definition(join(FIGURE_1, SUBSYSTEM)),
              text="Eq. 1, for the whole system", over={"join": [ss.series, ss.parallel]}),
    confirmed("Section 2", "Φ increases in each count",
              lambda system: two_types.increases(ss.survival_signature(system)), value=True, **EACH_TYPED),
    confirmed("Section 2", "four entries bound the rest",
              lambda: _enclosed(ss.SurvivalBounds.from_entries(KNOWN_ENTRIES, [3, 3])), value=True,
              reconstructed=True),
    confirmed("Section 2", "replacing a component", _replaced, survival_signature=_with_new,
              over="label=1..6",
              reconstructed=True),
    confirmed("Table 1", "Example 1", FIGURE_1, survival_signature=two_types.TABLE_1, reconstructed=True),
    confirmed("Section 3", "a probabilistic structure function",
              lambda: ss.SurvivalSignature.from_function(_chance, FIGURE_1.types),
              survival_signature=lambda: _averaged(sympy.S.Half), text=_averaged.__doc__),
    confirmed("Section 3", "an imprecise one", _imprecise, survival_signature=_averaged,
              over={"doubt": [sympy.S.Half, sympy.Rational(1, 4)]}),
]
# fmt: on

PAPER = Paper(
    "coolen-coolen-maturi-overview",
    "F. P. A. Coolen and T. Coolen-Maturi, On the structure function and survival signature for system "
    "reliability. Safety and Reliability 36(2), 2016, 77–87.",
    ITEMS,
    [two_types.RECONSTRUCTION],
)
