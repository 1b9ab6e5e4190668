"""One order of the components for several systems at once.

An order that suits one system can be exponentially bad for another, so several are tried on small budgets.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from math import inf
from typing import TypeVar

from symsig.base.errors import LimitError
from symsig.base.labels import Label
from symsig.base.limits import limits
from symsig.counting import variable_orders
from symsig.counting.gates import Leaf, Node, Weighted, all_of, postorder
from symsig.counting.joint.beam import beam_order
from symsig.counting.network import Network

Choice = TypeVar("Choice")
Built = TypeVar("Built")

_BUDGETS = (1 << 15, 1 << 19, 1 << 22)  # nodes, before the whole limit is spent on any one order
_FAVOUR = 8  # the first choice gets so many budgets
_BEAMS = (48, 192)
_LEADERS = 3


def _children(node: Node) -> Sequence[Node]:
    """A network has an order of its own, and in a weighted gate the heavy inputs settle most."""
    if isinstance(node.op, Weighted):
        weights = node.op.weights
        return [node.children[i] for i in sorted(range(len(weights)), key=lambda i: -weights[i])]
    if not isinstance(node.op, Network):
        return node.children
    from symsig.counting.frontier.diagram import input_order

    if "input order" not in node.cache:
        node.cache["input order"] = input_order(node.op)
    return [node.children[i] for i in node.cache["input order"]]


def _walk(root: Node, following: Sequence[Label] = ()) -> list[Label]:
    """The labels depth first, entering first the children whose labels come early in ``following``."""
    place = {label: index for index, label in enumerate(following)}
    centre: dict[Node, float] = {}
    for node in postorder(root):
        if isinstance(node.op, Leaf):
            centre[node] = place.get(node.op.label, inf)
        else:
            known = [centre[child] for child in node.children if centre[child] < inf]
            centre[node] = sum(known) / len(known) if known else inf
    nodes = postorder(root, lambda node: sorted(_children(node), key=centre.__getitem__))
    return [node.op.label for node in nodes if isinstance(node.op, Leaf)]


def _woven(order: Sequence[Label], other: Sequence[Label]) -> list[Label]:
    """``order``, with each new label of ``other`` just before the next one that they have in common."""
    before: dict[Label, list[Label]] = {label: [] for label in order}
    waiting: list[Label] = []
    for label in other:
        if label in before:
            before[label], waiting = waiting, []
        else:
            waiting.append(label)
    return [label for known in order for label in (*before[known], known)] + waiting


def candidate_orders(roots: Sequence[Node]) -> Iterator[tuple[Label, ...]]:
    """The most promising first: a search, one system with the others woven in, the rules for one graph."""
    for width in _BEAMS:
        if searched := beam_order(roots, width):
            yield from (tuple(searched), tuple(searched[::-1]))
    for leader in range(min(len(roots), _LEADERS)):
        for follow in (True, False):
            order = _walk(roots[leader])
            for root in (*roots[leader + 1 :], *roots[:leader]):
                order = _woven(order, _walk(root, order if follow else ()))
            yield tuple(order)
    together = all_of(roots)
    yield from map(tuple, variable_orders.candidate_orders(together, variable_orders.shapes(together)))


def cheapest(choices: Iterable[Choice], build: Callable[[Choice], tuple[int, Built]], trial: int) -> Built:
    """What ``build`` makes at the least cost. The search ends once it has cost as much as that would.

    ``trial`` is the cost of one attempt on the smallest budget.
    """
    best: tuple[int, Built] | None = None
    spent = 0
    for budget in (budget for budget in _BUDGETS if budget < limits.diagram_nodes):
        fitted: dict[Choice, bool] = {}
        for choice in choices:
            if choice in fitted:
                continue
            allowed = min(budget * (1 if fitted else _FAVOUR), limits.diagram_nodes)
            fitted[choice] = False
            with suppress(LimitError), limits.using(diagram_nodes=allowed):
                built, fitted[choice] = build(choice), True
                best = built if best is None or built[0] < best[0] else best
            spent += trial * budget // _BUDGETS[0]
            if best and best[0] < spent:
                return best[1]
        choices = [choice for choice, fits in fitted.items() if not fits]
        if best and best[0] < trial * (budget >> 6):  # the next budget would not pay
            break
    return (best or build(next(iter(choices))))[1]
