"""Whether two graphs of gates are the same Boolean function."""

from symsig.counting.gates import Node, all_of, any_of, negation
from symsig.counting.order_search import ordered_function


def equivalent(a: Node, b: Node) -> bool:
    if a is b:
        return True
    differ = any_of([all_of([a, negation(b)]), all_of([b, negation(a)])])
    return not ordered_function(differ)[0].satisfiable()
