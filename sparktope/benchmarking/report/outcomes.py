"""One outcome for each LP and solver, however often and in however many orders the LP was solved."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

import pandas as pd

from sparktope.benchmarking.report.results import Solve, natural_order
from sparktope.benchmarking.runs.record import Record

BAD_ANSWERS = ("fractional", "wrong")

# Solves that disagree count as the first of these that any of them had, the unsolved before the solved.
_WORST_FIRST = ("fault", "gave-up", "tolerance", "unknown", "error", "memout", "timeout", "correct")
_FROM_RECORD = ("verdict", "objective", "family", "formulation", "size", "nonzeros", "time_limit")
_MEASURES = ("amplification_bits", "distance")


def ending_of(record: Record) -> str:
    """The blame where there is one, and otherwise the verdict."""
    if record.blame == "solver":
        return "fault"
    if record.blame in ("gave-up", "tolerance"):
        return record.blame
    return "unknown" if record.verdict in BAD_ANSWERS else record.verdict


@dataclass(frozen=True)
class Outcome(Solve):
    """All of a solver's solves of an LP. `record` is the worst, and stands for them."""

    records: Sequence[Record]

    @property
    def ending(self) -> str:
        return ending_of(self.record)

    @property
    def solved(self) -> bool:
        return bool(self.record.solved)

    @cached_property
    def alike(self) -> list[Record]:
        return [each for each in self.records if ending_of(each) == self.ending]

    @cached_property
    def seconds_by_order(self) -> dict[int, float]:
        """For each permutation, the median time of the repeats that ended as the worst did."""
        times: dict[int, list[float]] = defaultdict(list)
        for each in self.records if self.solved else self.alike:
            if each.seconds is not None:
                times[each.permutation].append(each.seconds)
        return {order: median(seconds) for order, seconds in times.items()}

    @property
    def seconds(self) -> float | None:
        return median(self.seconds_by_order.values()) if self.seconds_by_order else None


def fold_solves(solves: Sequence[Solve]) -> list[Outcome]:
    """The outcomes, by LP and then by solver. A solver that was unavailable throughout has none."""
    usable = {solve.solver for solve in solves if solve.record.verdict != "unavailable"}
    groups: dict[tuple[str, str], list[Solve]] = defaultdict(list)
    for solve in solves:
        if solve.solver in usable:
            groups[solve.lp, solve.solver].append(solve)
    return [_fold(groups[key]) for key in sorted(groups, key=lambda key: (natural_order(key[0]), key[1]))]


def _fold(solves: Sequence[Solve]) -> Outcome:
    records = [solve.record for solve in solves]
    tried = [record for record in records if record.verdict != "unavailable"]
    worst = min(tried, key=_rank, default=records[0])
    return Outcome(solves[0].lp, solves[0].solver, worst, solves[0].origin, tried or records)


def _rank(record: Record) -> tuple[bool, int, int]:
    return bool(record.solved), _WORST_FIRST.index(ending_of(record)), record.permutation


def with_ending(outcomes: Iterable[Outcome], *endings: str) -> list[Outcome]:
    """The outcomes in which any solve had one of the endings, each with the worst such solve to the fore."""
    return [
        replace(outcome, record=min(found, key=_rank))
        for outcome in outcomes
        for ending in endings
        if (found := [each for each in outcome.records if ending_of(each) == ending])
    ]


def outcomes_frame(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """A row for each outcome but the unavailable ones, with two times.

    `charged` is the time if the LP was solved and otherwise the time limit, for the means.
    `to_solve` is the time if it was solved and otherwise infinity, for the profiles.
    """
    rows = [
        (
            *(each.lp, each.solver, each.seconds, each.ending, each.solved),
            any(record.blame == "solver" for record in each.records),
            *(getattr(each.record, name) for name in (*_FROM_RECORD, *_MEASURES)),
        )
        for each in outcomes
        if each.ending != "unavailable"
    ]
    names = ["lp", "solver", "seconds", "ending", "solved", "fault", *_FROM_RECORD, *_MEASURES]
    types = dict.fromkeys(("seconds", "time_limit", *_MEASURES), float) | {"solved": bool}
    frame = pd.DataFrame(rows, columns=names).astype(types)
    frame["charged"] = frame["seconds"].where(frame["solved"]).fillna(frame["time_limit"])
    frame["to_solve"] = frame["charged"].where(frame["solved"], float("inf"))
    return frame
