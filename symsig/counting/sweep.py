"""Counting the working states of a diagram, a whole level at a time."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from symsig.base.progress import tracked
from symsig.counting.diagram import Diagram


def count_diagram(diagram: Diagram, level_classes: Sequence[int], classes: int) -> NDArray[np.object_]:
    """Python ints: entry (l_1, ..., l_K) counts the paths to WORKS with l_k high edges on levels of class k.

    The axis of class k has one more place than the class has levels.
    """
    below = np.array([0, 1], object).reshape((2,) + (1,) * classes)
    levels = zip(level_classes[::-1], diagram.low[::-1], diagram.high[::-1], strict=True)
    for k, low, high in tracked(levels, "counting", len(level_classes)):
        zero = np.zeros_like(below.take([0], k + 1)[low])
        below = np.concatenate([below[low], zero], k + 1) + np.concatenate([zero, below[high]], k + 1)
    return below[diagram.root]
