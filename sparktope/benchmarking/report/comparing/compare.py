"""Whether a change to a solver made it fail on more LPs, or made it slower."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sparktope.benchmarking.report.comparing.interval import CONFIDENCE, FEWEST, Ratio
from sparktope.benchmarking.report.comparing.notes import timed_apart, unpaired, weaknesses
from sparktope.benchmarking.report.comparing.pairs import Pair, pair_up
from sparktope.benchmarking.report.comparing.sides import Side, read_sides
from sparktope.benchmarking.report.comparing.timings import (
    Timing,
    is_short,
    ratio_of,
    single_solves,
    timing_of,
)
from sparktope.benchmarking.runs.record import Record
from sparktope.errors import InputError
from sparktope.pages.table import counted

MAX_SLOWDOWN = 1.1

Speed = Literal["slower", "within-limit", "too-little-data"]


@dataclass(frozen=True)
class Failure:
    instance: str
    permutation: int
    verdict: str
    blame: str | None
    message: str


@dataclass(frozen=True)
class Comparison:
    base: str
    new: str
    passed: bool  # no LP newly failed, and `speed` is not "slower"
    lps: int
    newly_failed: Sequence[Failure]
    newly_solved: Sequence[Failure]  # each as the base failed on it
    speed: Speed
    ratio: float | None  # of the new times to the base's
    low: float | None
    high: float | None
    confidence: float
    max_slowdown: float
    timings: Sequence[Timing]  # the most slowed first
    notes: Sequence[str]
    retimed: bool


def compare(
    base: str | Path,
    new: str | Path,
    *,
    max_slowdown: float = MAX_SLOWDOWN,
    retime: bool = False,
    progress: bool = False,
) -> Comparison:
    """Compare two builds or settings of a solver, each given as `DIR` or `DIR:SOLVER`.

    It passes unless an LP newly fails, or the whole interval of the ratio of times is above `max_slowdown`.
    With `retime`, both solve the LPs again, taking turns, and those times are judged. They are not stored.
    """
    if not 1 <= max_slowdown < float("inf"):
        hint = "give a ratio of 1 or more, such as 1.1 for 10% slower"
        raise InputError(f"the slowdown allowed cannot be {max_slowdown:g}", hint=hint)
    return compare_sides(*read_sides(base, new), max_slowdown, retime, progress)


def compare_sides(
    base: Side, new: Side, max_slowdown: float, retime: bool = False, progress: bool = False
) -> Comparison:
    pairs = pair_up(base.records, new.records)
    notes = list(unpaired(base, new, pairs))
    if not pairs:
        message = "\n".join([f"{base} and {new} have no LP in common to compare", *notes])
        raise InputError(message, hint="run both on the same directory, or on builds of the same suite")
    if retime:
        from sparktope.benchmarking.report.comparing.retime import retimed  # slow to import

        pairs = retimed(pairs, base.directory, new.directory, progress)
    else:
        notes += timed_apart(pairs)
    notes += weaknesses(pairs)
    by_lp: dict[str, list[Pair]] = defaultdict(list)
    for pair in sorted(pairs, key=lambda pair: pair.instance):
        by_lp[pair.lp_id].append(pair)
    lps = list(by_lp.values())
    # LPs are independent, and their scatter includes the noise of their repeats and orders.
    samples = timings = [timing for orders in lps if (timing := timing_of(orders))]
    if sum(not is_short(each.base) for each in timings) < FEWEST:
        samples = [each for pair in pairs for each in single_solves(pair)]
    ratio = ratio_of(samples)
    timings = [each for each in timings if not (is_short(each.base) and is_short(each.new))]
    if ratio and ratio.low and len(timings) < FEWEST:
        notes.append(f"with {counted(len(timings), 'LP')} timed, the interval says nothing of other LPs")
    speed, failed = _speed(ratio, max_slowdown), _failures(lps, Pair.new_failure)
    return Comparison(
        base=str(base),
        new=str(new),
        passed=not failed and speed != "slower",
        lps=len(lps),
        newly_failed=failed,
        newly_solved=_failures(
            [orders for orders in lps if all(each.solved for pair in orders for each in pair.new)],
            Pair.old_failure,
        ),
        speed=speed,
        ratio=ratio.mean if ratio else None,
        low=ratio.low if ratio else None,
        high=ratio.high if ratio else None,
        confidence=ratio.confidence if ratio else CONFIDENCE,
        max_slowdown=max_slowdown,
        timings=sorted(timings, key=lambda each: each.base / each.new),
        notes=notes,
        retimed=retime,
    )


def _failures(lps: Sequence[Sequence[Pair]], find: Callable[[Pair], Record | None]) -> list[Failure]:
    """The first that is found on each LP."""
    found = filter(None, (next(filter(None, map(find, orders)), None) for orders in lps))
    return [
        Failure(each.instance, each.permutation, each.verdict, each.blame, each.message) for each in found
    ]


def _speed(ratio: Ratio | None, max_slowdown: float) -> Speed:
    if ratio and ratio.low and ratio.low > max_slowdown:
        return "slower"
    return "within-limit" if ratio and ratio.high and ratio.high <= max_slowdown else "too-little-data"
