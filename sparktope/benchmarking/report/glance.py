"""A report's headlines say who is fastest, who is most precise, and who has a bug."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from sparktope.benchmarking.report.grades import Climb
from sparktope.benchmarking.report.standings import WELL_POSED_BITS, Field, Standing, standings
from sparktope.pages.table import counted, listed, short_error, three_figures

_ROUNDING = 1e-9  # distances below this are not told apart


@dataclass(frozen=True)
class Headline:
    question: str
    answer: str
    grounds: str
    section: str = ""  # the anchor of the section with the details
    style: str = ""


def fastest(field: Field, ranked: Sequence[Standing]) -> Headline:
    best, lps = ranked[0], counted(ranked[0].tried, field.noun)
    if not best.solved:
        return Headline("Fastest", "Nobody", f"No solver solved any of the {field.name}.", "speed", "faint")
    rivals = [each for each in ranked if each.solved and each.left_out == best.left_out]
    tied = [each for each in rivals if math.isclose(each.mean, best.mean) and each.solved == best.solved]
    grounds = f"Solved {best.solved:,} of {lps}, with a mean of {three_figures(best.mean)} s."
    if second := next((each for each in rivals if each not in tied), None):
        grounds += f" Next is {second.solver}, with {three_figures(second.mean)} s."
    return Headline("Fastest", listed([each.solver for each in tied], 3), grounds, "speed")


def most_precise(climbs: Sequence[Climb], tried: pd.DataFrame) -> Headline:
    """Rank by grade where that was measured, and otherwise by the best evidence in the results."""
    return _by_grade(climbs) or _by_sensitive_lps(tried) or _by_distance(tried)


def _by_grade(climbs: Sequence[Climb]) -> Headline | None:
    if not climbs or not (top := climbs[0].reach.grade):
        return None
    rivals = [each for each in climbs if each.left_out == climbs[0].left_out and each.reach.grade]
    tied = [each for each in rivals if each.reach.grade == top]
    open_ended = all(each.reach.next_grade is None for each in tied)
    grounds = f"Solved every grade up to {top}{', the highest here' if open_ended else ''}."
    if rest := rivals[len(tied) :]:
        second = [each.solver for each in rest if str(each.reach) == str(rest[0].reach)]
        grounds += f" Next {'is' if len(second) == 1 else 'are'} {listed(second, 3)}, with {rest[0].reach}."
    if cut_short := [each.solver for each in climbs if each.reach.at_least and (each.reach.grade or 0) < top]:
        grounds += f" {listed(cut_short, 3)} did not finish, and may reach further."
    return Headline("Most precise", listed([each.solver for each in tied], 3), grounds, "precision")


def _by_sensitive_lps(tried: pd.DataFrame) -> Headline | None:
    bits = tried["amplification_bits"]
    free = bits.isna() & (tried["objective"] == "free")
    for chosen, kind in (
        (bits > WELL_POSED_BITS, f"that amplify errors by over {WELL_POSED_BITS} bits"),
        (free, "with the free objective"),
    ):
        if tried["solved"][chosen].any():
            ranked = standings(tried[chosen], 0)
            most = max(each.solved for each in ranked)
            names = listed(sorted(each.solver for each in ranked if each.solved == most), 3)
            grounds = f"Solved the most of the LPs {kind}: {most:,} of {tried['lp'][chosen].nunique():,}."
            return Headline("Most precise", names, grounds, "objectives")
    return None


def _by_distance(tried: pd.DataFrame) -> Headline:
    advice = "The precision suite is the real test."
    farthest = tried.groupby("solver")["distance"].max().clip(lower=_ROUNDING)
    farthest = farthest[tried.groupby("solver")["solved"].any()].dropna()
    if farthest.empty:
        return Headline("Most precise", "Not measured", advice, style="faint")
    names = [str(name) for name in farthest.index[farthest == farthest.min()]]
    near = f"never further than {short_error(farthest.min())} from an optimum. {advice}"
    if len(names) > 3:
        return Headline("Most precise", f"{len(names)} solvers tie", f"{listed(names)} were {near}")
    return Headline("Most precise", listed(names), f"On these LPs, {near}")


def at_fault(
    faults: Sequence[str], gave_up: int, unknown: int, doubtful: int = 0, noun: str = "LP"
) -> Headline:
    """Name the solvers at fault. `faults` has a solver's name once for each instance that it failed."""
    asides = f" Giving up ({counted(gave_up, 'time')} here) is not a fault." if gave_up else ""
    asides += f" The blame for {counted(unknown, 'older result')} is unknown." if unknown else ""
    asides += f" Nobody is blamed for {counted(doubtful, 'doubtful answer')}." if doubtful else ""
    if not faults:
        return Headline("At fault", "None found", f"No false claim and no crash.{asides}", style="all-solved")
    counts = dict(Counter(faults).most_common())
    each = listed([f"{solver} on {counted(count, noun)}" for solver, count in counts.items()], 4)
    grounds = f"A false claim or a crash: {each}.{asides}"
    return Headline("At fault", listed(list(counts), 3), grounds, "faults", "fault")
