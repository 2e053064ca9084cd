"""The answer that a report leads with: for one objective, who was right how often, and how fast."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from sparktope.report.statistics import scaled_means, shifted_geometric_mean
from sparktope.report.tables.table import (
    Cell,
    Column,
    Table,
    columns,
    count_cell,
    counted,
    listed,
    three_figures,
)

_FAILURES = {
    "fractional": "Fractional",
    "wrong": "Wrong",
    "timeout": "Time-out",
    "memout": "Memory",
    "error": "Error",
}


@dataclass(frozen=True)
class Standing:
    solver: str
    tried: int
    left_out: int  # LPs that another solver tried, and for which this one was unavailable or not run
    claimed: int
    verdicts: Counter[str]
    mean: float
    scaled: float | None

    @property
    def correct(self) -> int:
        return self.verdicts["correct"]


def standings(tried: pd.DataFrame, shift: float) -> list[Standing]:
    """The most often right first, and among equals the fastest."""
    charged = tried.pivot(index="lp", columns="solver", values="charged")
    scaled = scaled_means(charged, shift)
    found = [
        Standing(
            solver=str(solver),
            tried=len(own),
            left_out=len(charged) - len(own),
            claimed=int((own["claim"] == "optimal").sum()),
            verdicts=Counter(own["verdict"]),
            mean=shifted_geometric_mean(own["charged"], shift),
            scaled=scaled.get(str(solver)),
        )
        for solver, own in tried.groupby("solver")
    ]
    return sorted(found, key=lambda each: (-each.correct, each.left_out, each.mean))


def headline(ranked: Sequence[Standing]) -> str:
    """The standings in two or three sentences."""
    best = ranked[0]
    leaders = [each.solver for each in ranked if (each.correct, each.tried) == (best.correct, best.tried)]
    score = f"{best.correct:,} of {counted(best.tried, 'LP')}"
    if not best.correct:
        sentences = ["No solver was right on any LP."]
    elif len(leaders) == len(ranked):
        sentences = [f"{'Every solver' if len(ranked) > 1 else best.solver} was right on {score}."]
    else:
        sentences = [
            f"{listed(leaders)} {'was' if len(leaders) == 1 else 'were'} right most often, on {score}."
        ]
    complete = [each for each in ranked if not each.left_out]
    if len(complete) > 1 and any(each.correct for each in complete):
        least = min(each.mean for each in complete)
        fastest = listed([each.solver for each in complete if math.isclose(each.mean, least)])
        among = "Among those that took every LP, " if len(complete) < len(ranked) else ""
        sentences.append(f"{among}{fastest} had the smallest mean time, {three_figures(least)} s.")
    claimed = sum(each.claimed for each in ranked)
    if false := claimed - sum(each.correct for each in ranked):
        verb = "was" if false == 1 else "were"
        sentences.append(f"Of {counted(claimed, 'answer')} called optimal, {false:,} {verb} not the optimum.")
    return " ".join(sentences)


def standings_table(objective: str, ranked: Sequence[Standing], shift: float) -> Table:
    caption = (
        f"The {objective} LPs: verdicts, and geometric mean times shifted by {shift:g} s, "
        "with anything not correct charged the time limit."
    )
    if any(each.left_out for each in ranked):
        caption += " † LPs that were unavailable or not run are left out, so this is over fewer."
    titles = ("LPs", "Left out", "Claimed optimal", "Correct", *_FAILURES.values(), "Mean (s)", "Scaled")
    rows = [_row(each) for each in ranked]
    return Table(f"summary-{objective}", caption, [Column("Solver"), *columns("number", *titles)], rows)


def _row(each: Standing) -> list[Cell]:
    dagger = "†" if each.left_out else ""
    return [
        Cell(each.solver),
        count_cell(each.tried),
        count_cell(each.left_out),
        count_cell(each.claimed),
        count_cell(each.correct, "all-correct" if each.correct == each.tried else ""),
        *(count_cell(each.verdicts[verdict], verdict) for verdict in _FAILURES),
        Cell(dagger + three_figures(each.mean), each.mean),
        # A solver that solved nothing has a mean, the time limit, but no speed to compare.
        Cell(dagger + three_figures(each.scaled), each.scaled) if each.correct and each.scaled else Cell(""),
    ]
