"""Counting the working states of a diagram, a whole level at a time.

Each node has a table of counts with an axis for each class: its low child's table plus its high child's,
moved one place along the axis of the level's class. A count is held as limbs of 56 bits in 64, so that
NumPy can add seven levels before anything must be carried.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symsig.base.limits import check_limit
from symsig.base.progress import tracked
from symsig.counting.diagram import BEYOND_REACH, FAILS, WORKS, Diagram, Indices

Limbs = NDArray[np.uint64]  # by node, entry of its table, and limb from the least significant

_LIMB_BITS = 56
_LEVELS_BETWEEN_CARRIES = 63 - _LIMB_BITS
_CHUNK_WORDS = 1 << 16  # what is handled at once stays in the processor's cache
_WORTH_A_THREAD = 1 << 19  # words


class _Step(NamedTuple):
    """One level. ``shape`` is that of a table on the level below, and ``limbs`` the length of a count."""

    low: Indices
    high: Indices
    axis: int
    shape: tuple[int, ...]
    limbs: int
    carry: bool

    @property
    def entries(self) -> int:
        """The size of a table on this level."""
        return prod(self.shape) // self.shape[self.axis] * (self.shape[self.axis] + 1)


def _steps(diagram: Diagram, axes: Sequence[int], dimensions: int) -> Iterator[_Step]:
    """From the last level to the first."""
    shape, limbs = [1] * dimensions, 1
    largest = 1  # the product of the central binomial coefficients, which no count exceeds
    levels = zip(diagram.low[::-1], diagram.high[::-1], axes[::-1], strict=True)
    for done, (low, high, axis) in enumerate(levels):
        carry = done % _LEVELS_BETWEEN_CARRIES == 0 and largest.bit_length() > _LIMB_BITS
        if carry:
            limbs = -(-largest.bit_length() // _LIMB_BITS)
        yield _Step(low, high, axis, tuple(shape), limbs, carry)
        largest = largest * shape[axis] // ((shape[axis] + 1) // 2)
        shape[axis] += 1


class _Arena:
    """One allocation for the whole sweep. Levels take its two ends in turn."""

    def __init__(self, steps: Sequence[_Step]) -> None:
        below = words = 2
        for step in steps:
            here = len(step.low) * step.entries
            words = max(words, (below + max(below, here)) * step.limbs)
            below = here
        check_limit("memory_bytes", 8 * words, "the memory for counting states", BEYOND_REACH)
        self.words, self.at_start = np.empty(words, np.uint64), False

    def take(self, *shape: int) -> Limbs:
        self.at_start = not self.at_start
        return (self.words[: prod(shape)] if self.at_start else self.words[-prod(shape) :]).reshape(shape)


def _carry(counts: Limbs, nodes: slice) -> None:
    """The top limb of a count has nothing to carry, so all the counts can be treated as one long number."""
    words, length = counts[nodes].reshape(-1), counts.shape[-1] * (_CHUNK_WORDS // counts.shape[-1] + 1)
    for start in range(0, len(words), length):
        chunk = words[start : start + length]
        carried = chunk >> _LIMB_BITS
        chunk &= (1 << _LIMB_BITS) - 1
        chunk[1:] += carried[:-1]


def _add_children(below: Limbs, step: _Step, counts: Limbs, nodes: slice) -> None:
    before = prod(step.shape[: step.axis])
    shift = prod(step.shape[step.axis + 1 :]) * step.limbs
    below, out = below.reshape(len(below), before, -1), counts.reshape(len(counts), before, -1)[nodes]
    lows, highs = step.low[nodes], step.high[nodes]
    together = _CHUNK_WORDS // counts[0].size
    # Small tables are gathered, many at a time. A large one is read where it lies.
    chunks = (
        [slice(i, i + together) for i in range(0, len(out), together)] if together > 8 else range(len(out))
    )
    with np.errstate():  # restores the size of the buffer
        np.setbufsize(16)  # or NumPy copies short rows to a buffer to add them
        for chunk in chunks:
            low, high, target = below[lows[chunk]], below[highs[chunk]], out[chunk]
            target[..., :shift] = low[..., :shift]
            np.add(low[..., shift:], high[..., :-shift], out=target[..., shift:-shift])
            target[..., -shift:] = high[..., -shift:]


def _for_all_nodes(work: Callable[[slice], None], counts: Limbs, first: int, helper: Executor) -> None:
    """NumPy releases the interpreter's lock, so a second thread can take half of a large level."""
    if counts.size < _WORTH_A_THREAD or os.cpu_count() == 1:
        work(slice(first, None))
        return
    middle = (first + len(counts)) // 2
    other_half = helper.submit(work, slice(first, middle))
    work(slice(middle, None))
    other_half.result()


def _levels_needing_works(diagram: Diagram) -> int:
    """How many levels, from the last, lie below an edge to WORKS. Only they need its table."""
    if diagram.root == WORKS:
        return len(diagram.low)
    for level, sides in enumerate(zip(diagram.low, diagram.high, strict=True), 1):
        if any(WORKS in side[WORKS + 1 :] for side in sides):
            return len(diagram.low) - level
    return 0


def _integers(table: Limbs) -> NDArray[np.object_]:
    total = table[:, -1].astype(object)
    for limb in table.T[-2::-1]:
        total = (total << _LIMB_BITS) + limb.astype(object)
    return total


def count_diagram(diagram: Diagram, level_classes: Sequence[int], classes: int) -> NDArray[np.object_]:
    """Python ints: entry (l_1, ..., l_K) counts the paths to WORKS with l_k high edges on levels of class k.

    The axis of class k has one more place than the class has levels.
    """
    sizes = np.bincount(np.asarray(level_classes, np.intp), minlength=classes) + 1
    by_size = np.argsort(sizes)  # the longest axis last, for NumPy's inner loop
    axes = np.argsort(by_size)
    steps = list(_steps(diagram, axes[list(level_classes)].tolist(), classes))
    arena = _Arena(steps)
    counts = arena.take(2, 1, 1)
    counts[:, 0, 0] = 0, 1
    first, needing_works = WORKS, _levels_needing_works(diagram)
    with ThreadPoolExecutor(1) as helper:
        for done, step in enumerate(tracked(steps, "counting")):
            if step.limbs > counts.shape[-1]:
                longer = arena.take(*counts.shape[:2], step.limbs)
                longer[..., :-1], longer[..., -1] = counts, 0
                counts = longer
            if step.carry:
                _for_all_nodes(partial(_carry, counts), counts, first, helper)
            below, counts = counts, arena.take(len(step.low), step.entries, step.limbs)
            counts[FAILS], first = 0, WORKS if done < needing_works else WORKS + 1
            _for_all_nodes(partial(_add_children, below, step, counts), counts, first, helper)
    return _integers(counts[diagram.root]).reshape(sizes[by_size]).transpose(axes)
