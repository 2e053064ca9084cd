"""A diagnosis is drawn as line against time for a stepwise LP, and as error against column for a circuit."""

import math
import textwrap
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter
from numpy.typing import NDArray

from sparktope.benchmarking.report.plots import ASTRAY, DEPARTURE, INK, RIGHT, SOFT, add_axes
from sparktope.benchmarking.report.traces.diagnosis import Departure, Diagnosis, Timeline, source_text
from sparktope.compiler.asm.instructions import Assembly, Return
from sparktope.compiler.asm.listing import instruction_text
from sparktope.pages.markup import cut

ROW = 0.112  # the inches that a line of text needs
_POINTS = 6.6
_ASM_AT, _SOURCE_AT = 1.01, 1.34  # in widths of the plot
_ASM_LETTERS, _SOURCE_LETTERS = 30, 45


def draw_listing(axes: Axes, assembly: Assembly, tall: float, marked: int | None) -> None:
    """Write every line beside the plot if it is tall enough, and otherwise as many as fit."""
    places = [line.place for line in assembly.lines]
    starts = {line for line, place in enumerate(places) if not line or place.line != places[line - 1].line}
    spacing = math.ceil(ROW * len(places) / tall - 0.01)
    shown = range(len(places)) if spacing <= 1 else _spaced(_by_interest(assembly, starts, marked), spacing)

    def write(across: float, line: float, text: str, colour: str, bold: bool) -> None:
        font = {
            "size": _POINTS,
            "family": "monospace",
            "color": colour,
            "weight": "bold" if bold else "normal",
        }
        axes.text(across, line + 1, text, font, transform=axes.get_yaxis_transform(), va="center_baseline")

    write(_ASM_AT, -1.2 * spacing, "     Asm", INK, bold=True)
    write(_SOURCE_AT, -1.2 * spacing, "     source", INK, bold=True)
    for line in shown:
        bold, place = line == marked, places[line]
        asm = f"{line + 1:>4} {cut(instruction_text(assembly, line), _ASM_LETTERS)}"
        write(_ASM_AT, line, asm, DEPARTURE if bold else SOFT, bold)
        if line in starts or bold:
            # A loop's head comes round again at its foot, and is paler there.
            usual = SOFT if line and place.line < places[line - 1].line else INK
            source = f"{place.line:>4} {source_text(place, _SOURCE_LETTERS)}"
            write(_SOURCE_AT, line, source, DEPARTURE if bold else usual, bold)


def _by_interest(assembly: Assembly, starts: set[int], marked: int | None) -> list[int]:
    """Order the lines: the marked one, the returns, then source lines from the outside in."""
    first: dict[int, int] = {}
    for line in sorted(starts):
        first.setdefault(assembly.lines[line].place.line, line)
    returns = [line for line in first.values() if isinstance(assembly.lines[line].instruction, Return)]
    outer_first = sorted(first.values(), key=lambda line: assembly.lines[line].place.column)
    return [*([] if marked is None else [marked]), *returns, *outer_first, *sorted(starts)]


def _spaced(wanted: Sequence[int], spacing: int) -> list[int]:
    chosen: list[int] = []
    for line in wanted:
        if all(abs(line - other) >= spacing for other in chosen):
            chosen.append(line)
    return chosen


_REFERENCE, _PHASE, _PHASE_EDGE = "#9aa3ad", "#f1f5f9", "#c3ccd6"

# In inches.
LEFT = 0.75
_WIDTH, _PLOT_WIDTH, _TALLEST = 11.5, 5.9, 9.0
_FOOT, _STRIP, _GAP = 0.85, 0.5, 0.2

_BINS = 440  # across the plot: at least two pixels each, so that a single step never vanishes
_DECADES = 4  # of weight, from full colour down to the palest


def timeline_figure(diagnosis: Diagnosis, timeline: Timeline, head: float) -> Figure:
    """Draw the line that runs against time, and leave `head` inches above the plot."""
    assembly, departure = diagnosis.formulation.assembly, diagnosis.departure
    lines, steps = len(assembly.lines), _steps_shown(diagnosis, timeline)
    tall = min(max(ROW * lines, 2.0), _TALLEST)
    figure = Figure(figsize=(_WIDTH, _FOOT + tall + (_GAP + _STRIP if departure else 0) + head))
    axes = add_axes(figure, LEFT, _FOOT, _PLOT_WIDTH, tall)
    _draw_phases(axes, diagnosis, steps)
    _draw_weights(axes, timeline, steps, diagnosis.tolerance)
    draw_listing(axes, assembly, tall, departure.line if departure else None)
    axes.set(xlim=(-0.01 * steps, 1.01 * steps + 0.5), ylim=(lines + 0.5, 0.5), ylabel="Asm line")
    axes.set_xlabel(
        f"step (the run returns at {diagnosis.instance.steps:,}; the LP has {len(timeline.path):,})"
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    legend: dict[str, Artist] = {"the line that runs: S(line, t) = 1": Patch(color=RIGHT)}
    if departure:
        strip = add_axes(figure, LEFT, _FOOT + tall + _GAP, _PLOT_WIDTH, _STRIP)
        legend = {
            "reference's path": Patch(color=_REFERENCE),
            "solver's S(line, t) on it": Patch(color=RIGHT),
            "and off it (paler is less)": Patch(color=ASTRAY),
            "first wrong column": _draw_departure(axes, strip, timeline.on_path[:steps], departure),
        }
    if any(line.phase for line in assembly.lines):
        legend["a phase's lines and window"] = Patch(facecolor=_PHASE, edgecolor=_PHASE_EDGE)
    figure.legend(legend.values(), legend, loc="lower left", bbox_to_anchor=(0.055, 0), ncols=len(legend))
    return figure


def _steps_shown(diagnosis: Diagnosis, timeline: Timeline) -> int:
    """A step bound can be far beyond the run, so the plot ends soon after the last thing that happens."""
    astray = np.flatnonzero(abs(1 - timeline.on_path) > diagnosis.tolerance)
    departs = diagnosis.departure.step if diagnosis.departure else None
    last = max(diagnosis.instance.steps, departs or 0, int(astray.max(initial=0)) + 1)
    return min(len(timeline.path), math.ceil(1.06 * last))


def _draw_phases(axes: Axes, diagnosis: Diagnosis, steps: int) -> None:
    """Draw a box for each phase, round its lines and the steps of its window."""
    top = 0.5
    for phase, lines in groupby(line.phase for line in diagnosis.formulation.assembly.lines):
        tall = len(list(lines))
        if phase is not None:
            first, last = diagnosis.instance.bound.phases.get(phase, (1, steps))
            left, right = min(first - 1, steps) + 0.5, min(last, steps) + 0.5
            box = Rectangle((left, top), right - left, tall, fc=_PHASE, ec=_PHASE_EDGE, lw=0.6, zorder=0)
            axes.add_patch(box)
            _name_phase(axes, f" phase {phase} ", box, steps)
        top += tall


def _name_phase(axes: Axes, name: str, box: Rectangle, steps: int) -> None:
    """Name a phase outside its box if there is room, since marks may cover anything inside."""
    edges = box.get_bbox()
    middle = (edges.y0 + edges.y1) / 2
    if edges.x1 < 0.8 * steps:
        axes.text(edges.x1 + 0.012 * steps, middle, name, va="center", color=SOFT)
    elif edges.x0 > 0.03 * steps:
        turn = 0 if edges.x0 > 0.18 * steps else 90
        axes.text(edges.x0 - 0.005 * steps, middle, name, ha="right", va="center", rotation=turn, color=SOFT)
    else:
        backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0}
        axes.text(edges.x1, edges.y0, name, ha="right", va="top", color=SOFT, bbox=backing)


def _draw_weights(axes: Axes, timeline: Timeline, steps: int, tolerance: float) -> None:
    """Steps that share a bin show their largest weight, and the path is drawn over what strays from it."""
    weights, each_step = timeline.weights[:, :steps], np.arange(steps)
    on_path = np.zeros(weights.shape, np.bool_)
    on_path[timeline.path[:steps], each_step] = True
    size = math.ceil(steps / _BINS)

    def paint(colour: str, shown: NDArray[np.float64]) -> None:
        most = np.maximum.reduceat(shown, each_step[::size], axis=1)
        strength = 1 + np.log10(most.clip(10.0**-_DECADES, 1)) / _DECADES
        opacity = np.where(most > tolerance, 0.1 + 0.9 * strength**3, 0)
        image = np.dstack([np.broadcast_to(to_rgb(colour), (*most.shape, 3)), opacity])
        extent = (0.5, most.shape[1] * size + 0.5, len(weights) + 0.5, 0.5)
        axes.imshow(image, extent=extent, aspect="auto", interpolation="nearest", zorder=2)

    paint(ASTRAY, np.where(on_path, 0, weights))
    paint(_REFERENCE, on_path.astype(np.float64))
    paint(RIGHT, np.where(on_path, weights, 0))
    if size == 1:
        axes.plot(each_step + 1, timeline.path[:steps] + 1, color=_REFERENCE, linewidth=0.5, zorder=1)


def _draw_departure(axes: Axes, strip: Axes, on_path: NDArray[np.float64], departure: Departure) -> Artist:
    """Plot the weight that is left on the path, and mark the departure. Gives the mark, for the legend."""
    strip.plot(np.arange(len(on_path)) + 1, on_path.clip(0, 1), color=RIGHT, linewidth=1)
    strip.set(xlim=axes.get_xlim(), ylim=(-0.06, 1.06), xticks=[], yticks=[0, 1], ylabel="weight\non path")
    step = departure.step or 0
    if departure.line is not None:
        axes.plot(step, departure.line + 1, "o", markersize=9, color=DEPARTURE, markerfacecolor="none")
    marks = [each.axvline(step, color=DEPARTURE, linewidth=0.9, linestyle="--") for each in (axes, strip)]
    return marks[0]


_LETTERS_IN_AN_INCH = 14
_MOST_DOTS = 1000
_LEAST_ERROR = 1e-15  # stands for 0 on the logarithmic axis


def trace_figure(diagnosis: Diagnosis, titled: bool) -> Figure:
    timeline, head = diagnosis.timeline, 0.95 if titled else 0.25
    figure = timeline_figure(diagnosis, timeline, head) if timeline else _circuit_figure(diagnosis, head)
    if titled:
        width, height = figure.get_size_inches()
        finding = textwrap.fill(diagnosis.finding, int(_LETTERS_IN_AN_INCH * (width - 1)), max_lines=3)
        figure.text(LEFT / width, 1 - 0.15 / height, diagnosis.title, va="top", size=12, weight="bold")
        figure.text(LEFT / width, 1 - 0.42 / height, finding, va="top")
    return figure


def _circuit_figure(diagnosis: Diagnosis, head: float) -> Figure:
    errors, tolerance = diagnosis.errors, diagnosis.tolerance
    figure = Figure(figsize=(8.5, head + 3.35))
    axes = add_axes(figure, LEFT, 0.55, 7.5, 2.8)
    size = math.ceil(len(errors) / _MOST_DOTS)
    starts = np.arange(0, len(errors), size)
    most = np.maximum.reduceat(errors, starts)
    for chosen, colour in ((most <= tolerance, RIGHT), (most > tolerance, ASTRAY)):
        axes.plot(starts[chosen], most[chosen].clip(_LEAST_ERROR, 10), ".", markersize=3, color=colour)
    axes.set(yscale="log", ylim=(_LEAST_ERROR / 5, 20), ylabel="distance from the reference")
    axes.set_yticks([_LEAST_ERROR, 1e-12, 1e-9, 1e-6, 1e-3, 1], ["0", "1e-12", "1e-9", "1e-6", "0.001", "1"])
    axes.yaxis.set_minor_locator(NullLocator())
    pooled = f" (a dot is the worst of {size:,})" if size > 1 else ""
    axes.set_xlabel(f"column, from the inputs to the outputs{pooled}")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    level = max(tolerance, _LEAST_ERROR)
    axes.axhline(level, color=SOFT, linewidth=0.7)
    axes.text(0.005, level, "tolerance", transform=axes.get_yaxis_transform(), va="bottom", color=SOFT)
    if diagnosis.departure:
        axes.axvline(diagnosis.departure.column, color=DEPARTURE, linewidth=0.9, linestyle="--")
    return figure
