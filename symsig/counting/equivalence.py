"""Whether two graphs of gates are the same Boolean function."""

from symsig.counting.bdd import with_function
from symsig.counting.gates import Node, all_of, any_of, labels_of, negation


def equivalent(a: Node, b: Node) -> bool:
    if a is b:
        return True
    differ = any_of([all_of([a, negation(b)]), all_of([b, negation(a)])])
    return not with_function(differ, labels_of(differ), lambda function: function.satisfiable())
