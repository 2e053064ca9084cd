"""A mean of ratios, with a confidence interval whose ends never fall when a ratio rises."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

CONFIDENCE = 0.9  # so each end is wrong about 1 time in 20
FEWEST = 3
_FEWEST_TO_CLIP = 8
_MOST_SUBSETS = 2**12 - 1


@dataclass(frozen=True)
class Ratio:
    mean: float
    low: float | None = None  # there is no interval from fewer than `FEWEST` ratios
    high: float | None = None
    confidence: float = CONFIDENCE  # three or four ratios cannot give that much


def mean_ratio(ratios: Sequence[float]) -> Ratio:
    """The geometric mean of independent ratios, and Hartigan's interval for it.

    If their logarithms are symmetric about the truth, it is as likely to lie in any gap between the means of
    their subsets as in any other. Student's interval will not do: one higher ratio widens it at both ends.

    One stalled solve on a busy machine could hide a slowdown. So, given enough ratios, the highest and the
    lowest move in to their neighbours. That narrows the interval, and leaving out half as many gaps makes up
    for it.
    """
    logs, tail = np.sort(np.log(ratios)), (1 - CONFIDENCE) / 2
    if len(logs) < FEWEST:
        return Ratio(math.exp(logs.mean()))
    if len(logs) >= _FEWEST_TO_CLIP:
        logs, tail = logs.clip(logs[1], logs[-2]), tail / 2
    subsets = _subsets(len(logs))
    means = np.sort(np.einsum("ij,j", subsets, logs) / subsets.sum(axis=1))
    gaps = len(means) + 1
    outside = max(1, int(gaps * tail))
    mean, low, high = map(math.exp, (logs.mean(), means[outside - 1], means[-outside]))
    return Ratio(mean, min(low, mean), max(high, mean), min(CONFIDENCE, 1 - 2 / gaps))


def _subsets(count: int) -> NDArray[np.bool_]:
    """A row for each subset that is not empty, or for a sample of them that is always the same."""
    if 2**count - 1 <= _MOST_SUBSETS:
        rows = np.arange(2**count)[:, None] >> np.arange(count) & 1 == 1
    else:
        rows = np.random.default_rng(0).integers(2, size=(_MOST_SUBSETS, count), dtype=np.bool_)
    return np.compress(rows.any(axis=1), rows, axis=0)
