"""What a report says, and in which order."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from sparktope.benchmarking.report.caveats import licence_warning, missing
from sparktope.benchmarking.report.document import Part, Plot, Report, Section
from sparktope.benchmarking.report.glance import Answer, at_fault, fastest, most_precise
from sparktope.benchmarking.report.grades import Climb, climbs, levelled_off
from sparktope.benchmarking.report.merge import Merged
from sparktope.benchmarking.report.outcomes import Outcome, outcomes_frame, with_ending
from sparktope.benchmarking.report.plots.precision import precision_figure
from sparktope.benchmarking.report.plots.style import figure_bytes, house_style
from sparktope.benchmarking.report.plots.times import growing, profile_figure, scaling_figure
from sparktope.benchmarking.report.standings import Field, leading_field, standings
from sparktope.benchmarking.report.tables import failures
from sparktope.benchmarking.report.tables.lps import outputs_table, sizes_table
from sparktope.benchmarking.report.tables.rankings import orders_table, precision_table, standings_table
from sparktope.benchmarking.report.tables.solves import setup_table, times_table
from sparktope.pages.table import Table, counted, listed
from sparktope.version import __version__

_OBJECTIVES = {
    "fixed": "the inputs are fixed by their bounds, which tests reading and presolve",
    "free": "only the objective chooses the inputs, which tests numerics",
    "graded": "a cost on just enough columns to bound the amplification",
    "planted": "a cost on the whole run, with a dual solution that is not zero",
}
_FAULTS = (
    "A fault is a crash or a false claim: that an LP with a proven optimum is infeasible or unbounded, that "
    "a point far outside the solver's own tolerances is optimal, or that a point costs what it does not."
)
_GAVE_UP = "The solver said honestly that it had no accurate answer. That is not a fault."
_PRECISION = (
    "At grade g, an error in the rows or the cost grows at most 2^g times on its way to any column. The rows "
    "are the same at every grade, so only the precision needed changes."
)
_TOLERANCE = (
    "No solver is at fault here. Each point is feasible within tolerance and as optimal as its solver "
    "promised, but these LPs amplify so small a slip until it shows. An answer that still rounds to the "
    "optimum in every column counts as solved."
)
_UNKNOWN = (
    "These answers were not the optimum, and were recorded without what it takes to say whether they kept "
    "the solver's promise. They count as neither solved nor faults. Solving them again would tell."
)
_PROFILES = (
    "Dolan-Moré profiles: the share of LPs that a solver solved within a given multiple of the fastest "
    "time. The left edge shows how often it was the fastest, and the right edge how many it solved."
)
_ORDERS = (
    "As built, the columns come in the order that proves the optimum, which a solver could profit from. So "
    "LPs were also solved with their rows and columns shuffled. A permutation is the same for every solver."
)
_SCALING = "Each mark is one LP. A line joins a solver's median times on the LPs that it solved at each size."
_METHOD = (
    "Each LP has one optimum, proven in integer arithmetic. An answer is correct if every column is near "
    "enough to it, and solved if it is correct, or keeps the solver's promise and rounds to it. Times are "
    "wall-clock seconds to read and solve. Means follow Mittelmann: exp(mean(ln(t + shift))) - shift. An LP "
    "that is not solved is charged the time limit; one for which a solver was unavailable is left out of "
    "that solver's figures. Repeats and orders of an LP count once, with their worst ending and its median "
    "time."
)


def compose(
    merged: Merged, outcomes: Sequence[Outcome], traces: failures.Traces, shift: float, out: Path
) -> Report:
    tried, climbed = outcomes_frame(outcomes), climbs(outcomes)
    field, solvers, lps = leading_field(tried), sorted(set(tried["solver"])), merged.lps.values()
    by_objective = {str(objective): own for objective, own in tried.groupby("objective")}
    faults = failures.shrinkable_table("faults", with_ending(outcomes, "fault"), traces, out)
    gave_up = failures.shrinkable_table("gave-up", with_ending(outcomes, "gave-up"), traces, out)
    unanswered = failures.no_answers_table(with_ending(outcomes, "error", "memout", "timeout"), out)
    unknown = failures.answers_table("blame-unknown", with_ending(outcomes, "unknown"), traces)
    with house_style():
        sections = [
            Section("speed", f"Speed on {field.name}", _speed(field, shift)),
            Section("faults", "Faults", _filled(_FAULTS, faults)),
            Section("precision", "Precision", _precision(climbed)),
            Section("gave-up", "Gave up", _filled(_GAVE_UP, gave_up)),
            Section("profiles", "Profiles", _profiles(field, by_objective, solvers)),
            Section("orders", "Shuffled LPs", _filled(_ORDERS, orders_table(outcomes))),
            Section("objectives", "By objective", [_objective(*own, shift) for own in by_objective.items()]),
            Section("tolerance", "LPs that ask for more than solvers promise", _tolerance(outcomes, traces)),
            Section("unknown", "Blame unknown", _filled(_UNKNOWN, unknown)),
            Section("growth", "Time against size", _scaling(tried, solvers)),
            Section("times", "Times", [_times(objective, outcomes) for objective in by_objective]),
            Section("unanswered", "No answer", _filled("", unanswered)),
            Section("lps", "The LPs", _filled("", sizes_table(lps), outputs_table(lps))),
            Section("method", "Method and set-up", _filled(_METHOD, setup_table(merged.solves))),
        ]
    names = dict.fromkeys(each.manifest.name if each.manifest else each.label for each in merged.origins)
    return Report(
        title=f"LP solvers on {listed(list(names))}",
        summary=_summary(merged, tried),
        answers=[] if tried.empty else _answers(outcomes, tried, field, climbed, shift),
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


def _answers(
    outcomes: Sequence[Outcome], tried: pd.DataFrame, field: Field, climbed: Sequence[Climb], shift: float
) -> list[Answer]:
    faults = [outcome.solver for outcome in with_ending(outcomes, "fault")]
    unknown = sum(outcome.record.blame == "unknown" for outcome in outcomes)
    return [
        fastest(field, standings(field.tried, shift)),
        most_precise(climbed, tried),
        at_fault(faults, len(with_ending(outcomes, "gave-up")), unknown),
    ]


def _speed(field: Field, shift: float) -> list[Part]:
    if field.tried.empty:
        return []
    return [Part(text=field.why, tables=[standings_table("ranking", standings(field.tried, shift), shift)])]


def _precision(climbed: Sequence[Climb]) -> list[Part]:
    if not climbed:
        return []
    plot = _plot("precision", "Distance from the optimum against grade", precision_figure(climbed))
    text = _PRECISION
    if level := [f"{name} at {bits:.1f} bits" for name, bits in levelled_off(climbed).items()]:
        text += f" But the amplification levels off, so that higher grades ask no more: {listed(level, 4)}."
    return [Part(text=text, tables=[precision_table(climbed)], plots=[plot])]


def _tolerance(outcomes: Sequence[Outcome], traces: failures.Traces) -> list[Part]:
    found = with_ending(outcomes, "tolerance")
    answers = failures.answers_table("within-tolerance", found, traces)
    return _filled(_TOLERANCE, failures.sensitive_lps_table(found), answers)


def _objective(objective: str, tried: pd.DataFrame, shift: float) -> Part:
    table = standings_table(f"summary-{objective}", standings(tried, shift), shift)
    return Part(objective, _OBJECTIVES[objective], tables=[table])


def _times(objective: str, outcomes: Sequence[Outcome]) -> Part:
    own = [outcome for outcome in outcomes if outcome.record.objective == objective]
    return Part(objective, tables=[times_table(objective, own)])


def _profiles(field: Field, by_objective: dict[str, pd.DataFrame], solvers: Sequence[str]) -> list[Part]:
    if field.tried.empty:
        return []
    others = {name: own for name, own in by_objective.items() if not own.index.equals(field.tried.index)}
    figure = profile_figure({field.name: field.tried, **others}, solvers)
    return [Part(text=_PROFILES, plots=[_plot("profiles", "Performance profiles", figure)])]


def _scaling(tried: pd.DataFrame, solvers: Sequence[str]) -> list[Part]:
    parts = []
    for family, own in growing(tried).groupby("family"):
        name = "time-" + re.sub("[^A-Za-z0-9_.+-]", lambda odd: f"+{ord(odd[0]):x}", str(family))[:180]
        plot = _plot(name, f"Time against size for {family}", scaling_figure(own, solvers))
        parts.append(Part(str(family), plots=[plot]))
    return [Part(text=_SCALING), *parts] if parts else []


def _plot(name: str, caption: str, figure: Figure) -> Plot:
    return Plot(name, caption, figure_bytes(figure, "svg"), figure_bytes(figure, "png"))


def _filled(text: str, *tables: Table) -> list[Part]:
    """A part with these tables, or none if they are empty."""
    return [Part(text=text, tables=tables)] if any(table.rows for table in tables) else []
