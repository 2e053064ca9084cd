"""These functions find the vector to trace, and write its trace as a picture or a page."""

import logging
from pathlib import Path

from sparktope.benchmarking.building.restore import formulation_of
from sparktope.benchmarking.directory.instance_files import read_reference
from sparktope.benchmarking.directory.manifest import Instance, read_manifest
from sparktope.benchmarking.directory.settings import read_settings
from sparktope.benchmarking.report.attempts import BAD_ANSWERS
from sparktope.benchmarking.report.plots import data_address, figure_bytes, house_style
from sparktope.benchmarking.report.traces.diagnosis import Diagnosis, source_text, state_at, value_text
from sparktope.benchmarking.report.traces.plot import trace_figure
from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.store import read_records
from sparktope.compiler.asm.listing import instruction_text
from sparktope.compiler.formulations.formulate import LpFormulation
from sparktope.errors import InputError, Place, nearest
from sparktope.files import whole_file
from sparktope.models.model import Floats
from sparktope.models.solutions.solution import NO_VALUES, read_solution
from sparktope.pages.markup import render
from sparktope.pages.table import Cell, Table, columns, count_cell


def trace_bytes(diagnosis: Diagnosis, kind: str) -> bytes:
    """Render the trace as "html", "png", "svg" or "pdf"."""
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


_SUFFIXES = (".html", ".png", ".svg", ".pdf")

_log = logging.getLogger(__name__)


class Examiner:
    """This makes diagnoses. Compiling is slow, so it keeps the last formulation for the same rows."""

    def __init__(self) -> None:
        self._last: dict[object, LpFormulation] = {}

    def given(
        self,
        directory: Path,
        instance: Instance,
        vector: Floats | None,
        solver: str,
        tolerance: float | None = None,
    ) -> Diagnosis:
        """With no vector, the reference stands for it. The tolerance is by default the directory's."""
        reference = read_reference(directory, instance)
        key = instance.fingerprint, instance.program.sha256
        if key not in self._last:
            self._last = {key: formulation_of(directory, instance)}
        tolerance = read_settings(directory).tolerance if tolerance is None else tolerance
        return Diagnosis(
            instance, solver, self._last[key], reference if vector is None else vector, reference, tolerance
        )

    def recorded(self, directory: Path, instance: Instance, record: Record) -> Diagnosis:
        vector = _read_vector(directory / record.vector, instance) if record.vector else None
        return self.given(directory, instance, vector, record.solver, record.tolerance)


def diagnose(
    directory: str | Path, instance: str, solver: str | None = None, *, solution: str | Path | None = None
) -> Diagnosis:
    """Compare with the reference either a solver's recorded answer or a solution file made anywhere.

    Given neither, it takes the first bad answer, or else the first correct one, or else the reference.
    """
    directory = Path(directory)
    chosen = read_manifest(directory).instance(instance)
    require_lp(chosen.formulation)
    if solution is not None:
        solution = Path(solution)
        return Examiner().given(directory, chosen, _read_vector(solution, chosen), solver or solution.name)
    record = _choose_record(directory, chosen, solver)
    if record is None:
        _log.warning("no solver has given a vector for %s, so this is the reference's own trace", instance)
        return Examiner().given(directory, chosen, None, "reference")
    if record.verdict == "correct":
        _log.warning(
            "%s was correct, so its vector was not kept and the reference stands for it", record.solver
        )
    return Examiner().recorded(directory, chosen, record)


def draw_trace(
    directory: Path, instance: Instance, vector: Floats, file: Path, solver: str = "highs"
) -> Diagnosis:
    """Write the trace of a vector that is at hand."""
    diagnosis = Examiner().given(directory, instance, vector, solver)
    write_trace(diagnosis, file)
    return diagnosis


def write_trace(diagnosis: Diagnosis, file: str | Path) -> None:
    """The file's suffix gives its format: .html, .png, .svg or .pdf."""
    file = Path(file)
    check_trace_path(file)
    content = trace_bytes(diagnosis, file.suffix.lower().removeprefix("."))
    with whole_file(file) as stream:
        stream.write(content)


def require_lp(formulation: str) -> None:
    if formulation == "mip":
        raise InputError(
            "a MIP has no trace, since it can have many optimal points and no one run to compare with",
            hint="'sparktope-bench check' says what is wrong with a point, and 'shrink' cuts a fault down",
        )


def check_trace_path(file: Path) -> None:
    if file.suffix.lower() not in _SUFFIXES:
        hint = f"end it in one of {', '.join(_SUFFIXES)}"
        raise InputError("this name does not tell the trace's format", Place(str(file)), hint)


def _read_vector(path: Path, instance: Instance) -> Floats:
    solution = read_solution(path, instance.columns)
    if not solution.has_values:
        message = f"this file's status is '{solution.status}', so it holds no vector to trace"
        raise InputError(message, Place(str(path)), "give a file with the solver's point in it")
    if not solution.lists_values and not solution.values.any():
        raise InputError(NO_VALUES, Place(str(path)))
    return solution.values


def _choose_record(directory: Path, instance: Instance, solver: str | None) -> Record | None:
    records = [record for record in read_records(directory) if record.instance == instance.name]
    own = [record for record in records if solver is None or record.solver.lower() == solver.lower()]
    bad = sorted((each for each in own if each.vector), key=lambda each: each.verdict not in BAD_ANSWERS)
    chosen = next(iter(bad or [record for record in own if record.verdict == "correct"]), None)
    if chosen or solver is None:
        return chosen
    if own:
        message = f"{solver} gave no vector for {instance.name}: {own[0].message or own[0].verdict}"
        raise InputError(message, hint="drop --solver to see another solver's trace, or the reference's")
    known = sorted({record.solver for record in records})
    hint = nearest(solver, known) or "solve it first with 'sparktope-bench run', or drop --solver"
    raise InputError(f"there is no result of '{solver}' for {instance.name}", hint=hint)
