"""What a report says, and in which order. The HTML and the Markdown are two printings of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from sparktope.report.caveats import licence_warning, missing
from sparktope.report.merge import Merged
from sparktope.report.outcomes import Outcome, outcomes_frame
from sparktope.report.plots.style import data_address, figure_bytes, house_style
from sparktope.report.plots.times import profile_figure, scaling_figure
from sparktope.report.standings import headline, standings, standings_table
from sparktope.report.tables.lps import outputs_table, sizes_table
from sparktope.report.tables.solves import bad_answers_table, no_answers_table, setup_table, times_table
from sparktope.report.tables.table import Cell, Table, counted, listed
from sparktope.version import __version__

_OBJECTIVES = {
    "fixed": "the inputs are fixed by their bounds, which tests reading and presolve",
    "free": "only the objective chooses the inputs, which tests numerics",
    "planted": "a cost on the whole run, which tests raw speed",
}
_METHOD = (
    "Each LP has one optimum, proven in integer arithmetic, and an answer is correct only if every column "
    "is within the tolerance of it. Times are wall-clock seconds to read and solve. Means follow Mittelmann: "
    "exp(mean(ln(t + shift))) - shift, scaled by the smallest. Anything not correct is charged the time "
    "limit; an LP for which a solver was unavailable is left out of that solver's counts, mean and profile. "
    "Repeats of a solve count once, with their worst verdict and its median time."
)
_PROFILES = (
    "Dolan-Moré profiles: the share of LPs that a solver got right within a given multiple of the fastest "
    "correct solve. The left edge shows how often it was the fastest, and the right edge how often it was "
    "right."
)
_SCALING = "Each mark is one LP. A line joins the medians of a solver's correct solves at each size."
_FAIRNESS = (
    "A solver stops once a point fits the rows and seems optimal to within its tolerances, and in these LPs "
    "a slip that small can grow at every step of the program that the rows encode. So a point can be "
    "feasible within tolerance, have almost the optimal value, and still be far from the only optimum."
)


@dataclass(frozen=True)
class Plot:
    name: str  # safe as a file's stem
    caption: str
    svg: bytes
    png: bytes

    def address(self) -> str:
        return data_address(self.svg, "svg")


@dataclass(frozen=True)
class Part:
    heading: str = ""
    gloss: str = ""
    text: str = ""
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()


@dataclass(frozen=True)
class Section:
    title: str
    parts: Sequence[Part]


@dataclass(frozen=True)
class Report:
    title: str
    summary: str
    licence: str
    missing: Sequence[str]
    sections: Sequence[Section]


def compose(
    merged: Merged,
    outcomes: Sequence[Outcome],
    diagnosed: Sequence[tuple[Outcome, Cell]],
    shift: float,
    out: Path,
) -> Report:
    tried = outcomes_frame(outcomes).dropna(subset="charged")
    solvers = sorted(set(tried["solver"]))
    by_objective = {str(objective): own for objective, own in tried.groupby("objective")}
    times = [
        Part(name, tables=[times_table(name, [each for each in outcomes if each.record.objective == name])])
        for name in by_objective
    ]
    with house_style():
        profiles, scaling = _profiles(tried, solvers), _scaling(tried, solvers)
    sections = [
        Section("Who was right, and how fast", [_answer(*each, shift) for each in by_objective.items()]),
        Section("Performance profiles", profiles),
        Section("Time against size", scaling),
        Section("The LPs", _filled("", sizes_table(merged.lps.values()), outputs_table(merged.lps.values()))),
        Section("Times", times),
        Section("Fractional and wrong answers", _filled(_FAIRNESS, bad_answers_table(diagnosed))),
        Section("No answer", _filled("", no_answers_table(outcomes, out))),
        Section("Method and set-up", _filled(_METHOD, setup_table(merged.solves))),
    ]
    names = dict.fromkeys(each.manifest.name if each.manifest else each.label for each in merged.origins)
    return Report(
        title=f"LP solvers on {listed(list(names))}",
        summary=_summary(merged, tried),
        licence=licence_warning(merged.solves),
        missing=missing(merged),
        sections=[section for section in sections if section.parts],
    )


def _summary(merged: Merged, tried: pd.DataFrame) -> str:
    if tried.empty:
        return f"There are no results to compare. Report by Sparktope {__version__}."
    machines = sorted({str(machine) for machine in {solve.record.machine for solve in merged.solves}})
    limits = listed([f"{limit:g} s" for limit in sorted(set(tried["time_limit"]))])
    return (
        f"{counted(tried['solver'].nunique(), 'solver')} on {counted(tried['lp'].nunique(), 'LP')}, "
        f"time limit {limits}. {machines[0] if len(machines) == 1 else counted(len(machines), 'machine')}. "
        f"Report by Sparktope {__version__}."
    )


def _answer(objective: str, outcomes: pd.DataFrame, shift: float) -> Part:
    ranked = standings(outcomes, shift)
    return Part(
        objective, _OBJECTIVES[objective], headline(ranked), [standings_table(objective, ranked, shift)]
    )


def _profiles(tried: pd.DataFrame, solvers: Sequence[str]) -> list[Part]:
    if tried.empty:
        return []
    plot = _plot("profiles", "Performance profiles for each objective", profile_figure(tried, solvers))
    return [Part(text=_PROFILES, plots=[plot])]


def _scaling(tried: pd.DataFrame, solvers: Sequence[str]) -> list[Part]:
    parts = []
    for family, own in tried.groupby("family"):
        name = "time-" + re.sub("[^A-Za-z0-9_.+-]", lambda odd: f"+{ord(odd[0]):x}", str(family))[:180]
        plot = _plot(name, f"Time against size for {family}", scaling_figure(own, solvers))
        parts.append(Part(str(family), plots=[plot]))
    return [Part(text=_SCALING), *parts] if parts else []


def _plot(name: str, caption: str, figure: Figure) -> Plot:
    return Plot(name, caption, figure_bytes(figure, "svg"), figure_bytes(figure, "png"))


def _filled(text: str, *tables: Table) -> list[Part]:
    """A part with these tables, or none if they are empty."""
    return [Part(text=text, tables=tables)] if any(table.rows for table in tables) else []
