"""A progress bar that appears only when work is slow and a person is watching.

Stages nest, and the two seconds count from the start of the outermost, so many short steps show it too.
"""

import shutil
import sys
import threading
from collections.abc import Generator, Iterable, Iterator, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")

QUIET_SECONDS = 2.0
REDRAW_SECONDS = 0.2
_WORTH_NAMING = 0.5  # seconds that a stage must have lasted


@dataclass(eq=False)
class _Stage:
    doing: str
    total: int | None
    started: float
    done: int = 0


class _Line(threading.local):
    """The stages under way in this thread, the outermost first, and the line that shows one of them."""

    def __init__(self) -> None:
        self.stages: list[_Stage] = []
        self.due, self.width = 0.0, 0

    def write(self, text: str) -> None:
        print(f"\r{text:{self.width}}\r", end="", file=sys.stderr, flush=True)
        self.width = len(text)


_line = _Line()


def _watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def tick() -> None:
    """Redraw the bar if that is due. For long work that is not a loop."""
    if not _line.stages or (now := monotonic()) < _line.due:
        return
    from tqdm import tqdm

    lasting = [stage for stage in _line.stages if now - stage.started > _WORTH_NAMING]
    shown = (lasting or _line.stages)[-1]
    counted = shown.total and shown.done
    layout = "{desc}: {percentage:3.0f}%|{bar}| {n}/{total} [{elapsed}]" if counted else "{desc} [{elapsed}]"
    width, elapsed = min(shutil.get_terminal_size().columns - 1, 79), now - _line.stages[0].started
    _line.write(
        tqdm.format_meter(shown.done, shown.total, elapsed, width, shown.doing, True, bar_format=layout)
    )
    _line.due = monotonic() + REDRAW_SECONDS


@contextmanager
def stage(doing: str, total: int | None = None) -> Iterator[_Stage]:
    """A block, or a decorated function, whose steps count as one piece of work."""
    current, stages = _Stage(doing, total, monotonic()), _line.stages
    if not stages:
        if not _watched():
            yield current
            return
        _line.due = current.started + QUIET_SECONDS
    stages.append(current)
    try:
        tick()
        yield current
    finally:
        if current in stages:  # with any inner stage that an exception has left open
            del stages[stages.index(current) :]
        if not stages and _line.width:
            _line.write("")


def tracked(items: Iterable[Item], doing: str, total: int | None = None) -> Generator[Item, None, None]:
    """The items, as a stage whose bar counts them."""
    if not _watched():
        yield from items
        return
    with stage(doing, len(items) if total is None and isinstance(items, Sized) else total) as current:
        for item in items:
            yield item
            current.done += 1
            tick()
