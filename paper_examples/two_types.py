"""Figure 1, Table 1 and the equations for several types, which Coolen and Coolen-Maturi's papers share."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from sympy import Rational, binomial, prod

import symsig as ss
from paper_examples.common import BRIDGE, Family, phi, states

# Within each type the components are listed from left to right, as in the 2012 paper's state vectors.
FIGURE_1 = ss.from_paths([[1, 2, 5], [1, 3, 6], [1, 2, 4, 6], [1, 3, 4, 5]]).with_types(
    {1: [1, 2, 5], 2: [3, 4, 6]}
)
RECONSTRUCTION = (
    "Figure 1: minimal path sets {1, 2, 5}, {1, 3, 6}, {1, 2, 4, 6} and {1, 3, 4, 5}, with components 1, 2 "
    "and 5 of type 1 and the others of type 2."
)
TABLE_1 = """
0  0  0    2  0  0
0  1  0    2  1  0
0  2  0    2  2  4/9
0  3  0    2  3  6/9
1  0  0    3  0  1
1  1  0    3  1  1
1  2  1/9  3  2  1
1  3  3/9  3  3  1
"""
TYPED = (
    FIGURE_1,
    BRIDGE.with_types({1: [1, 2, 4], 2: [3, 5]}),
    BRIDGE.with_types({1: [1, 5], 2: [2, 4], 3: [3]}),
    ss.system("x1 (x2 | x3)").with_types({1: [1, 2], 2: [3]}),
)
EACH_TYPED: Family = {"over": {"system": TYPED}}


def sizes(system: ss.System) -> list[int]:
    return [len(members) for members in system.types.values()]


def entries(system: ss.System) -> Iterator[tuple[int, ...]]:
    return product(*(range(m + 1) for m in sizes(system)))


def by_definition(system: ss.System) -> dict[tuple[int, ...], Any]:
    """Φ(l_1, ..., l_K) = Π_k C(m_k, l_k)^{−1} × Σ_{x ∈ S_{l_1, ..., l_K}} φ(x)"""
    return {
        l: sum(phi(system, state) for state in states(system, l)) / prod(map(binomial, sizes(system), l))
        for l in entries(system)
    }


def _unreliability(k: Any) -> Any:
    return ss.lifetime(ss.series(1).with_types({k: [1]})).cdf(form="F")


def count_probability(system: ss.System, l: tuple[int, ...]) -> Any:
    """Π_k C(m_k, l_k) F_k(t)^{m_k − l_k} (1 − F_k(t))^{l_k}"""
    laws = map(_unreliability, system.types)
    return prod(
        binomial(m, l_k) * F_k ** (m - l_k) * (1 - F_k) ** l_k
        for m, l_k, F_k in zip(sizes(system), l, laws, strict=True)
    )


def binomial_sum(system: ss.System) -> Any:
    """Σ_l Φ(l_1, ..., l_K) Π_k C(m_k, l_k) F_k(t)^{m_k − l_k} (1 − F_k(t))^{l_k}"""
    return sum(value * count_probability(system, l) for l, value in ss.survival_signature(system).items())


def dependent_law(system: ss.System) -> dict[tuple[int, ...], Any]:
    """A law of the counts under which the types are not independent."""
    weights = {l: 1 + max(l) ** 2 for l in entries(system)}
    return {l: Rational(weight, sum(weights.values())) for l, weight in weights.items()}


def dependent_sum(system: ss.System) -> Any:
    """Σ_l Φ(l_1, ..., l_K) P(C_t^1 = l_1, ..., C_t^K = l_K)"""
    table = by_definition(system)
    return sum(table[l] * chance for l, chance in dependent_law(system).items())


def under_dependence(system: ss.System) -> Any:
    return ss.survival_probability(system, dependent_law(system))


def increases(table: Any) -> bool:
    """Whether no entry exceeds one that has one more working component."""
    values = dict(table.items())
    return all(
        value <= values.get((*l[:k], l[k] + 1, *l[k + 1 :]), value)
        for l, value in values.items()
        for k in range(len(l))
    )
