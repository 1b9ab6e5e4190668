"""The probability of an event about several systems at several times, in any commutative ring.

A component that is seen at d times gets d adjacent variables: it works at the j-th time if the first j hold.
A module that no system looks into is a component like any other, so only what ties the systems together
enters the diagram.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from symsig.base.labels import Label
from symsig.base.progress import tracked
from symsig.counting.bdd import logic_diagram
from symsig.counting.diagram import Diagram
from symsig.counting.evaluate import module_weight, part_values, unit_weights
from symsig.counting.gates import Node, Weighted, all_of, labels_of, leaf, substituted
from symsig.counting.joint_orders import candidate_orders, cheapest
from symsig.counting.modules import Plan, plan_of


class Sighting(NamedTuple):
    """A system at a time. Times are numbered in increasing order."""

    system: int
    time: int


class _Level(NamedTuple):
    """``targets[j]`` is where each node leads when the part lasts through just the first j of its times."""

    part: int
    times: list[int]
    targets: list[list[int]]


def _levels(diagram: Diagram, order: Sequence[Any], times: Mapping[Any, list[int]]) -> list[_Level]:
    levels, start = [], 0
    for part in order:
        end = start + len(times[part])
        nodes = [np.arange(len(diagram.low[start]))]
        for low, high in zip(diagram.low[start:end], diagram.high[start:end], strict=True):
            nodes = [*(low[each] for each in nodes), high[nodes[-1]]]
        levels.append(_Level(part, times[part], [each.tolist() for each in nodes]))
        start = end
    return levels


def _compiled(logics: Sequence[Node], event: Node, sightings: Sequence[Sighting]) -> tuple[list[_Level], int]:
    times: dict[Any, list[int]] = {}
    for system, time in sorted(sightings, key=lambda sighting: sighting.time):
        for part in labels_of(logics[system]):
            if time not in times.setdefault(part, []):
                times[part].append(time)

    def lasting(part: Label, time: int) -> Node:
        return all_of(leaf(f"{part} {each}") for each in times[part] if each <= time)

    def seen(system: int, time: int) -> Node:
        return substituted(logics[system], {part: lasting(part, time) for part in labels_of(logics[system])})

    root = substituted(event, {index: seen(*sighting) for index, sighting in enumerate(sightings)})

    def build(order: Sequence[Label]) -> tuple[int, tuple[Sequence[Label], Diagram]]:
        diagram = logic_diagram(root, [f"{part} {time}" for part in order for time in times[part]])
        return diagram.size, (order, diagram)

    involved = [logics[system] for system in sorted({sighting.system for sighting in sightings})]
    order, diagram = cheapest(candidate_orders(involved), build, 3_000)
    return _levels(diagram, order, times), diagram.root


def event_weight(
    roots: Sequence[Node],
    event: Node,
    sightings: Sequence[Sighting],
    survival: Sequence[Mapping[Label, Any]],
) -> Any:
    """Leaf i of the event holds if the system of ``sightings[i]`` works at its time.

    ``survival[j]`` has each component's probability of working at time j; alike ones should be one object.
    """
    # No rearrangement touches a weighted gate, so the children of the last module are the systems.
    plan = plan_of(Node(Weighted(1, (1,) * len(roots)), roots))
    inner, top = Plan(plan.labels, plan.modules[:-1]), plan.modules[-1]
    levels, root = _compiled(top.logic.children, event, sightings)
    weights = {
        time: part_values(inner, unit_weights(inner, survival[time]), module_weight, keep=True)
        for time in {sighting.time for sighting in sightings}
    }
    below: list[Any] = [0, 1]
    for part, times, targets in tracked(levels[::-1], "counting"):
        values = [below[node] for node in targets[0]]
        for time, shorter, longer in zip(times, targets, targets[1:], strict=False):
            lasts = weights[time][top.parts[part]].works
            for node, (a, b) in enumerate(zip(shorter, longer, strict=True)):
                if a != b:
                    values[node] = values[node] + lasts * (below[b] - below[a])
        below = values
    return below[root]
