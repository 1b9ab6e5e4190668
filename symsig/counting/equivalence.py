"""Whether two graphs of gates are the same Boolean function."""

from collections.abc import Sequence

from symsig.counting.gates import Node, Weighted, all_of, any_of, negation
from symsig.counting.order_search import ordered_function


def equivalent(a: Node, b: Node) -> bool:
    if a is b:
        return True
    differ = any_of([all_of([a, negation(b)]), all_of([b, negation(a)])])
    return not ordered_function(differ)[0].satisfiable()


def cancels(terms: Sequence[tuple[int, Node]]) -> bool:
    """Whether these multiples of gates, each gate counting 1 while it works, add up to 0 in every state."""
    weights = tuple(abs(c) for c, _ in terms)
    inputs = [gate if c > 0 else negation(gate) for c, gate in terms]
    zero = sum(-c for c, _ in terms if c < 0)  # what the inputs weigh when the sum is 0
    if not 0 < zero < sum(weights):
        return not terms
    at_least_zero, above_zero = (Node(Weighted(zero + more, weights), inputs) for more in (0, 1))
    return not ordered_function(any_of([negation(at_least_zero), above_zero]))[0].satisfiable()
