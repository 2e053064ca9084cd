"""The line that runs against time, as in the paper's figures."""

import math
from itertools import groupby

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator, StrMethodFormatter
from numpy.typing import NDArray

from sparktope.benchmarking.report.plots.style import ASTRAY, DEPARTURE, RIGHT, SOFT, add_axes
from sparktope.benchmarking.report.traces.diagnosis import Departure, Diagnosis, Timeline
from sparktope.benchmarking.report.traces.margin import ROW, draw_listing

_REFERENCE, _PHASE, _PHASE_EDGE = "#9aa3ad", "#f1f5f9", "#c3ccd6"

# In inches.
LEFT = 0.75
_WIDTH, _PLOT_WIDTH, _TALLEST = 11.5, 5.9, 9.0
_FOOT, _STRIP, _GAP = 0.85, 0.5, 0.2

_BINS = 440  # across the plot: at least two pixels each, so that a single step never vanishes
_DECADES = 4  # of weight, from full colour down to the palest


def timeline_figure(diagnosis: Diagnosis, timeline: Timeline, head: float) -> Figure:
    """`head` is the room to leave above the plot."""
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
    """A box for each phase: its lines, over the steps of its window."""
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
    """Outside its box if there is room, since anything inside may be covered with weight."""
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
