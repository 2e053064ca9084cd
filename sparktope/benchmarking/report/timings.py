"""Two builds' solves are paired by instance, and their times are reduced to one ratio with an interval.

A slower solve must never turn a failure into a pass. So it is the base that decides which times count, and
each step from a time to the interval's lower end is a median, a mean or a maximum.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean, median

import numpy as np
from numpy.typing import NDArray

from sparktope.benchmarking.runs.record import Record

# Below this many seconds, a time is mostly the machine's jitter.
SHORTEST_USEFUL = 0.05


@dataclass(frozen=True)
class Pair:
    """A pair holds each side's repeats on one instance in one order of its rows and columns."""

    base: Sequence[Record]
    new: Sequence[Record]

    @property
    def lp_id(self) -> str:
        return self.new[0].lp_id

    @property
    def instance(self) -> str:
        return self.new[0].instance

    def new_failure(self) -> Record | None:
        """Return a fault where the base had none, or a failure to solve where the base always solved."""
        if not any(each.blame == "solver" for each in self.base):
            for each in self.new:
                if each.blame == "solver":
                    return each
        if not all(each.solved for each in self.base):
            return None
        return next((each for each in self.new if not each.solved and not self._close_call(each)), None)

    def has_close_call(self) -> bool:
        return all(each.solved for each in self.base) and any(map(self._close_call, self.new))

    def _close_call(self, new: Record) -> bool:
        """Noise can explain a time-out, unless the base took under half the limit."""
        return new.verdict == "timeout" and max(map(_seconds, self.base)) >= new.time_limit / 2

    def old_failure(self) -> Record | None:
        """Return a failure of the base that is gone, and not merely because the limit is longer."""
        if not all(each.solved for each in self.new):
            return None
        slowest = max(map(_seconds, self.new))
        failed = (each for each in self.base if not each.solved)
        return next((each for each in failed if each.verdict != "timeout" or slowest < each.time_limit), None)

    def times(self) -> tuple[list[float], list[float]] | None:
        """Return each side's times, or `None` if they say nothing about speed.

        A time-out counts as the limit. So that neither side gains from a longer limit, both are cut at
        the shorter one, and likewise raised to the shortest useful time. Where the base reached that limit,
        the new side cannot be seen to be slower.
        """
        limit = min(each.time_limit for each in (*self.base, *self.new))
        base, new = (
            [max(SHORTEST_USEFUL, min(_seconds(each), limit)) for each in side if has_time(each)]
            for side in (self.base, self.new)
        )
        return (base, new) if base and new and median(base) < limit else None


def has_time(record: Record) -> bool:
    return bool(record.solved) or record.verdict == "timeout"


def _seconds(record: Record) -> float:
    return record.time_limit if record.verdict == "timeout" or record.seconds is None else record.seconds


def is_comparable(record: Record) -> bool:
    return record.verdict != "unavailable" and record.solved is not None


def pair_up(base: Sequence[Record], new: Sequence[Record]) -> list[Pair]:
    """LPs are matched by their content, never by their names."""
    found: dict[tuple[str, int], tuple[list[Record], list[Record]]] = defaultdict(lambda: ([], []))
    for side, records in enumerate((base, new)):
        for record in sorted(filter(is_comparable, records), key=lambda each: each.repeat):
            found[record.lp_id, record.permutation][side].append(record)
    return [Pair(*sides) for _, sides in sorted(found.items()) if all(sides)]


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
    """Return the geometric mean of independent ratios, and Hartigan's interval for it.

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
    """Return a row for each subset that is not empty, or for a fixed sample of them."""
    if 2**count - 1 <= _MOST_SUBSETS:
        rows = np.arange(2**count)[:, None] >> np.arange(count) & 1 == 1
    else:
        rows = np.random.default_rng(0).integers(2, size=(_MOST_SUBSETS, count), dtype=np.bool_)
    return np.compress(rows.any(axis=1), rows, axis=0)


@dataclass(frozen=True)
class Timing:
    """This has each side's seconds on an instance: the geometric mean over orders of the median repeat."""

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
