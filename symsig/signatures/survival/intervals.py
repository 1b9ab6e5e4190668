"""Clopper-Pearson confidence intervals: they cover with at least the stated probability, whatever Φ is."""

from math import isqrt, lgamma
from typing import Any

import numpy as np
from numpy.typing import NDArray

_CELLS = 1 << 20


def _lower_ends(hits: NDArray[np.int64], n: int, tail: float, scale: int) -> NDArray[np.int64]:
    """The largest j with P(Binomial(n, j / scale) >= hits) <= tail, by bisection; hits >= 1."""
    # The mean is below ``hits``, so the terms fall, and are lost to rounding nine standard deviations on.
    k = hits[:, None] + np.arange(min(n, 5 * isqrt(n) + 40))
    possible, k = k <= n, np.minimum(k, n)
    first = np.array([lgamma(n + 1) - lgamma(h + 1) - lgamma(n - h + 1) for h in hits.tolist()])
    steps = np.log((n - k + 1) / k)
    steps[:, 0] = first
    log_ways = np.where(possible, np.cumsum(steps, axis=1), -np.inf)
    low, high = np.zeros_like(hits), np.array([-(-h * scale // n) for h in hits.tolist()])
    while (high - low > 1).any():
        middle = (low + high) // 2
        p = np.maximum(middle, 1)[:, None] / scale
        rare = np.exp(log_ways + k * np.log(p) + (n - k) * np.log1p(-p)).sum(axis=1) <= tail
        low, high = np.where(rare, middle, low), np.where(rare, high, middle)
    return low


def clopper_pearson(hits: NDArray[np.int64], n: int, confidence: float, scale: int) -> tuple[Any, Any]:
    """The ends of the interval for each number of hits in n trials, rounded outwards to units of 1/scale."""
    distinct, places = np.unique(np.stack([hits, n - hits]), return_inverse=True)
    ends = np.zeros_like(distinct)
    step = max(1, _CELLS // (5 * isqrt(n) + 40))
    for start in range(int(distinct[0] == 0), len(distinct), step):
        part = slice(start, start + step)
        ends[part] = _lower_ends(distinct[part], n, (1 - confidence) / 2, scale)
    lower, mirrored = ends[places].reshape(2, *hits.shape)
    return lower, scale - mirrored
