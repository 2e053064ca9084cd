"""Distance from the optimum against grade: a panel for each solver, the most precise first."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, NullLocator

from sparktope.benchmarking.report.grades import Climb, Ladder
from sparktope.benchmarking.report.outcomes import Outcome
from sparktope.benchmarking.report.plots.style import ASTRAY, DEPARTURE, RIGHT, SOFT, add_axes
from sparktope.benchmarking.report.tables.rankings import promise_text
from sparktope.pages.markup import cut, one_line

_MOST_ACROSS = 5
_WIDE, _TALL, _GAP, _HEAD, _FOOT, _LEFT, _LEGEND = 1.95, 1.75, 0.15, 0.55, 0.45, 1.05, 0.35  # inches

# Heights are powers of ten, with a place below them for 0 and one above for no answer.
_ZERO, _LEAST, _NO_ANSWER = -18, -16, 3
_TICKS = {_ZERO: "0", -12: "1e-12", -8: "1e-8", -4: "1e-4", 0: "1", _NO_ANSWER: "no answer"}
_MARKS = {
    "solved": ("o", RIGHT),
    "not solved, within its tolerance": ("o", ASTRAY),
    "fault": ("X", DEPARTURE),
    "gave up, or an error": ("s", ASTRAY),
    "out of time or memory": ("x", SOFT),
}
_SHADE = "#e3eefa"


def precision_figure(climbs: Sequence[Climb]) -> Figure:
    rows = math.ceil(len(climbs) / _MOST_ACROSS)
    across, down = math.ceil(len(climbs) / rows), _HEAD + _TALL + _FOOT
    figure = Figure(figsize=(_LEFT + max(across, 4) * (_WIDE + _GAP), rows * down + _LEGEND))
    grades = sorted({grade for climb in climbs for ladder in climb.ladders.values() for grade in ladder})
    for place, climb in enumerate(climbs):
        row, column = divmod(place, across)
        bottom = _LEGEND + (rows - 1 - row) * down + _FOOT
        axes = add_axes(figure, _LEFT + column * (_WIDE + _GAP), bottom, _WIDE, _TALL)
        _frame(axes, climb, grades)
        axes.tick_params(labelleft=not column)
        axes.set_ylabel("" if column else "distance from the optimum")
        for ladder in climb.ladders.values():
            _draw(axes, ladder)
    seen = {_kind(outcome) for climb in climbs for outcome in climb.outcomes()}
    marks = [
        Line2D([], [], linestyle="", marker=marker, color=colour, markersize=5, label=kind)
        for kind, (marker, colour) in _MARKS.items()
        if kind in seen
    ]
    shade = Patch(color=_SHADE, label="every LP solved")
    figure.legend(handles=[shade, *marks], loc="lower center", ncols=len(marks) + 1, handletextpad=0.4)
    return figure


def _frame(axes: Axes, climb: Climb, grades: Sequence[int]) -> None:
    margin, reach = (grades[-1] - grades[0]) / 20, climb.reach
    axes.set(xlim=(grades[0] - margin, grades[-1] + margin), ylim=(_ZERO - 1.2, _NO_ANSWER + 1.2))
    axes.set_xlabel("grade (bits)", labelpad=2)
    axes.xaxis.set_major_locator(FixedLocator(grades, nbins=7))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_yticks(list(_TICKS), list(_TICKS.values()))
    axes.grid(visible=True, axis="y")
    if reach.grade:
        axes.axvspan(grades[0] - margin, reach.grade + margin / 2, color=_SHADE, linewidth=0, zorder=0)
    tolerance = promise_text(outcome.record for outcome in climb.outcomes())
    title = f"{cut(one_line(climb.solver), 27 - len(str(reach)) - 2)}: {reach}"
    axes.text(0, 1.13, title, transform=axes.transAxes, weight="bold", size=9.5)
    axes.text(0, 1.035, cut(f"tolerance {tolerance}", 34), transform=axes.transAxes, color=SOFT, size=8)


def _draw(axes: Axes, ladder: Ladder) -> None:
    """A line through one LP's answers, and a mark for each of its solves."""
    points = [(grade, _height(outcome), _kind(outcome)) for grade, outcome in ladder.items() if outcome]
    heights = [math.nan if height == _NO_ANSWER else height for _, height, _ in points]
    axes.plot([grade for grade, _, _ in points], heights, color=SOFT, linewidth=0.6, alpha=0.6)
    for kind, (marker, colour) in _MARKS.items():
        if own := [(grade, height) for grade, height, found in points if found == kind]:
            size = 6 if kind == "fault" else 3.6
            axes.plot(*zip(*own, strict=True), linestyle="", marker=marker, color=colour, markersize=size)


def _height(outcome: Outcome) -> float:
    distance = outcome.record.distance
    if distance is None:
        return _NO_ANSWER
    return min(max(math.log10(distance), _LEAST), 1) if distance else _ZERO


def _kind(outcome: Outcome) -> str:
    if outcome.ending == "fault":
        return "fault"
    if outcome.solved:
        return "solved"
    if outcome.ending in ("timeout", "memout"):
        return "out of time or memory"
    return "not solved, within its tolerance" if outcome.ending == "tolerance" else "gave up, or an error"
