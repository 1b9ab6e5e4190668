"""A system read from a fault tree, with the laws of its basic events."""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import prod
from typing import Any, Self

import sympy

from symsig.base.errors import SymsigError, shown
from symsig.base.exact import exact
from symsig.base.labels import Label, listed
from symsig.counting.gates import Node
from symsig.formats.fault_trees.event_laws import EventLaw
from symsig.structures.system import System
from symsig.typeset.symbols import t
from symsig.typeset.values import Tabulated

_MOST_TERMS = 64  # that the top event's probability is multiplied out to


class FaultTree(System):
    """The system that works while the top event has not occurred. Its components are the basic events.

    ``ss.load`` gives one for an Open-PSA file. Like any system it is equal to another with the same
    components, types and structure function, whatever the laws of its events.

    Reference: Open-PSA Model Exchange Format, https://open-psa.github.io/mef/
    """

    def __init__(
        self,
        root: Node,
        components: Iterable[Label] | None,
        types: Mapping[Label, Iterable[Label]] | None,
        top: str,
        laws: Mapping[Label, EventLaw],
    ) -> None:
        super().__init__(root, components, types)
        self._top = top
        self._laws = {label: laws[label] for label in self.components}

    @property
    def top(self) -> str:
        """The name of the top gate."""
        return self._top

    @property
    def probabilities(self) -> Mapping[Label, sympy.Expr]:
        """The probability of occurring, for each basic event that has a constant one."""
        constant = {label: law.values[0] for label, law in self._laws.items() if law.kind == "constant"}
        return Tabulated(constant, ("event", "probability"))

    @property
    def distributions(self) -> Mapping[Label, Any]:
        """The lifetime distribution of each basic event that has an exponential or a Weibull law."""
        made = {law: law.distribution() for law in set(self._laws.values())}
        known = {label: made[law] for label, law in self._laws.items() if made[law] is not None}
        return Tabulated(known, ("event", "distribution"))

    def with_types_by_law(self) -> Self:
        """The same tree with one type for each law, named after the first event that has it.

        An event whose law is unknown is a type of its own.
        """
        groups: dict[Any, list[Label]] = {}
        for label, law in self._laws.items():
            groups.setdefault(label if law.kind == "unknown" else law, []).append(label)
        return self.with_types({members[0]: members for members in groups.values()})

    def top_event_probability(self, time: Any = None) -> sympy.Expr:
        """The exact probability that the top event has occurred, for independent basic events.

        ``time`` is the mission time. Left out, the result is in ``ss.t`` if any law depends on it.
        With many different laws it is not multiplied out; ``sympy.N`` gives its digits.
        """
        from symsig.signatures.factored import factored_form
        from symsig.signatures.multilinear import reliability

        moment = t if time is None else exact(time, "the time")
        if moment.is_extended_negative or moment.is_extended_real is False:
            raise SymsigError(f"the time must be real and not negative, not {shown(time)}")
        unknown = [label for label, law in self._laws.items() if law.kind == "unknown"]
        if unknown:
            others = f" (nor for {listed(unknown[1:])})" if unknown[1:] else ""
            raise SymsigError(
                f"there is no probability for the basic event {shown(unknown[0])}{others}: "
                f"{self._laws[unknown[0]].reason}"
            )
        absent: dict[EventLaw, sympy.Expr] = {}
        for label, law in self._laws.items():
            if law not in absent:
                try:
                    absent[law] = 1 - law.probability(moment)
                except SymsigError as error:
                    raise type(error)(
                        f"basic event {shown(label)} at the time {shown(moment)}: {error}"
                    ) from None
        values = {label: absent[law] for label, law in self._laws.items()}
        uses = Counter(value for value in values.values() if not value.is_Rational)
        if prod(times + 1 for times in uses.values()) > _MOST_TERMS:
            return 1 - factored_form(self._root, values)
        return 1 - reliability(self, values)
