"""One row of the benchmark table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Case:
    """``work`` is timed in a fresh process, once symsig is imported, and raises if its answer is wrong.

    ``prepare`` runs untimed, and what it returns is passed to ``work``. ``peer`` is timed in another fresh
    process, and must return what ``work`` returns; it raises ``Unavailable`` if it is not installed.
    """

    name: str
    work: Callable[..., Any]
    seconds: float | None = None
    megabytes: int | None = None
    prepare: Callable[[], Any] | None = None
    peer: Callable[[], Any] | None = None
    peer_name: str = ""
    slow: bool = False


class Unavailable(Exception):
    """A peer or a data set is not installed."""
