"""A diagnosis as a page: the picture, with the whole listing under it."""

from sparktope.benchmarking.report.plots.style import data_address, figure_bytes, house_style
from sparktope.benchmarking.report.traces.diagnosis import Diagnosis, source_text, value_text
from sparktope.benchmarking.report.traces.plot import trace_figure
from sparktope.benchmarking.report.traces.variables import state_at
from sparktope.compiler.asm.listing import instruction_text
from sparktope.pages.markup import render
from sparktope.pages.table import Cell, Table, columns, count_cell


def trace_bytes(diagnosis: Diagnosis, kind: str) -> bytes:
    """The trace as "html", "png", "svg" or "pdf"."""
    with house_style():
        picture = figure_bytes(
            trace_figure(diagnosis, titled=kind != "html"), "png" if kind == "html" else kind
        )
    if kind != "html":
        return picture
    step = diagnosis.departure.step if diagnosis.departure else None
    return render(
        "trace.html.j2",
        title=diagnosis.title,
        finding=diagnosis.finding,
        picture=data_address(picture, "png"),
        state="" if step is None else state_at(diagnosis, step),
        listing=_listing(diagnosis),
    ).encode()


def _listing(diagnosis: Diagnosis) -> Table:
    assembly, departure, timeline = diagnosis.formulation.assembly, diagnosis.departure, diagnosis.timeline
    heads = [*columns("number", "Line"), *columns("name", "Phase", "Label", "Asm", "Source")]
    rows = []
    for number, line in enumerate(assembly.lines):
        marked = departure and (number == departure.line if timeline else line.place == departure.place)
        fresh = not number or line.place.line != assembly.lines[number - 1].place.line
        source = f"{line.place.line:>3} {source_text(line.place, 90)}"
        texts = (line.phase or "", line.label or "", instruction_text(assembly, number))
        first = Cell(str(number + 1), number + 1, "marked" if marked else "")
        rows.append([first, *map(Cell, texts), Cell(source, style="" if fresh else "faint")])
    if timeline is None:
        return Table("listing", "The program.", heads, rows)
    for number, (row, weight) in enumerate(zip(rows, timeline.weights.sum(axis=1).tolist(), strict=True)):
        steps = int((timeline.path == number).sum())
        same = abs(weight - steps) <= diagnosis.tolerance * len(timeline.path)
        text = f"{weight:,.0f}" if weight.is_integer() else value_text(weight)
        row += [count_cell(steps), count_cell(steps) if same else Cell(text, weight, "fractional")]
    caption = "The program, with the steps that each line runs for: its S(line, t), summed over time."
    return Table("listing", caption, [*heads, *columns("number", "Reference", "Solver")], rows)
