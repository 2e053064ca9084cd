"""One outcome for each LP and solver, however often the solve was repeated."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import pandas as pd

from sparktope.report.merge import Solve, natural_order

BAD_ANSWERS = ("fractional", "wrong")

# Repeats that disagree count as the first of these that any of them got.
_WORST_FIRST = ("wrong", "fractional", "error", "memout", "timeout", "correct", "unavailable")
_FROM_RECORD = ("verdict", "claim", "objective", "family", "formulation", "size", "nonzeros", "time_limit")


@dataclass(frozen=True)
class Outcome(Solve):
    """The worst of the repeats, with the median time of those that share its verdict."""

    seconds: float | None
    repeats: int
    agreeing: int


def fold_repeats(solves: Sequence[Solve]) -> list[Outcome]:
    """The outcomes, by LP and then by solver. A solver that was unavailable throughout has none."""
    usable = {solve.solver for solve in solves if solve.record.verdict != "unavailable"}
    repeats: dict[tuple[str, str], list[Solve]] = defaultdict(list)
    for solve in solves:
        if solve.solver in usable:
            repeats[solve.lp, solve.solver].append(solve)
    return [_fold(repeats[key]) for key in sorted(repeats, key=lambda key: (natural_order(key[0]), key[1]))]


def _fold(repeats: Sequence[Solve]) -> Outcome:
    worst = min(repeats, key=lambda solve: _WORST_FIRST.index(solve.record.verdict))
    alike = [solve.record for solve in repeats if solve.record.verdict == worst.record.verdict]
    times = [record.seconds for record in alike if record.seconds is not None]
    seconds = median(times) if times else None
    return Outcome(worst.lp, worst.solver, worst.record, worst.origin, seconds, len(repeats), len(alike))


def outcomes_frame(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """The outcomes with two more columns, both NaN where the solver was unavailable.

    `charged` is the time of a correct solve and otherwise the time limit, for the means.
    `to_correct` is the time of a correct solve and otherwise infinity, for the profiles.
    """
    frame = pd.DataFrame(
        [
            (each.lp, each.solver, each.seconds, *(getattr(each.record, name) for name in _FROM_RECORD))
            for each in outcomes
        ],
        columns=["lp", "solver", "seconds", *_FROM_RECORD],
    ).astype({"seconds": float, "time_limit": float})
    correct, tried = frame["verdict"] == "correct", frame["verdict"] != "unavailable"
    frame["charged"] = frame["seconds"].where(correct).fillna(frame["time_limit"]).where(tried)
    frame["to_correct"] = frame["charged"].where(correct, float("inf")).where(tried)
    return frame
