"""The picture of a diagnosis: line against time for a stepwise LP, error against column for a circuit."""

import math
import textwrap

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, StrMethodFormatter

from sparktope.benchmarking.report.plots.style import ASTRAY, DEPARTURE, RIGHT, SOFT, add_axes
from sparktope.benchmarking.report.traces.diagnosis import Diagnosis
from sparktope.benchmarking.report.traces.timeline_plot import LEFT, timeline_figure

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
