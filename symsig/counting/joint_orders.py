"""One order of the components for several systems at once.

An order that suits one system can be exponentially bad for another, so several are tried on small budgets.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf
from typing import TypeVar

from symsig.base.errors import LimitError
from symsig.base.labels import Label
from symsig.base.limits import limits
from symsig.counting.bdd import gate_diagram
from symsig.counting.gates import Leaf, Node, Weighted, postorder
from symsig.counting.network import Network

Choice = TypeVar("Choice")
Built = TypeVar("Built")

_BUDGETS = (1 << 15, 1 << 19, 1 << 22)  # nodes, before the whole limit is spent on any one order
_LEADERS = 3


def _children(node: Node) -> Sequence[Node]:
    """A network and a weighted gate have an order of their own."""
    if not isinstance(node.op, Network | Weighted):
        return node.children
    if "sweep order" not in node.cache:
        node.cache["sweep order"] = gate_diagram(node).inputs
    return [node.children[i] for i in node.cache["sweep order"]]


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
    """Each has one system lead, with the others woven in."""
    for leader in range(min(len(roots), _LEADERS)):
        for follow in (True, False):
            order = _walk(roots[leader])
            for root in (*roots[leader + 1 :], *roots[:leader]):
                order = _woven(order, _walk(root, order if follow else ()))
            yield tuple(order)


def cheapest(choices: Iterable[Choice], build: Callable[[Choice], tuple[int, Built]], enough: int) -> Built:
    """What ``build`` makes at the least cost, or the first thing that it makes at a cost below ``enough``."""
    distinct = list(dict.fromkeys(choices))
    budgets = [budget for budget in _BUDGETS if budget < limits.diagram_nodes] if len(distinct) > 1 else []
    best: tuple[int, Built] | None = None
    for budget in budgets:
        for choice in tuple(distinct):
            try:
                with limits.using(diagram_nodes=budget):
                    built = build(choice)
            except LimitError:
                continue
            distinct.remove(choice)
            best = built if best is None or built[0] < best[0] else best
            if best[0] < enough:
                return best[1]
        # Look further only while the search is cheap beside the work that it may save.
        if best is not None and best[0] < enough * (budget >> 6):
            break
    return (best or build(distinct[0]))[1]
