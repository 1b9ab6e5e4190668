"""Labels of components and names of types."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from symsig.base.errors import SymsigError, shown

Label = int | str

DEFAULT_TYPE = "default"
_MOST_DIGITS = 100


def as_label(value: object, what: str = "a component's label") -> Label:
    if isinstance(value, str) and value:
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool) and abs(int(value)) < 10**_MOST_DIGITS:
        return int(value)
    raise SymsigError(f"{what} must be an int or a non-empty str, not {shown(value)}")


def as_list(values: Any, what: str) -> list[Any]:
    """The items of a collection. A string is refused, since its letters are never what is meant."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise SymsigError(f"{what} must be a list, not {shown(values)}")
    return list(values)


def in_order(values: Any, what: str) -> list[Any]:
    """As ``as_list``, where the places matter: a set has none, and a mapping would give its keys."""
    if isinstance(values, set | frozenset | Mapping):
        raise SymsigError(f"{what} must be a list, in order, not {shown(values)}")
    return as_list(values, what)


def distinct_labels(values: Any, what: str) -> tuple[Label, ...]:
    labels = [as_label(value) for value in as_list(values, what)]
    repeated = [label for label, times in Counter(labels).items() if times > 1]
    if repeated:
        raise SymsigError(f"{what} lists {listed(repeated)} more than once")
    return natural_order(labels) if isinstance(values, set | frozenset) else tuple(labels)


def _natural_key(label: Label) -> tuple[Any, ...]:
    if isinstance(label, int):
        return (0, label)
    pieces = re.split(r"([0-9]{1,18})", label)
    return (1, [int(p) if i % 2 else p.casefold() for i, p in enumerate(pieces)], label)


def natural_order(labels: Iterable[Label]) -> tuple[Label, ...]:
    """Numbers first, then names, with ``pump2`` before ``pump10``."""
    return tuple(sorted(labels, key=_natural_key))


def label_of_name(name: str) -> Label:
    """The component that a name in text means: ``3``, ``x3``, ``x_3`` and ``x_{3}`` are all 3."""
    digits = f"[0-9]{{1,{_MOST_DIGITS}}}"
    match = re.fullmatch(rf"(?:x_?)?({digits})|x_\{{({digits})\}}", name)
    return int(match[1] or match[2]) if match else name


def listed(labels: Iterable[Label], most: int = 8) -> str:
    """Labels for a message: ``1, 'A' and 12 more``."""
    every = list(labels)
    more = f" and {len(every) - most} more" if len(every) > most else ""
    return ", ".join(shown(label) for label in every[:most]) + more
