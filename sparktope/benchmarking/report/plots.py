"""These functions draw a report's plots. They use only matplotlib's objects, so no window can open."""

import base64
import io
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator, PercentFormatter
from matplotlib.typing import LineStyleType

from sparktope.benchmarking.directory.names import noun_for
from sparktope.benchmarking.report.attempts import BAD_ANSWERS, Attempt
from sparktope.benchmarking.report.grades import Climb, Ladder
from sparktope.benchmarking.report.standings import SHORTEST_TIME, performance_profiles
from sparktope.benchmarking.report.tables import promise_text
from sparktope.pages.markup import cut, one_line

INK = "#1c2127"
SOFT = "#5a636e"
RULE = "#e1e4e8"
RIGHT = "#0b5cad"
ASTRAY = "#e06a00"
DEPARTURE = "#b3261e"

# No date and no random identifier, so the same results give the same bytes.
_METADATA: dict[str, dict[str, str | None]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
    "png": {},
}


@contextmanager
def house_style() -> Iterator[None]:
    """Make and save figures inside this block. The user's own matplotlib settings come back after it."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        matplotlib.rcdefaults()
        matplotlib.rc("font", size=9)
        matplotlib.rc("text", color=INK, parse_math=False)  # a '$' in a name or a source line is a '$'
        matplotlib.rc("axes", edgecolor=SOFT, labelcolor=INK, linewidth=0.7, axisbelow=True, titlesize=10)
        matplotlib.rc("axes", titley=1.0)  # spares measuring every label to find room for the title
        matplotlib.rc("axes.spines", top=False, right=False)
        matplotlib.rc("xtick", color=SOFT, labelsize=8)
        matplotlib.rc("ytick", color=SOFT, labelsize=8)
        matplotlib.rc("grid", color=RULE, linewidth=0.6)
        matplotlib.rc("legend", frameon=False, fontsize=8.5)
        matplotlib.rc("svg", hashsalt="sparktope")
        matplotlib.rc("pdf", fonttype=42)
        yield


def add_axes(figure: Figure, left: float, bottom: float, wide: float, tall: float) -> Axes:
    """Place axes in inches. Matplotlib's own layouts measure every label, which is slow."""
    width, height = figure.get_size_inches()
    return figure.add_axes((left / width, bottom / height, wide / width, tall / height))


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """Render the figure as "svg", "pdf" or "png"."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=150, metadata=_METADATA[kind])
    return buffer.getvalue()


def data_address(picture: bytes, kind: str) -> str:
    """Return an address that holds the picture itself, so that a page needs no other file."""
    media = {"svg": "image/svg+xml", "png": "image/png"}[kind]
    return f"data:{media};base64,{base64.b64encode(picture).decode()}"


_MOST_SOLVERS_ACROSS = 5
_WIDE, _TALL, _GAP, _HEAD, _FOOT, _LEFT, _LEGEND = 1.95, 1.75, 0.15, 0.55, 0.45, 1.05, 0.35  # inches

# Heights are powers of ten, with a place below them for 0 and one above for no answer.
_ZERO, _LEAST, _NO_ANSWER = -18, -16, 3
_TICKS = {_ZERO: "0", -12: "1e-12", -8: "1e-8", -4: "1e-4", 0: "1", _NO_ANSWER: "no answer"}
_MARKS = {
    "solved": ("o", RIGHT),
    "not solved, within its tolerance": ("o", ASTRAY),
    "not solved, doubtful": ("D", ASTRAY),
    "fault": ("X", DEPARTURE),
    "gave up, or an error": ("s", ASTRAY),
    "out of time or memory": ("x", SOFT),
}
_SHADE = "#e3eefa"


def precision_figure(climbs: Sequence[Climb]) -> Figure:
    rows = math.ceil(len(climbs) / _MOST_SOLVERS_ACROSS)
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
    seen = {_kind(attempt) for climb in climbs for attempt in climb.attempts()}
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
    tolerance = promise_text(attempt.record for attempt in climb.attempts())
    title = f"{cut(one_line(climb.solver), 27 - len(str(reach)) - 2)}: {reach}"
    axes.text(0, 1.13, title, transform=axes.transAxes, weight="bold", size=9.5)
    axes.text(0, 1.035, cut(f"tolerance {tolerance}", 34), transform=axes.transAxes, color=SOFT, size=8)


def _draw(axes: Axes, ladder: Ladder) -> None:
    """Draw a line through one LP's answers, and a mark for each of its solves."""
    points = [(grade, _height(attempt), _kind(attempt)) for grade, attempt in ladder.items() if attempt]
    heights = [math.nan if height == _NO_ANSWER else height for _, height, _ in points]
    axes.plot([grade for grade, _, _ in points], heights, color=SOFT, linewidth=0.6, alpha=0.6)
    for kind, (marker, colour) in _MARKS.items():
        if own := [(grade, height) for grade, height, found in points if found == kind]:
            size = 6 if kind == "fault" else 3.6
            axes.plot(*zip(*own, strict=True), linestyle="", marker=marker, color=colour, markersize=size)


def _height(attempt: Attempt) -> float:
    distance = attempt.record.distance
    if distance is None:
        return _NO_ANSWER
    return min(max(math.log10(distance), _LEAST), 1) if distance else _ZERO


def _kind(attempt: Attempt) -> str:
    if attempt.category == "fault":
        return "fault"
    if attempt.solved:
        return "solved"
    if attempt.category in ("timeout", "memout"):
        return "out of time or memory"
    if attempt.category == "doubtful":
        return "not solved, doubtful"
    return "not solved, within its tolerance" if attempt.category == "tolerance" else "gave up, or an error"


# Told apart with any colour vision; the markers and dashes do the same in black and white.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#882255", "#888888")
_MARKERS = "osD^v<>p"
_DASHES: tuple[LineStyleType, ...] = ("-", "--", "-.", ":")
_PANEL_WIDTH, _PANEL_HEIGHT, _PANEL_GAP, _MARGIN = 2.6, 2.1, 0.3, 0.7  # inches
_LETTER_WIDTH, _LEGEND_ROW = 0.075, 0.2
_MOST_ACROSS = 3
_FEWEST_SIZES = 3


@dataclass(frozen=True)
class Look:
    colour: str
    marker: str
    dashes: LineStyleType


def profile_figure(groups: Mapping[str, pd.DataFrame], solvers: Sequence[str]) -> Figure:
    """Draw Dolan-Moré profiles, a panel for each group. A solver's place in `solvers` sets its look."""
    tables = {
        name: own.pivot(index="lp", columns="solver", values="to_solve") for name, own in groups.items()
    }
    partial = {solver for table in tables.values() for solver in table.columns[table.isna().any()]}
    noun = noun_for(name for own in groups.values() for name in own["formulation"])
    labels = [f"{solver} (fewer {noun}s)" if solver in partial else solver for solver in solvers]
    figure, panels = _panels(len(tables), labels, f"{noun}s solved")
    for axes, (name, seconds) in zip(panels, tables.items(), strict=True):
        profiles = performance_profiles(seconds)
        end = 1.5 * max([1.5, *(factor for profile in profiles.values() for factor in profile)])
        for solver, profile in profiles.items():
            look = look_of(solvers, solver)
            curve = {1.0: 0.0, **profile, end: max(profile.values(), default=0.0)}
            axes.step(list(curve), list(curve.values()), where="post", color=look.colour, ls=look.dashes)
        axes.set(xscale="log", xlim=(1, end), ylim=(-0.02, 1.02), title=name)
        axes.set_xlabel("multiple of the best time")
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        _round_ticks(axes.xaxis, 1, end)
    looks = [look_of(solvers, solver) for solver in solvers]
    add_legend(panels, [Line2D([], [], color=look.colour, linestyle=look.dashes) for look in looks], labels)
    return figure


def growing(tried: pd.DataFrame) -> pd.DataFrame:
    """Keep each family, formulation and objective that has enough solved sizes to show growth."""
    kinds = [tried[name] for name in ("family", "formulation", "objective")]
    return tried[tried["size"].where(tried["solved"]).groupby(kinds).transform("nunique") >= _FEWEST_SIZES]


def scaling_figure(tried: pd.DataFrame, solvers: Sequence[str]) -> Figure:
    """Draw time against non-zeros for one family, with a panel for each formulation and objective."""
    seconds = tried["seconds"].fillna(tried["time_limit"]).clip(lower=SHORTEST_TIME)
    shown = tried.assign(seconds=seconds, x=tried["nonzeros"].clip(lower=1))
    kinds, present = shown.groupby(["formulation", "objective"]), sorted(set(shown["solver"]))
    labels = [*present, "solved", "not solved", "no answer"]
    figure, panels = _panels(len(kinds), labels, "seconds")
    times = shown["seconds"].min() / 1.6, shown["seconds"].max() * 1.6
    for axes, ((formulation, objective), alike) in zip(panels, kinds, strict=True):
        sizes = alike["x"].min() / 1.5, alike["x"].max() * 1.5
        axes.set(xscale="log", yscale="log", xlim=sizes, ylim=times, xlabel="non-zeros")
        axes.set_title("mip" if formulation == "mip" else f"{formulation}, {objective}")
        _round_ticks(axes.xaxis, *sizes)
        _round_ticks(axes.yaxis, *times)
        for solver, own in alike.groupby("solver"):
            _draw_times(axes, own, look_of(solvers, str(solver)))
    looks = [look_of(solvers, solver) for solver in present]
    handles = [Line2D([], [], color=look.colour, marker=look.marker, markersize=4) for look in looks]
    for marker, face in (("o", SOFT), ("o", "none"), ("x", SOFT)):
        handles.append(Line2D([], [], linestyle="", color=SOFT, marker=marker, markerfacecolor=face))
    add_legend(panels, handles, labels)
    return figure


def _draw_times(axes: Axes, own: pd.DataFrame, look: Look) -> None:
    """Draw a mark for each solve, and a line through the median of the solved ones at each size."""
    x, y, solved, verdicts = (own[name].to_numpy() for name in ("x", "seconds", "solved", "verdict"))
    bad = ~solved & np.isin(verdicts, BAD_ANSWERS)
    medians = own[solved].groupby("size")[["x", "seconds"]].median().sort_values("x")
    axes.plot(medians["x"].to_numpy(), medians["seconds"].to_numpy(), color=look.colour, linewidth=1.1)
    for chosen, marker, size, face in (
        (solved, look.marker, 3.8, look.colour),
        (bad, look.marker, 5.5, "none"),
        (~solved & ~bad, "x", 5.5, "none"),
    ):
        if chosen.any():
            axes.plot(x[chosen], y[chosen], ls="", marker=marker, ms=size, color=look.colour, mfc=face)


def look_of(solvers: Sequence[str], solver: str) -> Look:
    at = solvers.index(solver)
    return Look(_COLOURS[at % len(_COLOURS)], _MARKERS[at % len(_MARKERS)], _DASHES[at % len(_DASHES)])


def _panels(count: int, legend: Sequence[str], measure: str) -> tuple[Figure, list[Axes]]:
    """Make rows of panels that share the vertical `measure`, with room for a legend on the right."""
    rows, columns = math.ceil(count / _MOST_ACROSS), min(count, _MOST_ACROSS)
    across, down = _PANEL_WIDTH + _PANEL_GAP, _PANEL_HEIGHT + 0.85
    width = _MARGIN + columns * across + legend_width(legend)
    height = max(rows * down, 0.5 + _LEGEND_ROW * len(legend))
    figure = Figure(figsize=(width, height))
    for row, column in (divmod(place, columns) for place in range(count)):
        bottom = height - 0.3 - _PANEL_HEIGHT - row * down
        axes = add_axes(figure, _MARGIN + column * across, bottom, _PANEL_WIDTH, _PANEL_HEIGHT)
        axes.grid(visible=True)
        axes.tick_params(labelleft=not column)
        axes.set_ylabel("" if column else measure)
    return figure, figure.axes


def legend_width(labels: Sequence[str]) -> float:
    return 0.5 + _LETTER_WIDTH * min(60, max(map(len, labels)))


def add_legend(panels: Sequence[Axes], handles: Sequence[Line2D], labels: Sequence[str]) -> None:
    # The space keeps matplotlib from dropping a label that begins with an underscore.
    shown = [f" {one_line(label)}" for label in labels]
    panels[:_MOST_ACROSS][-1].legend(
        handles, shown, loc="upper left", bbox_to_anchor=(1.03, 1), borderaxespad=0, handletextpad=0.3
    )


def _round_ticks(axis: Axis, low: float, high: float) -> None:
    """Put at most six round numbers on a logarithmic axis, written out, such as 0.01 or 20k."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for multiples in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [tick for power in powers for m in multiples if low <= (tick := m * 10.0**power) <= high]
        if len(ticks) <= 6:
            break
    axis.set_major_locator(FixedLocator(ticks, nbins=7))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: _short_number(value)))


def _short_number(value: float) -> str:
    for suffix, size in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if value >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"
