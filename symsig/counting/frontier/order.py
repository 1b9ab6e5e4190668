"""An order of the vertices that keeps the frontier narrow.

The frontier is the placed vertices that still have a neighbour to come, and the number of states grows
exponentially with its width. Breadth-first orders suit meshes, and a depth-first one suits trees; a beam
search does better on irregular graphs, and is given time in proportion to what the sweep would cost.
"""

from collections.abc import Iterator
from heapq import nsmallest
from itertools import accumulate, islice
from typing import Any, NamedTuple

from symsig.counting.frontier.graph import Core

_GROWTH = 3.0  # how many times more states one more vertex in the frontier brings, roughly
_WIDEST = 500  # keeps the estimate within a float
_MOST_MOVES = 48  # tried from one partial order; a hub offers thousands
_BEAMS = (1, 6, 36, 216, 1296)
_LEAST_TRIALS, _MOST_TRIALS = 5_000, 600_000


def widths(order: list[int], neighbours: dict[int, list[int]]) -> list[int]:
    """The width of the frontier after each vertex."""
    place = {v: index for index, v in enumerate(order)}
    change = [1] * len(order)
    for v in order:
        change[max(place[v], *(place[u] for u in neighbours[v]))] -= 1
    return list(accumulate(change))


def neighbours_of(core: Core) -> dict[int, list[int]]:
    """Those of low degree first, which makes a breadth-first walk cross a mesh from side to side."""
    around: dict[int, set[int]] = {v: set() for v in core.vertices}
    for u, v, _ in core.edges:
        around[u].add(v)
        around[v].add(u)
    return {v: sorted(others, key=lambda u: (len(around[u]), u)) for v, others in around.items()}


def _breadth_first(start: int, neighbours: dict[int, list[int]]) -> list[int]:
    order, seen = [start], {start}
    for v in order:
        order.extend(u for u in neighbours[v] if u not in seen)
        seen.update(neighbours[v])
    return order


def _branch_by_branch(walk: list[int], neighbours: dict[int, list[int]]) -> list[int]:
    """Depth first in the tree of a breadth-first walk. The largest branch goes last, when its root can
    leave the frontier, so a tree of n vertices has a width of at most log2(n)."""
    place = {v: index for index, v in enumerate(walk)}
    size = dict.fromkeys(walk, 1)
    branches: dict[int, list[int]] = {v: [] for v in walk}
    for v in reversed(walk[1:]):
        parent = min(neighbours[v], key=place.__getitem__)
        size[parent] += size[v]
        branches[parent].append(v)
    order, pending = [], walk[:1]
    while pending:
        order.append(pending.pop())
        pending += sorted(branches[order[-1]], key=size.__getitem__, reverse=True)
    return order


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class _Partial(NamedTuple):
    """The start of an order, with sets of vertices as bit masks. Better ones compare as less."""

    width: int
    fringe_size: int
    cost: float
    placed: int
    frontier: int
    fringe: int  # the neighbours still to come
    trail: Any  # (the last vertex, the trail before it)


def _extended(partial: _Partial, v: int, adjacent: list[int]) -> _Partial:
    placed = partial.placed | 1 << v
    unplaced = ~placed
    frontier = partial.frontier | 1 << v if adjacent[v] & unplaced else partial.frontier
    for u in _bits(adjacent[v] & frontier):
        if not adjacent[u] & unplaced:
            frontier ^= 1 << u
    fringe = (partial.fringe | adjacent[v]) & unplaced
    width = frontier.bit_count()
    cost = partial.cost + _GROWTH ** min(width, _WIDEST)
    return _Partial(width, fringe.bit_count(), cost, placed, frontier, fringe, (v, partial.trail))


def _beam_search(vertices: list[int], neighbours: dict[int, list[int]], beam: int) -> list[int]:
    """Keep the ``beam`` narrowest starts of each length. Ties go to the earlier of ``vertices``."""
    number = {v: index for index, v in enumerate(vertices)}
    adjacent = [sum(1 << number[u] for u in neighbours[v]) for v in vertices]
    nothing = _Partial(0, 0, 0.0, 0, 0, 0, None)
    starts = [0, *nsmallest(beam - 1, range(1, len(vertices)), key=lambda v: adjacent[v].bit_count())]
    kept = [_extended(nothing, v, adjacent) for v in starts]
    for _ in vertices[1:]:
        found: dict[int, _Partial] = {}
        for partial in kept:
            near = partial.fringe & adjacent[partial.trail[0]]
            for moves in (near, partial.fringe ^ near):
                for v in islice(_bits(moves), _MOST_MOVES // 2):
                    longer = _extended(partial, v, adjacent)
                    if longer.placed not in found or longer.cost < found[longer.placed].cost:
                        found[longer.placed] = longer
        kept = nsmallest(beam, found.values())
    order, trail = [], kept[0].trail
    while trail:
        v, trail = trail
        order.append(vertices[v])
    return order[::-1]


def vertex_order(core: Core) -> list[int]:
    neighbours, terminals = neighbours_of(core), set(core.terminals)

    def states(order: list[int]) -> float:
        """An estimate. Each of the first two terminals brings a choice of the block that holds it."""
        met = accumulate(v in terminals for v in order)
        sizes = zip(widths(order, neighbours), met, strict=True)
        return sum(_GROWTH ** min(width, _WIDEST) * 2 ** min(marks, 2) for width, marks in sizes)

    walks = [_breadth_first(v, neighbours) for v in core.terminals[:2]]
    for _ in range(2):  # from the far end of the last walk
        walks.append(_breadth_first(walks[-1][-1], neighbours))
    walk = best = min(*walks, _branch_by_branch(walks[0], neighbours), key=states)
    # A state takes longer to count in a large network: its polynomial is longer, and so are the numbers.
    trials_a_state = 0.02 + (len(core.edges) / 2000) ** 2
    density = max(1, len(core.edges) // (2 * len(walk)))  # a trial visits a vertex's neighbours
    for beam in _BEAMS:
        trials = beam * density * sum(min(width + 1, _MOST_MOVES) for width in widths(best, neighbours))
        if beam > 1 and trials > min(_LEAST_TRIALS + trials_a_state * states(best), _MOST_TRIALS):
            break
        found = _beam_search(walk, neighbours, beam)
        best = min(best, found, found[::-1], key=states)
    return best
