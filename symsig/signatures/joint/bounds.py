"""Bounds on a joint survival signature of which only some entries are known."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from symsig.base.errors import SymsigError, shown
from symsig.signatures.joint.layout import Layout
from symsig.signatures.joint.signature import JointSurvivalSignature, directions
from symsig.signatures.joint.table import JointTable
from symsig.signatures.survival.bounds import Bounds, BoundsTable
from symsig.signatures.survival.counts import normalized
from symsig.signatures.survival.input import first_excess, probability_range
from symsig.signatures.survival.monotone import monotone_bounds
from symsig.signatures.survival.table import Entry, entry_name


class JointSurvivalBounds(JointTable, BoundsTable[JointSurvivalSignature]):
    """A joint survival signature known only to lie between two tables. An entry is (lower, upper).

    Neither ``lower`` nor ``upper`` need be the table of any systems.
    """

    def __init__(self, lower: JointSurvivalSignature, upper: JointSurvivalSignature) -> None:
        self._arrange(lower._layout, lower.working)
        self._lower, self._upper = lower, upper

    def _to_data(self) -> dict[str, Any]:
        return self._description() | {end: list(getattr(self, end)._flat_values()) for end in Bounds._fields}

    @staticmethod
    def _from_data(data: Mapping[str, Any]) -> "JointSurvivalBounds":
        lower, upper = (
            JointSurvivalSignature._from_data({**data, "values": data.get(e)}) for e in Bounds._fields
        )
        index = first_excess(lower._counts, upper._counts)
        if index:
            raise SymsigError(
                f"{entry_name(lower._layout.spread(index))} has its lower bound above its upper one"
            )
        return JointSurvivalBounds(lower, upper)


def _certainties(layout: Layout, working: tuple[bool, ...]) -> dict[Entry, int]:
    """Φ is 1 at its best corner, and 0 wherever one system is at its worst. Indices run uphill."""
    best = tuple(length - 1 for length in layout.live_shape)
    corners = {best: 1}
    for system in range(len(working)):
        corners[
            tuple(0 if system in axis.view else top for axis, top in zip(layout.live, best, strict=True))
        ] = 0
    return corners


def bounds_from_entries(known: Any, layout: Layout, working: tuple[bool, ...]) -> JointSurvivalBounds:
    if not isinstance(known, Mapping):
        raise SymsigError(f"the known entries must map counts to values, not be {shown(known)}")
    slopes = directions(layout, working)
    if 0 in slopes:
        raise SymsigError("at a common time, Φ is not monotone in what a working and a failed system share")

    def turned(index: Entry) -> Entry:
        return tuple(
            l if slope > 0 else n - 1 - l
            for l, slope, n in zip(index, slopes, layout.live_shape, strict=True)
        )

    def name(index: Entry) -> str:
        return entry_name(layout.spread(turned(index)))

    entries = {turned(layout.index(layout.entry(key))): value for key, value in known.items()}
    for index, certain in _certainties(layout, working).items():
        if certain not in probability_range(entries.get(index, certain), name(index)):
            raise SymsigError(f"{name(index)} is {certain} for all systems, not {shown(entries[index])}")
        entries[index] = certain
    downhill, scenarios = [axis for axis, slope in enumerate(slopes) if slope < 0], layout.scenarios()
    lower, upper = (
        JointSurvivalSignature._from_counts(
            normalized(np.flip(table, tuple(downhill)) * scenarios), layout, working
        )
        for table in monotone_bounds(layout.live_shape, entries, name)
    )
    return JointSurvivalBounds(lower, upper)
