"""A MIP's true optimum is known, so a report can show how far each solver's point and bound are from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from sparktope.benchmarking.report.attempts import Attempt, charged_gaps
from sparktope.benchmarking.report.glance import Headline
from sparktope.benchmarking.report.plots import INK, SOFT, add_axes, add_legend, legend_width, look_of
from sparktope.benchmarking.runs.record import Record
from sparktope.pages.markup import cut
from sparktope.pages.table import Cell, Table, columns, count_cell, error_cell, listed

_MOST_ROWS = 40  # of the plot
_EDGE = 2  # of the plot: a missing point or bound is drawn here, and a gap is drawn as at most 100%


@dataclass(frozen=True)
class MeanGaps:
    solver: str
    records: Sequence[Record]  # one for each MIP that the solver took
    point: float
    bound: float


def mean_gaps(attempts: Sequence[Attempt]) -> list[MeanGaps]:
    """Rank the solvers by the sum of their mean gaps, with those that took every MIP ahead of the others."""
    found = []
    for solver in sorted({attempt.solver for attempt in attempts}):
        records = [attempt.record for attempt in attempts if attempt.solver == solver]
        point, bound = map(fmean, zip(*map(charged_gaps, records), strict=True))
        found.append(MeanGaps(solver, records, point, bound))
    return sorted(found, key=lambda each: (-len(each.records), each.point + each.bound))


def closest(ranked: Sequence[MeanGaps]) -> Headline:
    """Means are compared only among the solvers that gave something useful and took the most MIPs."""
    useful = [each for each in ranked if min(each.point, each.bound) < 1]
    if not useful:
        return Headline("Closest", "Nobody", "No solver gave a useful point or bound.", "gaps", "faint")
    best = useful[0]
    standing = len(best.records), best.point, best.bound
    tied = [each.solver for each in useful if (len(each.records), each.point, each.bound) == standing]
    point, bound = percent(best.point), percent(best.bound)
    grounds = f"Its mean gaps to the true optimum are {point} for points and {bound} for bounds."
    return Headline("Closest", listed(tied, 3), grounds, "gaps")


def percent(gap: float) -> str:
    return f"{gap:,.0%}" if abs(gap) >= 0.995 else f"{round(100 * gap, 5) + 0.0:.2g}%"


def mean_gaps_table(ranked: Sequence[MeanGaps]) -> Table:
    rows = []
    for each in ranked:
        unsolved = [record for record in each.records if not record.solved]
        found = sum(record.blame is None and _is_at_optimum(record) for record in unsolved)
        without = sum(record.primal_gap is None for record in unsolved)
        integrality = (record.integrality_violation for record in each.records)
        rows.append(
            [
                Cell(each.solver),
                *map(count_cell, (len(each.records), len(each.records) - len(unsolved), found, without)),
                *map(_gap_cell, (each.point, each.bound)),
                error_cell(max((worst for worst in integrality if worst is not None), default=None)),
            ]
        )
    titles = ("MIPs", "Solved", "Optimum found, not proven", "No point", "Mean point gap", "Mean bound gap")
    heads = [*columns("name", "Solver"), *columns("number", *titles, "Worst integrality violation")]
    caption = (
        "In the means, a solved MIP's gap counts as 0 if it is at most 0.01%. A fault, or an unsolved MIP's "
        "missing point or bound, counts as 100%, and no gap counts as more."
    )
    return Table("mean-gaps", caption, heads, rows)


def _is_at_optimum(record: Record) -> bool:
    return record.objective_error is not None and record.objective_error < 0.5  # costs are whole numbers


def gaps_table(attempts: Sequence[Attempt]) -> Table:
    rows = []
    for attempt in attempts:
        record = attempt.record
        rows.append(
            [
                *map(Cell, (attempt.lp, attempt.solver)),
                Cell(attempt.category, style=attempt.category, tip=record.message),
                *map(_cost_cell, (record.optimum, record.objective_value, record.dual_bound)),
                *map(_gap_cell, (record.primal_gap, record.dual_gap)),
                error_cell(record.integrality_violation),
                count_cell(record.nodes),
            ]
        )
    titles = ("Optimum", "Best point", "Bound", "Point gap", "Bound gap", "Integrality violation", "Nodes")
    heads = [*columns("name", "MIP", "Solver", "Result"), *columns("number", *titles)]
    return Table("gaps", "Each solver's best point and bound when it stopped.", heads, rows)


def _cost_cell(cost: float | None) -> Cell:
    return Cell("") if cost is None else Cell(f"{round(cost, 1) + 0.0:,.1f}".removesuffix(".0"), cost)


def _gap_cell(gap: float | None) -> Cell:
    return Cell("") if gap is None else Cell(percent(gap), gap)


def gaps_figure(attempts: Sequence[Attempt], solvers: Sequence[str]) -> Figure | None:
    """Draw a line from each solver's bound to its point, on the MIPs that some solver did not solve."""
    unsolved = list(dict.fromkeys(attempt.lp for attempt in attempts if not attempt.solved))[:_MOST_ROWS]
    if not unsolved:
        return None
    present = sorted({attempt.solver for attempt in attempts})
    names, labels = [cut(name, 50) for name in unsolved], [*present, "bound", "best point"]
    left, tall = 0.3 + 0.065 * max(map(len, names)), len(unsolved) * (0.14 + 0.075 * len(present))
    tall = max(tall, 0.2 * len(labels))
    figure = Figure(figsize=(left + 5.4 + legend_width(labels), tall + 0.85))
    axes = add_axes(figure, left, 0.55, 5.4, tall)
    for attempt in (each for each in attempts if each.lp in unsolved):
        record, colour = attempt.record, look_of(solvers, attempt.solver).colour
        height = unsolved.index(attempt.lp) + 0.7 * (
            (present.index(attempt.solver) + 0.5) / len(present) - 0.5
        )
        ends = -_drawn(record, record.dual_gap), _drawn(record, record.primal_gap)
        axes.plot(
            ends, [height] * 2, color=colour, linewidth=1.2, linestyle=":" if _EDGE in map(abs, ends) else "-"
        )
        for end, marker in zip(ends, "|o", strict=True):
            if abs(end) < _EDGE:
                axes.plot(end, height, marker=marker, color=colour, markersize=6 if marker == "|" else 3.5)
    axes.set_xscale("symlog", linthresh=1e-3, linscale=0.5)
    ticks, texts = [0.001, 0.01, 0.1, 1], ["0.1%", "1%", "10%", "≥ 100%"]
    axes.set_xticks([*(-tick for tick in ticks), 0, *ticks], [*texts, "0", *texts])
    axes.set_yticks(range(len(unsolved)), names)
    axes.set_yticks([row + 0.5 for row in range(len(unsolved))], minor=True)
    axes.tick_params(axis="y", which="both", length=0)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set(xlim=(-_EDGE, _EDGE), ylim=(len(unsolved) - 0.5, -0.5))
    axes.set_xlabel("below and above the true optimum (dotted: no bound, or no point)")
    axes.grid(visible=True, axis="x")
    axes.grid(visible=True, axis="y", which="minor")
    axes.axvline(0, color=INK, linewidth=0.8, zorder=1)
    handles = [Line2D([], [], color=look_of(solvers, solver).colour) for solver in present]
    handles += [Line2D([], [], linestyle="", color=SOFT, marker=marker, markersize=5) for marker in "|o"]
    add_legend([axes], handles, labels)
    return figure


def _drawn(record: Record, gap: float | None) -> float:
    return (0 if record.solved else _EDGE) if gap is None else min(max(gap, -1), 1)
