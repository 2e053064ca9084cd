"""The two summaries of solve times that the field uses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

MITTELMANN_SHIFT = 10.0

# Some solvers print a time of 0. Counting it as a millisecond keeps logarithms and ratios finite.
SHORTEST_TIME = 1e-3


def shifted_geometric_mean(seconds: ArrayLike, shift: float = MITTELMANN_SHIFT) -> float:
    """exp(mean(ln(t + shift))) - shift.

    Mittelmann also raises t + shift to at least 1. That never acts at a shift of 1 s or more, and
    at a smaller shift it would make all short solves equal, so it is left out.
    """
    times = np.maximum(np.asarray(seconds, dtype=float), SHORTEST_TIME)
    return float(np.exp(np.log(times + shift).mean()) - shift)


def scaled_means(charged: pd.DataFrame, shift: float = MITTELMANN_SHIFT) -> Mapping[str, float]:
    """Each solver's mean divided by the best solver's. With nothing left out, this is Mittelmann's scaling.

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
    """Dolan and Moré's profiles: the share of its LPs that a solver got right within a factor of the best.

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
