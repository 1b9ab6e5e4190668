"""Systems, families and sums over states that several papers use."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, permutations, product
from typing import Any

import sympy

import symsig as ss

BRIDGE = ss.from_paths([[1, 4], [2, 5], [1, 3, 5], [2, 3, 4]])
F = sympy.Function("F")

Family = dict[str, Any]  # the arguments ``over`` and ``where`` of ``ss.verify``


@cache
def coherent(n: int) -> tuple[ss.System, ...]:
    return ss.coherent_systems(n)


def each_system(size: str = "n", most: int = 4, **where: Any) -> Family:
    """``over`` and ``where`` for every coherent system of up to ``most`` components, named ``system``."""
    return {"over": {size: f"1..{most}", "system": lambda **case: coherent(case[size])}, "where": where}


def itself(system: ss.System) -> ss.System:
    return system


def of_system(function: Callable[[ss.System], Any]) -> Callable[..., Any]:
    """The function, as one that a family calls by the parameter's name."""
    return lambda system: function(system)


def subsets(labels: Any, size: int | None = None) -> Iterator[frozenset[Any]]:
    labels = tuple(labels)
    for each in range(len(labels) + 1) if size is None else [size]:
        yield from map(frozenset, combinations(labels, each))


def phi(system: ss.System, working: Any) -> sympy.Integer:
    """The structure function, as a number."""
    return sympy.Integer(int(system.works(working)))


def path_counts(system: ss.System) -> list[Any]:
    """The number of working states with 0..n working components, by trying every state."""
    return [sum(phi(system, A) for A in subsets(system.components, i)) for i in range(system.n + 1)]


def states(system: ss.System, counts: tuple[int, ...]) -> list[frozenset[Any]]:
    """The states in which so many components of each type work."""
    choices = map(subsets, system.types.values(), counts)
    return [frozenset().union(*chosen) for chosen in product(*choices)]


def fatal_failure(system: ss.System, order: tuple[Any, ...]) -> int:
    """The k at which the system fails, if its components fail in this order."""
    return next(k for k in range(1, system.n + 1) if not system.works(order[k:]))


def by_orderings(system: ss.System) -> list[Any]:
    """#{orderings in which failure i is fatal} / n!"""
    fatal = [fatal_failure(system, order) for order in permutations(system.components)]
    return [sympy.Rational(fatal.count(i), len(fatal)) for i in range(1, system.n + 1)]


def tails(signature: Any) -> list[Any]:
    """v_j = s_j + ... + s_n, for j = 1..n."""
    return [sum(signature[j:]) for j in range(len(signature))]


def each_pair(premise: Callable[[Any, Any], bool], n: int = 4) -> Family:
    """``over`` for the pairs ``a``, ``b`` of signatures of coherent systems that meet a theorem's premise."""

    def signatures() -> list[ss.Signature]:
        return list(dict.fromkeys(map(ss.signature, coherent(n))))

    return {"over": {"a": signatures, "b": lambda a: [b for b in signatures() if a != b and premise(a, b)]}}
