"""Ranking the solvers on a set of LPs, and choosing the set that a report leads with."""

from collections import Counter
from dataclasses import dataclass

import pandas as pd

from sparktope.benchmarking.report.statistics import scaled_means, shifted_geometric_mean

WELL_POSED_BITS = 20


@dataclass(frozen=True)
class Standing:
    solver: str
    tried: int
    left_out: int  # LPs that another solver tried, and for which this one was unavailable or not run
    solved: int
    correct: int
    faults: int
    unsolved: Counter[str]  # by ending
    mean: float
    scaled: float | None


@dataclass(frozen=True, eq=False)
class Field:
    """The LPs of the leading ranking."""

    name: str
    noun: str  # for one of them
    why: str
    tried: pd.DataFrame


def leading_field(tried: pd.DataFrame) -> Field:
    """The well-posed LPs. Failing those, the nearest thing to them, with the reason."""
    bits = tried["amplification_bits"]
    if (well_posed := bits <= WELL_POSED_BITS).any():
        why = (
            f"A well-posed LP amplifies an error by at most {WELL_POSED_BITS} bits, so usual tolerances "
            "are about enough to find its optimum."
        )
        return Field("well-posed LPs", "well-posed LP", why, tried[well_posed])
    if (unknown := bits.isna() & (tried["objective"] != "free")).any():
        why = (
            "No LP here is known to be well-posed: these results have no amplification, which a new "
            "build would give. The free LPs, where it does the most harm, are ranked further down."
        )
        return Field("LPs of unknown amplification", "LP", why, tried[unknown])
    why = (
        f"No LP here is known to amplify errors by {WELL_POSED_BITS} bits or less, so this ranks precision "
        "as much as speed. The graded objective gives well-posed LPs."
    )
    return Field("LPs not known to be well-posed", "LP", why, tried)


def standings(tried: pd.DataFrame, shift: float) -> list[Standing]:
    """The smallest mean first, but those that took every LP before those that did not."""
    charged = tried.pivot(index="lp", columns="solver", values="charged")
    scaled = scaled_means(charged, shift)
    found = [
        Standing(
            solver=str(solver),
            tried=len(own),
            left_out=len(charged) - len(own),
            solved=int(own["solved"].sum()),
            correct=int((own["verdict"] == "correct").sum()),
            faults=int(own["fault"].sum()),
            unsolved=Counter(own["ending"][~own["solved"]]),
            mean=shifted_geometric_mean(own["charged"], shift),
            scaled=scaled.get(str(solver)),
        )
        for solver, own in tried.groupby("solver")
    ]
    return sorted(found, key=lambda each: (not each.solved, each.left_out, each.mean))
