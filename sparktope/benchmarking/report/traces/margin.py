"""Asm and source in the margin of a trace, each line level with its row of the plot."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes

from sparktope.benchmarking.report.plots.style import DEPARTURE, INK, SOFT
from sparktope.benchmarking.report.traces.diagnosis import source_text
from sparktope.compiler.asm.instructions import Assembly, Return
from sparktope.compiler.asm.listing import instruction_text
from sparktope.pages.markup import cut

ROW = 0.112  # the inches that a line of text needs
_POINTS = 6.6
_ASM_AT, _SOURCE_AT = 1.01, 1.34  # in widths of the plot
_ASM_LETTERS, _SOURCE_LETTERS = 30, 45


def draw_listing(axes: Axes, assembly: Assembly, tall: float, marked: int | None) -> None:
    """Every line if the plot is tall enough, and otherwise as many as fit."""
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
    """The marked line, the returns, then the first line of each source line from the outside in."""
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
