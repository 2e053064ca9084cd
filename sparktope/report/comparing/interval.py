"""A mean of ratios, with a confidence interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

CONFIDENCE = 0.9  # so each end is wrong at most 1 time in 20
FEWEST = 3
_FEWEST_TO_TRIM = 6


@dataclass(frozen=True)
class Ratio:
    mean: float
    low: float | None  # there is no interval from fewer than `FEWEST` ratios
    high: float | None


def mean_ratio(ratios: Sequence[float]) -> Ratio:
    """The geometric mean of independent ratios, and Student's interval for it.

    One stalled solve on a busy machine would widen that interval until it hid any slowdown. So, given
    enough ratios, the mean drops the highest and the lowest, and the variance moves those two in to
    their neighbours: Tukey and McLaughlin's trimmed t.
    """
    logs = np.sort(np.log(ratios))
    kept = logs[1:-1] if len(logs) >= _FEWEST_TO_TRIM else logs
    mean = float(kept.mean())
    if len(logs) < FEWEST:
        return Ratio(math.exp(mean), None, None)
    squares = logs.clip(kept[0], kept[-1]).var() * len(logs)
    error = math.sqrt(squares / (len(kept) * (len(kept) - 1)))
    margin = error * stdtrit(len(kept) - 1, (1 + CONFIDENCE) / 2)
    return Ratio(math.exp(mean), math.exp(mean - margin), math.exp(mean + margin))
