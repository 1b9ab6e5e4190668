"""Lower and upper survival signatures: an imprecise structure function, or a partly known Φ."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

import sympy

from symsig.base.errors import SymsigError, shown
from symsig.base.labels import Label
from symsig.signatures.survival.counts import counts_of_values
from symsig.signatures.survival.input import (
    first_excess,
    named_sizes,
    probability_range,
    summed_over_states,
    typed_components,
)
from symsig.signatures.survival.monotone import monotone_bounds
from symsig.signatures.survival.signature import SurvivalSignature, survival_signature
from symsig.signatures.survival.table import Entry, SurvivalTable, as_entry, entry_name
from symsig.typeset.text import plain

Exact = TypeVar("Exact", bound=SurvivalTable)


class Bounds(NamedTuple):
    """Exact bounds on a probability."""

    lower: sympy.Expr
    upper: sympy.Expr


class BoundsTable(SurvivalTable, Generic[Exact]):
    """Two exact tables of one shape, read as one whose entries are (lower, upper)."""

    _HEADER = ("lower", "upper")
    _CSV_HEADER = ("Lower", "Upper")
    _lower: Exact
    _upper: Exact

    @property
    def lower(self) -> Exact:
        """The least that Φ can be."""
        return self._lower

    @property
    def upper(self) -> Exact:
        """The most that Φ can be."""
        return self._upper

    def _at(self, entry: Entry) -> Bounds:
        return Bounds(self._lower._at(entry), self._upper._at(entry))

    def _nonzero(self) -> Any:
        return self._upper._nonzero()

    def _identity(self) -> Any:
        return self._lower, self._upper


class SurvivalBounds(BoundsTable[SurvivalSignature]):
    """A survival signature that is known only to lie between two others. An entry is (lower, upper).

    Each bound is a survival signature or a system.

    >>> ss.SurvivalBounds(ss.series(1, 2), ss.parallel(1, 2))[1]
    Bounds(lower=0, upper=1)

    Reference: Coolen and Coolen-Maturi, "On the structure function and survival signature for system
    reliability", Sections 2 and 3.
    """

    def __init__(self, lower: Any, upper: Any) -> None:
        lower, upper = survival_signature(lower), survival_signature(upper)
        sizes, others = (dict(zip(phi.types, phi.sizes, strict=True)) for phi in (lower, upper))
        if sizes != others:
            raise SymsigError(f"the lower bound has the sizes {sizes}, but the upper bound has {others}")
        upper = upper._fitted(sizes)
        entry = first_excess(lower._counts, upper._counts)
        if entry:
            raise SymsigError(
                f"{entry_name(entry)} has the lower bound {plain(lower[entry])} "
                f"above the upper bound {plain(upper[entry])}"
            )
        self._hold(lower, upper)

    def _hold(self, lower: SurvivalSignature, upper: SurvivalSignature) -> None:
        self._lower, self._upper, self._types, self._shape = lower, upper, lower.types, lower.shape

    @staticmethod
    def _between(lower: SurvivalSignature, upper: SurvivalSignature) -> "SurvivalBounds":
        bounds = object.__new__(SurvivalBounds)
        bounds._hold(lower, upper)
        return bounds

    @staticmethod
    def from_entries(known: Mapping[Any, Any], sizes: Any) -> "SurvivalBounds":
        """The tightest bounds that monotonicity gives from some entries, each a number or a pair of bounds.

        ``sizes`` is the number of components of each type, as a mapping or a list. Unless they are given,
        Φ is 0 with no component working and 1 with all of them.

        >>> bounds = ss.SurvivalBounds.from_entries({(1, 2): "1/9", (2, 3): "2/3"}, {"a": 3, "b": 3})
        >>> bounds[2, 2]
        Bounds(lower=1/9, upper=2/3)
        """
        if not isinstance(known, Mapping):
            raise SymsigError(f"the known entries must map counts to values, not be {shown(known)}")
        named = named_sizes(sizes)
        names, top = tuple(named), tuple(named.values())
        entries = {as_entry(key, names, top): value for key, value in known.items()}
        if len(entries) < len(known):
            raise SymsigError("an entry is given twice, as a number and as a tuple")
        tables = monotone_bounds([m + 1 for m in top], {(0,) * len(top): 0, top: 1} | entries)
        return SurvivalBounds._between(
            *(SurvivalSignature._from_counts(counts_of_values(table), names) for table in tables)
        )

    @staticmethod
    def from_function(function: Callable[[frozenset[Label]], Any], types: Any) -> "SurvivalBounds":
        """From an imprecise structure function: the set of working components ↦ (lower, upper).

        ``types`` maps each type to its components, or lists the components of a single type.

        >>> ss.SurvivalBounds.from_function(lambda up: (0.8, 0.9) if 1 in up else 0, [1, 2])[1]
        Bounds(lower=2/5, upper=9/20)
        """
        groups = typed_components(types)
        tables = summed_over_states(function, [*groups.values()], probability_range)
        return SurvivalBounds._between(
            *(SurvivalSignature._from_counts(counts, tuple(groups))._checked() for counts in tables)
        )

    def extend(self, sizes: int | Sequence[int] | Mapping[Label, int]) -> "SurvivalBounds":
        """Both bounds extended, as by ``SurvivalSignature.extend``."""
        return self._between(self._lower.extend(sizes), self._upper.extend(sizes))

    def merge(self, groups: Mapping[Label, Iterable[Label]] | None = None) -> "SurvivalBounds":
        """Both bounds with types merged, as by ``SurvivalSignature.merge``."""
        return self._between(self._lower.merge(groups), self._upper.merge(groups))

    def _dual(self) -> "SurvivalBounds":
        return self._between(self._upper._dual(), self._lower._dual())

    def _to_data(self) -> dict[str, Any]:
        lower, upper = self._lower._values().tolist(), self._upper._values().tolist()
        return {"types": list(self.types), "lower": lower, "upper": upper}

    @staticmethod
    def _from_data(data: Mapping[str, Any]) -> "SurvivalBounds":
        return SurvivalBounds(
            *(SurvivalSignature(data.get(end), data.get("types")) for end in Bounds._fields)
        )


def on_both_bounds(operation: Callable[[list[Any]], SurvivalSignature], values: Sequence[Any]) -> Any:
    """A monotone operation on survival signatures, which gives bounds if any of the values is bounds."""
    if not any(isinstance(value, SurvivalBounds) for value in values):
        return operation([survival_signature(value) for value in values])
    pairs = [
        (v.lower, v.upper) if isinstance(v, SurvivalBounds) else (survival_signature(v),) * 2 for v in values
    ]
    return SurvivalBounds._between(*(operation(list(ends)) for ends in zip(*pairs, strict=True)))
