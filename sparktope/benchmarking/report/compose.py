"""This module decides what a report says, and in which order. Templates print it as HTML and Markdown."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from sparktope.benchmarking.directory.manifest import MANIFEST, Instance
from sparktope.benchmarking.directory.names import noun_for
from sparktope.benchmarking.report.attempts import Attempt, attempts_frame, in_category
from sparktope.benchmarking.report.gaps import (
    MeanGaps,
    closest,
    gaps_figure,
    gaps_table,
    mean_gaps,
    mean_gaps_table,
)
from sparktope.benchmarking.report.glance import Headline, at_fault, fastest, most_precise
from sparktope.benchmarking.report.grades import Climb, climbs, levelled_off
from sparktope.benchmarking.report.plots import (
    data_address,
    figure_bytes,
    growing,
    house_style,
    precision_figure,
    profile_figure,
    scaling_figure,
)
from sparktope.benchmarking.report.results import Merged, ResultsDirectory, Solve
from sparktope.benchmarking.report.standings import Field, leading_field, standings
from sparktope.benchmarking.report.tables import (
    Traces,
    answers_table,
    no_answers_table,
    orders_table,
    outputs_table,
    precision_table,
    sensitive_lps_table,
    setup_table,
    shrinkable_table,
    sizes_table,
    standings_table,
    times_table,
)
from sparktope.benchmarking.runs.store import RESULTS
from sparktope.pages.table import Table, counted, listed
from sparktope.version import __version__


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
    name: str  # safe as an anchor
    title: str
    parts: Sequence[Part]


@dataclass(frozen=True)
class Report:
    title: str
    summary: str
    answers: Sequence[Headline]
    licence: str
    missing: Sequence[str]
    sections: Sequence[Section]


def licence_warning(solves: Sequence[Solve]) -> str:
    names = sorted(
        {each.solver for each in solves if each.record.restricted and each.record.verdict != "unavailable"}
    )
    if not names:
        return ""
    return (
        f"This report has results from {listed(names)}. The licences bundled with Gurobi and CPLEX may "
        "forbid publishing it, and Gurobi's does. Read your licence before you share the report or its files."
    )


def missing(merged: Merged) -> list[str]:
    """Return a sentence for each gap in the results, and for each thing that weakens the comparison."""
    notes = [note for origin in merged.origins for note in _missing_from(origin)]
    return [*notes, *_not_solved(merged), *_not_alike(merged)]


def _not_solved(merged: Merged) -> Iterator[str]:
    have_results = {solve.lp for solve in merged.solves}
    if have_results and (untouched := [name for name in merged.lps if name not in have_results]):
        total = counted(len(merged.lps), merged.noun)
        yield f"No solver has been run on {len(untouched):,} of {total}: {listed(untouched, 4)}."
    by_solver: dict[str, list[Solve]] = defaultdict(list)
    for solve in merged.solves:
        by_solver[solve.solver].append(solve)
    for solver, solves in by_solver.items():
        own = {solve.lp for solve in solves}
        if skipped := [name for name in merged.lps if name in have_results and name not in own]:
            count = counted(len(skipped), merged.noun)
            yield f"{solver} has no result for {count} that others have: {listed(skipped, 4)}."
        refused = {each.lp: each.record.message for each in solves if each.record.verdict == "unavailable"}
        if refused:
            reason = next(iter(refused.values())).rstrip(".") or "no reason was given"
            count = counted(len(refused), merged.noun)
            yield f"{solver} was unavailable for {count}, left out of its figures: {reason}."


def _not_alike(merged: Merged) -> Iterator[str]:
    uses = Counter(lp.name if isinstance(lp, Instance) else lp.instance for lp in merged.lps.values())
    if shared := [name for name, count in uses.items() if count > 1]:
        yield f"Different {merged.noun}s share a name, so each has its hash after an @: {listed(shared, 4)}."
    limits = {
        (each.lp, each.record.time_limit) for each in merged.solves if each.record.verdict != "unavailable"
    }
    if uneven := sorted(lp for lp, count in Counter(lp for lp, _ in limits).items() if count > 1):
        yield (
            f"The solvers had different time limits on {listed(uneven, 4)}. Each is charged its own, so a "
            "failure costs less under the shorter limit."
        )
    orders: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for each in merged.solves:
        if each.record.verdict != "unavailable":
            orders[each.lp][each.solver].add(each.record.permutation)
    if uneven := sorted(lp for lp, own in orders.items() if len(set(map(frozenset, own.values()))) > 1):
        yield (
            f"The solvers met different permutations of {listed(uneven, 4)}. Each is judged by its worst, "
            "so one that met more had more chances to fail."
        )


def _missing_from(origin: ResultsDirectory) -> Iterator[str]:
    if not origin.records:
        state = "holds no current result" if (origin.directory / RESULTS).is_file() else "is missing"
        yield f"{origin.label}: {RESULTS} {state}. 'sparktope-bench run' solves the instances and fills it."
    elif origin.manifest is None:
        yield f"{origin.label}: without {MANIFEST}, step bounds, sizes and what was never run are unknown."


_OBJECTIVES = {
    "fixed": "the inputs are fixed by their bounds, which tests reading and presolve",
    "free": "only the objective chooses the inputs, which tests numerics",
    "graded": "a cost on just enough columns to bound the amplification",
    "planted": "a cost on the whole run, with a dual solution that is not zero",
    "cost": "the MIPs, each of which minimises its program's cost",
}
_FAULTS = (
    "A fault is a crash or a false claim: that a model with a proven optimum is infeasible or unbounded, "
    "that a point far outside the solver's own tolerances is optimal, that a point costs what it does not, "
    "or that no point costs less than a bound which lies above the optimum."
)
_DOUBTFUL = (
    "These answers are beyond the solver's own tolerances, but by so little that scaling or a dual tolerance "
    "could explain it. They are not called right, and nobody is blamed for them."
)
_GAPS = (
    "A solver knows only the gap between its best point and its bound. Here each is measured against the "
    "true optimum: a gap is the difference over the size of the optimum, or over 1 if the optimum is 0."
)
_GAVE_UP = "The solver said honestly that it had no accurate answer. That is not a fault."
_PRECISION = (
    "At grade g, an error in the rows or the cost grows at most 2^g times on its way to any column. The rows "
    "are the same at every grade, so only the precision needed changes."
)
_TOLERANCE = (
    "No solver is at fault here. Each point is feasible within tolerance and as optimal as its solver "
    "promised, but these models amplify so small a slip until it shows. An answer that still rounds to "
    "the optimum in every column counts as solved."
)
_UNKNOWN = (
    "These answers were not the optimum, and were recorded without what it takes to say whether they kept "
    "the solver's promise. They count as neither solved nor faults. Solving them again would tell."
)
_PROFILES = (
    "Dolan-Moré profiles: the share of instances that a solver solved within a given multiple of the fastest "
    "time. The left edge shows how often it was the fastest, and the right edge how many it solved."
)
_ORDERS = (
    "As built, the columns come in the program's own order, which a solver could profit from. So the "
    "instances were also solved with their rows and columns shuffled. Every solver gets the same orders."
)
_SCALING = (
    "Each mark is one instance. A line joins a solver's median times on those that it solved at each size."
)
_LP_METHOD = (
    "Each LP has one optimum, proven in integer arithmetic. An answer is correct if every column is near "
    "enough to it, and solved if it is correct, or keeps the solver's promise and rounds to it. "
)
_MIP_METHOD = (
    "Each MIP's optimum comes from an exhaustive search of its program's runs. An answer is correct if its "
    "point is feasible and has that cost, within the solver's promise. "
)
_METHOD = (
    "Times are wall-clock seconds to read and solve. Means follow Mittelmann: exp(mean(ln(t + shift))) - "
    "shift. An instance that is not solved is charged the time limit; one for which a solver was unavailable "
    "is left out of that solver's figures. Repeats and orders of an instance count once, with their worst "
    "result and its median time."
)


def compose(merged: Merged, attempts: Sequence[Attempt], traces: Traces, shift: float, out: Path) -> Report:
    tried, climbed = attempts_frame(attempts), climbs(attempts)
    field, solvers, lps = leading_field(tried), sorted(set(tried["solver"])), merged.lps.values()
    by_objective = {str(objective): own for objective, own in tried.groupby("objective")}
    faults = shrinkable_table("faults", in_category(attempts, "fault"), traces, out)
    gave_up = shrinkable_table("gave-up", in_category(attempts, "gave-up"), traces, out)
    doubtful = shrinkable_table("doubtful", in_category(attempts, "doubtful"), traces, out)
    unanswered = no_answers_table(in_category(attempts, "error", "memout", "timeout"), out)
    mips = [each for each in attempts if each.record.formulation == "mip" and each.category != "unavailable"]
    noun, by_gap = merged.noun, mean_gaps(mips)
    method = _LP_METHOD * (noun != "MIP") + _MIP_METHOD * (noun != "LP") + _METHOD
    objectives = (
        [] if set(by_objective) == {"cost"} else [_objective(*own, shift) for own in by_objective.items()]
    )
    unknown = answers_table("blame-unknown", in_category(attempts, "unknown"), traces)
    with house_style():
        sections = [
            Section("speed", f"Speed on {field.name}", _speed(field, shift)),
            Section("faults", "Faults", _filled(_FAULTS, faults)),
            Section("doubtful", "Doubtful answers", _filled(_DOUBTFUL, doubtful)),
            Section("gaps", "Points and bounds of the MIPs", _gaps(mips, by_gap, solvers)),
            Section("precision", "Precision", _precision(climbed)),
            Section("gave-up", "Gave up", _filled(_GAVE_UP, gave_up)),
            Section("profiles", "Profiles", _profiles(field, by_objective, solvers)),
            Section("orders", f"Shuffled {noun}s", _filled(_ORDERS, orders_table(attempts))),
            Section("objectives", "By objective", objectives),
            Section(
                "tolerance",
                f"{noun[0].upper()}{noun[1:]}s that ask for more than solvers promise",
                _tolerance(attempts, traces),
            ),
            Section("unknown", "Blame unknown", _filled(_UNKNOWN, unknown)),
            Section("growth", "Time against size", _scaling(tried, solvers)),
            Section("times", "Times", [_times(objective, attempts) for objective in by_objective]),
            Section("unanswered", "No answer", _filled("", unanswered)),
            Section("lps", f"The {noun}s", _filled("", sizes_table(lps, noun), outputs_table(lps))),
            Section("method", "Method and set-up", _filled(method, setup_table(merged.solves))),
        ]
    names = dict.fromkeys(each.manifest.name if each.manifest else each.label for each in merged.origins)
    return Report(
        title=f"{'LP and MIP' if noun == 'model' else noun} solvers on {listed(list(names))}",
        summary=_summary(merged, tried),
        answers=[] if tried.empty else _answers(attempts, tried, field, climbed, by_gap, shift),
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
        f"{counted(tried['solver'].nunique(), 'solver')} on {counted(tried['lp'].nunique(), merged.noun)}, "
        f"time limit {limits}. {machines[0] if len(machines) == 1 else counted(len(machines), 'machine')}. "
        f"Report by Sparktope {__version__}."
    )


def _answers(
    attempts: Sequence[Attempt],
    tried: pd.DataFrame,
    field: Field,
    climbed: Sequence[Climb],
    by_gap: Sequence[MeanGaps],
    shift: float,
) -> list[Headline]:
    faults = [attempt.solver for attempt in in_category(attempts, "fault")]
    gave_up, doubtful = (len(in_category(attempts, category)) for category in ("gave-up", "doubtful"))
    unknown = sum(attempt.record.blame == "unknown" for attempt in attempts)
    return [
        fastest(field, standings(field.tried, shift)),
        closest(by_gap) if field.noun == "MIP" else most_precise(climbed, tried),
        at_fault(faults, gave_up, unknown, doubtful, noun_for(tried["formulation"])),
    ]


def _speed(field: Field, shift: float) -> list[Part]:
    if field.tried.empty:
        return []
    return [Part(text=field.why, tables=[standings_table("ranking", field.tried, shift)])]


def _gaps(mips: Sequence[Attempt], by_gap: Sequence[MeanGaps], solvers: Sequence[str]) -> list[Part]:
    if not mips:
        return []
    figure = gaps_figure(mips, solvers)
    plots = [_plot("gaps", "Bounds and best points against the true optimum", figure)] if figure else []
    return [Part(text=_GAPS, tables=[mean_gaps_table(by_gap)], plots=plots), Part(tables=[gaps_table(mips)])]


def _precision(climbed: Sequence[Climb]) -> list[Part]:
    if not climbed:
        return []
    plot = _plot("precision", "Distance from the optimum against grade", precision_figure(climbed))
    text = _PRECISION
    if level := [f"{name} at {bits:.1f} bits" for name, bits in levelled_off(climbed).items()]:
        text += f" But the amplification levels off, so that higher grades ask no more: {listed(level, 4)}."
    return [Part(text=text, tables=[precision_table(climbed)], plots=[plot])]


def _tolerance(attempts: Sequence[Attempt], traces: Traces) -> list[Part]:
    found = in_category(attempts, "tolerance")
    answers = answers_table("within-tolerance", found, traces)
    return _filled(_TOLERANCE, sensitive_lps_table(found), answers)


def _objective(objective: str, tried: pd.DataFrame, shift: float) -> Part:
    table = standings_table(f"summary-{objective}", tried, shift)
    return Part(objective, _OBJECTIVES[objective], tables=[table])


def _times(objective: str, attempts: Sequence[Attempt]) -> Part:
    own = [attempt for attempt in attempts if attempt.record.objective == objective]
    return Part("MIPs" if objective == "cost" else objective, tables=[times_table(objective, own)])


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
    """Return a part with these tables, or none if they are empty."""
    return [Part(text=text, tables=tables)] if any(table.rows for table in tables) else []
