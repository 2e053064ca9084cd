"""All of a solver's solves of one instance, in any repeat and order, count as one attempt."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

import pandas as pd

from sparktope.benchmarking.report.results import Solve, natural_order
from sparktope.benchmarking.runs.record import Record

BAD_ANSWERS = ("fractional", "wrong")
USUAL_GAP = 1e-4  # Most solvers call a MIP solved at this gap, so a report takes it for none.

# Solves that disagree count as the first of these that any of them had, the unsolved before the solved.
_WORST_FIRST = (
    "fault",
    "gave-up",
    "doubtful",
    "tolerance",
    "unknown",
    "error",
    "memout",
    "timeout",
    "correct",
)
_FROM_RECORD = ("verdict", "objective", "family", "formulation", "size", "nonzeros", "time_limit")
_MEASURES = ("amplification_bits", "distance")


def category_of(record: Record) -> str:
    """Return the category under which a report counts a solve: its blame if any, or else its verdict."""
    if record.blame == "solver":
        return "fault"
    if record.doubtful:
        return "doubtful"
    if record.blame in ("gave-up", "tolerance"):
        return record.blame
    return "unknown" if record.verdict in BAD_ANSWERS else record.verdict


@dataclass(frozen=True)
class Attempt(Solve):
    """An attempt is all of a solver's solves of an instance. `record` is the worst, and stands for them."""

    records: Sequence[Record]

    @property
    def category(self) -> str:
        return category_of(self.record)

    @property
    def solved(self) -> bool:
        return bool(self.record.solved)

    @cached_property
    def alike(self) -> list[Record]:
        return [each for each in self.records if category_of(each) == self.category]

    @cached_property
    def seconds_by_order(self) -> dict[int, float]:
        """Return for each permutation the median time of the repeats that ended as the worst did."""
        times: dict[int, list[float]] = defaultdict(list)
        for each in self.records if self.solved else self.alike:
            if each.seconds is not None:
                times[each.permutation].append(each.seconds)
        return {order: median(seconds) for order, seconds in times.items()}

    @property
    def seconds(self) -> float | None:
        return median(self.seconds_by_order.values()) if self.seconds_by_order else None


def fold_solves(solves: Sequence[Solve]) -> list[Attempt]:
    """Return the attempts, by instance and then by solver. A solver that was never available has none."""
    usable = {solve.solver for solve in solves if solve.record.verdict != "unavailable"}
    groups: dict[tuple[str, str], list[Solve]] = defaultdict(list)
    for solve in solves:
        if solve.solver in usable:
            groups[solve.lp, solve.solver].append(solve)
    return [_fold(groups[key]) for key in sorted(groups, key=lambda key: (natural_order(key[0]), key[1]))]


def _fold(solves: Sequence[Solve]) -> Attempt:
    records = [solve.record for solve in solves]
    tried = [record for record in records if record.verdict != "unavailable"]
    worst = min(tried, key=_rank, default=records[0])
    return Attempt(solves[0].lp, solves[0].solver, worst, solves[0].origin, tried or records)


def charged_gaps(record: Record) -> tuple[float, float]:
    """Give the gaps of a MIP's point and bound as a report's means count them, from 0 to 1."""

    def charged(gap: float | None) -> float:
        if record.blame == "solver" or (gap is None and not record.solved):
            return 1
        return 0 if record.solved and abs(gap or 0) <= USUAL_GAP else min(abs(gap or 0), 1)

    return charged(record.primal_gap), charged(record.dual_gap)


def _rank(record: Record) -> tuple[bool, int, float, int]:
    ending = _WORST_FIRST.index(category_of(record))
    return bool(record.solved), ending, -sum(charged_gaps(record)), record.permutation


def in_category(attempts: Iterable[Attempt], *categories: str) -> list[Attempt]:
    """Return the attempts that have a solve in one of the categories, with the worst such as `record`."""
    return [
        replace(attempt, record=min(found, key=_rank))
        for attempt in attempts
        for category in categories
        if (found := [each for each in attempt.records if category_of(each) == category])
    ]


def attempts_frame(attempts: Sequence[Attempt]) -> pd.DataFrame:
    """Make a row, with two times, for each attempt whose solver was available.

    `charged` is the time if the LP was solved and otherwise the time limit, for the means.
    `to_solve` is the time if it was solved and otherwise infinity, for the profiles.
    """
    rows = [
        (
            *(each.lp, each.solver, each.seconds, each.category, each.solved),
            any(record.blame == "solver" for record in each.records),
            any(category_of(record) == "doubtful" for record in each.records),
            *(getattr(each.record, name) for name in (*_FROM_RECORD, *_MEASURES)),
        )
        for each in attempts
        if each.category != "unavailable"
    ]
    names = ["lp", "solver", "seconds", "category", "solved", "fault", "doubtful", *_FROM_RECORD, *_MEASURES]
    types = dict.fromkeys(("seconds", "time_limit", *_MEASURES), float) | {"solved": bool}
    frame = pd.DataFrame(rows, columns=names).astype(types)
    frame["charged"] = frame["seconds"].where(frame["solved"]).fillna(frame["time_limit"])
    frame["to_solve"] = frame["charged"].where(frame["solved"], float("inf"))
    return frame
