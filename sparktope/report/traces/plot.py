"""The picture of a diagnosis: line against time for a stepwise LP, error against column for a circuit."""

import math
import textwrap
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter
from numpy.typing import NDArray

from sparktope.asm.instructions import Assembly
from sparktope.asm.listing import instruction_text
from sparktope.report.figure import INK, SOFT
from sparktope.report.traces.diagnosis import Diagnosis, Timeline

_ON_PATH, _OFF_PATH, _REFERENCE, _DEPARTURE = "#0b5cad", "#e06a00", "#aeb5bd", "#b3261e"
_PHASES = ("#eef4fa", "#f0f6ec")

# In inches, but for the text, which is in points.
_WIDTH, _LEFT, _PLOT_WIDTH, _HEAD, _STRIP, _FOOT = 11.5, 0.75, 5.9, 0.95, 0.5, 0.85
_ROW, _TALLEST, _TEXT = 0.112, 9.0, 6.6
_ASM_LETTERS, _SOURCE_LETTERS = 30, 46

_BINS = 440  # across the plot: at least two pixels each, so that a single step never vanishes
_DECADES = 4  # of weight, from full colour down to the faintest
_LEAST_ERROR = 1e-16


def trace_figure(diagnosis: Diagnosis, titled: bool = True) -> Figure:
    timeline, head = diagnosis.timeline, _HEAD if titled else 0.25
    figure = _timeline_figure(diagnosis, timeline, head) if timeline else _circuit_figure(diagnosis, head)
    if not titled:
        return figure
    width, height = figure.get_size_inches()
    figure.text(_LEFT / width, 1 - 0.15 / height, diagnosis.title, va="top", size=12, weight="bold")
    finding = textwrap.fill(diagnosis.finding, int(14 * (width - 1)), max_lines=3)
    figure.text(_LEFT / width, 1 - 0.42 / height, finding, va="top", size=9)
    return figure


def _timeline_figure(diagnosis: Diagnosis, timeline: Timeline, head: float) -> Figure:
    assembly, departure = diagnosis.formulation.assembly, diagnosis.departure
    lines, steps = len(assembly.lines), _steps_shown(diagnosis, timeline)
    tall = min(max(_ROW * lines, 2.0), _TALLEST)
    figure = Figure(figsize=(_WIDTH, head + (_STRIP + 0.2 if departure else 0) + tall + _FOOT))
    axes = _add_axes(figure, _FOOT, tall)
    _draw_phases(axes, diagnosis, steps)
    _draw_weights(axes, timeline, steps, diagnosis.tolerance)
    axes.set(xlim=(-0.01 * steps, steps + 0.5), ylim=(lines + 0.5, 0.5), ylabel="Asm line")
    bound, returned = len(timeline.path), diagnosis.instance.steps
    axes.set_xlabel(f"step (the run returns at {returned:,}; the LP has {bound:,})")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    _draw_listing(axes, assembly, _ROW * lines / tall, departure.line if departure else None)
    legend: dict[str, Patch | Line2D] = {"the solver's S(line, t)": Patch(color=_ON_PATH)}
    if departure:
        strip = _add_axes(figure, _FOOT + tall + 0.2, _STRIP)
        strip.plot(np.arange(1, steps + 1), timeline.on_path[:steps].clip(0, 1), color=_ON_PATH, linewidth=1)
        strip.set(
            xlim=axes.get_xlim(), ylim=(-0.06, 1.06), xticks=[], yticks=[0, 1], ylabel="weight\non path"
        )
        for each in (axes, strip):
            mark = each.axvline(departure.step or 0, color=_DEPARTURE, linewidth=0.9, linestyle="--")
        if departure.line is not None:
            axes.plot(departure.step or 0, departure.line + 1, "o", ms=9, color=_DEPARTURE, mfc="none")
        legend = {
            "the reference's path": Patch(color=_REFERENCE),
            "the solver's weight on it": Patch(color=_ON_PATH),
            "and off it": Patch(color=_OFF_PATH),
            f"paler is less, down to {10.0**-_DECADES:g}": Patch(color=_OFF_PATH, alpha=0.25, linewidth=0),
            "first wrong column": mark,
        }
    figure.legend(legend.values(), legend, loc="lower left", bbox_to_anchor=(0.055, 0), ncols=len(legend))
    return figure


def _add_axes(figure: Figure, bottom: float, tall: float, wide: float = _PLOT_WIDTH) -> Axes:
    width, height = figure.get_size_inches()
    return figure.add_axes((_LEFT / width, bottom / height, wide / width, tall / height))


def _steps_shown(diagnosis: Diagnosis, timeline: Timeline) -> int:
    """A step bound can be far beyond the run, so the plot ends soon after the last thing that happens."""
    astray = np.flatnonzero(abs(1 - timeline.on_path) > diagnosis.tolerance)
    departs = (diagnosis.departure and diagnosis.departure.step) or 0
    last = max(diagnosis.instance.steps, departs, int(astray.max(initial=0)) + 1)
    return min(len(timeline.path), math.ceil(1.06 * last))


def _draw_phases(axes: Axes, diagnosis: Diagnosis, steps: int) -> None:
    """A box for each phase: its lines, for the steps of its window."""
    first_line = 0.5
    for count, (phase, lines) in enumerate(
        groupby(line.phase for line in diagnosis.formulation.assembly.lines)
    ):
        tall = len(list(lines))
        if phase is not None:
            first, last = diagnosis.instance.bound.phases.get(phase, (1, steps))
            corner, wide = (first - 0.5, first_line), min(last, steps) - first + 1
            axes.add_patch(
                Rectangle(corner, wide, tall, fc=_PHASES[count % 2], ec="#c9d1d9", lw=0.6, zorder=0)
            )
            axes.annotate(
                f"phase {phase}",
                (steps, first_line),
                xytext=(-3, -3),
                textcoords="offset points",
                ha="right",
                va="top",
                color=SOFT,
                bbox={"fc": "white", "ec": "none", "alpha": 0.7, "pad": 1},
            )
        first_line += tall


def _draw_weights(axes: Axes, timeline: Timeline, steps: int, tolerance: float) -> None:
    """Steps that share a bin show their largest weight, and the path is drawn over what strays from it."""
    weights, each_step = timeline.weights[:, :steps], np.arange(steps)
    on_path = np.zeros(weights.shape, np.bool_)
    on_path[timeline.path[:steps], each_step] = True
    size = math.ceil(steps / _BINS)

    def strength(shown: NDArray[np.float64]) -> NDArray[np.float64]:
        most = np.maximum.reduceat(shown, each_step[::size], axis=1)
        decades = -np.log10(most.clip(10.0**-_DECADES, 1))
        return np.where(most > tolerance, 0.12 + 0.88 * (1 - decades / _DECADES) ** 2, 0)

    layers = (
        (_OFF_PATH, strength(np.where(on_path, 0, weights))),
        (_REFERENCE, strength(on_path.astype(float))),
        (_ON_PATH, strength(np.where(on_path, weights, 0))),
    )
    for colour, alpha in layers:
        image = np.dstack([np.broadcast_to(to_rgb(colour), (*alpha.shape, 3)), alpha])
        extent = (0.5, alpha.shape[1] * size + 0.5, len(weights) + 0.5, 0.5)
        axes.imshow(image, extent=extent, aspect="auto", interpolation="nearest", zorder=2)
    if size == 1:
        axes.plot(each_step + 1, timeline.path[:steps] + 1, color=_REFERENCE, linewidth=0.5, zorder=1)


def _draw_listing(axes: Axes, assembly: Assembly, spacing: float, marked: int | None) -> None:
    """Asm and source beside their lines. Text needs `spacing` lines of room."""
    places = [line.place for line in assembly.lines]
    starts = [line for line, place in enumerate(places) if not line or place.line != places[line - 1].line]
    indents = [len(place.text) - len(place.text.lstrip()) for place in places]
    wanted = range(len(places)) if spacing <= 1.001 else sorted(starts, key=lambda line: indents[line])
    beside, margin = axes.get_yaxis_transform(), min(indents)
    for x, title in ((1.015, "     Asm"), (1.36, "     source")):
        axes.text(x, 1.008, title, transform=axes.transAxes, size=_TEXT, family="monospace", weight="bold")
    for line in _spaced([*([] if marked is None else [marked]), *wanted], spacing - 0.002):
        texts = {1.015: f"{line + 1:>4} {_cut(instruction_text(assembly, line), _ASM_LETTERS)}"}
        if line in starts or line == marked:
            source = places[line].text[margin:].partition("#")[0].expandtabs(2).rstrip()
            texts[1.36] = f"{places[line].line:>4} {_cut(source, _SOURCE_LETTERS)}"
        for (x, text), usual in zip(texts.items(), (SOFT, INK), strict=False):
            colour, weight = (_DEPARTURE, "bold") if line == marked else (usual, "normal")
            axes.text(
                x,
                line + 1,
                text,
                transform=beside,
                va="center_baseline",
                size=_TEXT,
                family="monospace",
                c=colour,
                weight=weight,
            )


def _spaced(wanted: Sequence[int], spacing: float) -> list[int]:
    """As many of the lines as fit, earlier ones in the list first."""
    chosen: list[int] = []
    for line in wanted:
        if all(abs(line - other) >= max(spacing, 1) for other in chosen):
            chosen.append(line)
    return chosen


def _cut(text: str, letters: int) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "…"


def _circuit_figure(diagnosis: Diagnosis, head: float) -> Figure:
    errors, tolerance = diagnosis.errors, diagnosis.tolerance
    figure = Figure(figsize=(8.5, head + 2.8 + 0.55))
    axes = _add_axes(figure, 0.55, 2.8, wide=7.5)
    starts = np.arange(0, len(errors), math.ceil(len(errors) / (2 * _BINS)))
    most = np.maximum.reduceat(errors, starts).clip(_LEAST_ERROR, 10)
    for chosen, colour in ((most <= tolerance, _ON_PATH), (most > tolerance, _OFF_PATH)):
        axes.plot(starts[chosen], most[chosen], ".", markersize=3, color=colour)
    axes.set(yscale="log", ylim=(_LEAST_ERROR / 5, 20), ylabel="distance from the reference")
    axes.set_yticks([_LEAST_ERROR, 1e-12, 1e-9, 1e-6, 1e-3, 1], ["0", "1e-12", "1e-9", "1e-6", "0.001", "1"])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_xlabel("column, from the inputs to the outputs (each dot is the worst of its neighbours)")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    level = max(tolerance, _LEAST_ERROR)
    axes.axhline(level, color=SOFT, linewidth=0.7)
    axes.text(
        1, level, "tolerance", transform=axes.get_yaxis_transform(), ha="right", va="bottom", color=SOFT
    )
    if diagnosis.departure:
        axes.axvline(diagnosis.departure.column, color=_DEPARTURE, linewidth=0.9, linestyle="--")
    return figure
