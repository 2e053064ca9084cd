"""Solvers are ranked by shifted geometric means and by performance profiles, as is usual in the field."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

MITTELMANN_SHIFT = 10.0

# Some solvers print a time of 0. Counting it as a millisecond keeps logarithms and ratios finite.
SHORTEST_TIME = 1e-3


def shifted_geometric_mean(seconds: ArrayLike, shift: float = MITTELMANN_SHIFT) -> float:
    """Return exp(mean(ln(t + shift))) - shift.

    Mittelmann also raises t + shift to at least 1. That never acts at a shift of 1 s or more, and
    at a smaller shift it would make all short solves equal, so it is left out.
    """
    times = np.maximum(np.asarray(seconds, dtype=float), SHORTEST_TIME)
    return float(np.exp(np.log(times + shift).mean()) - shift)


def scaled_means(charged: pd.DataFrame, shift: float = MITTELMANN_SHIFT) -> Mapping[str, float]:
    """Divide each solver's mean by the best solver's. With nothing left out, this is as Mittelmann does.

    `charged` has a row for each LP and a column for each solver, with NaN for an LP that is left out.
    A solver that took only the small LPs must not set the scale, so the best is chosen among those
    that took the most, and each ratio is over the LPs that the two have in common.
    """

    def mean(seconds: "pd.Series[float]") -> float:
        return shifted_geometric_mean(seconds.dropna(), shift)

    fullest = charged.columns[charged.count() == charged.count().max()]
    best = min((charged[solver] for solver in fullest), key=mean)
    common = {solver: charged[solver].notna() & best.notna() for solver in charged.columns}
    return {
        solver: mean(charged[solver][lps]) / mean(best[lps]) for solver, lps in common.items() if lps.any()
    }


def performance_profiles(seconds: pd.DataFrame) -> Mapping[str, Mapping[float, float]]:
    """Return Dolan and Moré's profiles: the share that each solver solved within a factor of the best.

    `seconds` has a row for each LP and a column for each solver, with infinity for a failure and NaN
    for an LP that is left out. A profile maps each factor at which it rises to the share from there on.
    An LP that nobody solved still counts against everyone who tried it.
    """
    times = seconds.clip(lower=SHORTEST_TIME)
    ratios = times.div(times.min(axis="columns"), axis="index")
    profiles = {}
    for solver in seconds.columns[seconds.notna().any()]:
        factors, counts = np.unique(ratios[solver][np.isfinite(times[solver])], return_counts=True)
        shares = counts.cumsum() / seconds[solver].count()
        profiles[solver] = dict(zip(factors.tolist(), shares.tolist(), strict=True))
    return profiles


WELL_POSED_BITS = 20


@dataclass(frozen=True)
class Standing:
    solver: str
    tried: int
    left_out: int  # LPs that another solver tried, and for which this one was unavailable or not run
    solved: int
    correct: int
    faults: int
    doubtful: int
    unsolved: Counter[str]  # by category
    mean: float
    scaled: float | None


@dataclass(frozen=True, eq=False)
class Field:
    """A field is a set of instances on which the solvers are ranked."""

    name: str
    noun: str  # for one of them
    why: str
    tried: pd.DataFrame


def leading_field(tried: pd.DataFrame) -> Field:
    """Choose the well-posed LPs, or failing those the nearest thing to them, or else the MIPs."""
    if (is_mip := tried["formulation"] == "mip").any() and is_mip.all():
        return Field("MIPs", "MIP", "", tried)
    tried = tried[~is_mip]  # the MIPs among LPs are ranked further down, under their objective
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
    """Rank the solvers by their means, with those that took every instance ahead of the others."""
    charged = tried.pivot(index="lp", columns="solver", values="charged")
    scaled = scaled_means(charged, shift)
    found = [
        Standing(
            solver=str(solver),
            tried=len(own),
            left_out=len(charged) - len(own),
            solved=int(own["solved"].sum()),
            correct=int(((own["verdict"] == "correct") & ~own["doubtful"]).sum()),
            faults=int(own["fault"].sum()),
            doubtful=int(own["doubtful"].sum()),
            unsolved=Counter(own["category"][~own["solved"]]),
            mean=shifted_geometric_mean(own["charged"], shift),
            scaled=scaled.get(str(solver)),
        )
        for solver, own in tried.groupby("solver")
    ]
    return sorted(found, key=lambda each: (not each.solved, each.left_out, each.mean))
