"""From both sides' times to one ratio.

A slower solve must never turn a failure into a pass. So it is the base that decides which times count, and
each step from a time to the interval's lower end is a median, a mean or a maximum.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean, median

from sparktope.benchmarking.report.comparing.interval import Ratio, mean_ratio
from sparktope.benchmarking.report.comparing.pairs import SHORTEST_USEFUL, Pair


@dataclass(frozen=True)
class Timing:
    """One LP's seconds on each side: the geometric mean over its orders of the median over repeats."""

    instance: str
    base: float
    new: float


def timing_of(orders: Sequence[Pair]) -> Timing | None:
    if not (times := [both for pair in orders if (both := pair.times())]):
        return None
    base, new = (geometric_mean(map(median, side)) for side in zip(*times, strict=True))
    return Timing(orders[0].instance, base, new)


def single_solves(pair: Pair) -> list[Timing]:
    return [Timing(pair.instance, *both) for both in zip(*pair.times() or ([], []), strict=False)]


def is_short(seconds: float) -> bool:
    return seconds <= SHORTEST_USEFUL * (1 + 1e-9)  # a mean of logarithms is rounded


def ratio_of(timings: Sequence[Timing]) -> Ratio | None:
    """A time of the base's that is too short to measure counts only where it tells against the new side.

    Otherwise it would water down a slowdown, at the moment when the new side became slow enough to measure.
    """
    ratios = [each.new / each.base for each in timings if not is_short(each.base)]
    grown = sorted(each.new / each.base for each in timings if is_short(each.base) and not is_short(each.new))
    choices = filter(None, (ratios + grown[start:] for start in range(len(grown) + 1)))
    return max(map(mean_ratio, choices), key=lambda ratio: ratio.low or 0, default=None)
