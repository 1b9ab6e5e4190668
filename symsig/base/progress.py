"""A progress bar that appears only when work is slow and a person is watching."""

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

Item = TypeVar("Item")

QUIET_SECONDS = 2.0


def _watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def tracked(items: Iterable[Item], doing: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items; once that has taken two seconds, show a bar on a terminal or in a notebook."""
    if total is None and isinstance(items, Sized):
        total = len(items)
    remaining = iter(items)
    deadline = time.monotonic() + QUIET_SECONDS
    for done, item in enumerate(remaining, 1):
        yield item
        if time.monotonic() > deadline:
            if done != total and _watched():
                from tqdm import tqdm

                remaining = iter(tqdm(remaining, doing, total, leave=False, initial=done))
            break
    yield from remaining
