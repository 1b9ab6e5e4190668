"""The sizes past which symsig refuses, before the time or the memory is spent."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields

from symsig.base.errors import LimitError, SymsigError, shown


@dataclass(slots=True)
class Limits:
    """The current limits. Assign to one, or change some for a block:

    >>> with ss.limits.using(terms=5):
    ...     ss.reliability_function(ss.parallel(1, 2, 3))
    Traceback (most recent call last):
    symsig.base.errors.LimitError: ...
    """

    file_bytes: int = 50_000_000
    nesting: int = 10_000
    components: int = 20_000
    table_entries: int = 5_000_000
    terms: int = 200_000
    digits: int = 100_000
    degree: int = 20_000
    diagram_nodes: int = 50_000_000
    memory_bytes: int = 3_000_000_000
    drawn_boxes: int = 2_000
    function_components: int = 22
    subset_components: int = 16

    def __setattr__(self, name: str, value: object) -> None:
        if name not in self.__slots__:
            names = ", ".join(field.name for field in fields(self))
            raise SymsigError(f"there is no limit {shown(name)}; the limits are {names}")
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if isinstance(value, bool) or not isinstance(value, int) or value < 1:
            raise SymsigError(f"the limit {name} must be a positive whole number, not {shown(value)}")
        object.__setattr__(self, name, value)

    @contextmanager
    def using(self, **values: int) -> Iterator[None]:
        """Set limits for the length of a ``with`` block."""
        before = {field.name: getattr(self, field.name) for field in fields(self)}
        try:
            for name, value in values.items():
                setattr(self, name, value)
            yield
        finally:
            for name, value in before.items():
                setattr(self, name, value)


limits = Limits()


def check_limit(name: str, size: int, what: str, instead: str = "") -> None:
    """Refuse a size past the named limit. ``what`` names the size, ``instead`` says what else to do."""
    allowed = getattr(limits, name)
    if size > allowed:
        amount = f"{size:,}" if size < 10**18 else shown(size, 15)
        advice = f"{instead}, or raise" if instead else "Raise"
        raise LimitError(
            f"{what} reaches {amount}, past the limit of {allowed:,}. {advice} ss.limits.{name}."
        )
