"""`sparktope solve` compiles a program, solves it, and prints the outputs in the solver's point."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from sparktope.cli.program.options import (
    add_input,
    add_model,
    add_program,
    print_outputs,
    read_model,
    read_params,
)

if TYPE_CHECKING:
    from sparktope.benchmarking.runs.solve_program import SolvedProgram


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    add_input(parser)
    add = parser.add_argument
    add("--solver", metavar="NAME", help="default: highs; 'sparktope-bench solvers' lists them")
    add("--exact", action="store_true", help="solve with glpsol in exact arithmetic")
    add("--time-limit", metavar="SECONDS", help="such as 60 or 2m (default: an hour)")
    add(
        "--trace",
        metavar="FILE",
        type=Path,
        help="draw the run in the solver's vector, as .png, .svg, .pdf or .html",
    )
    add("--json", action="store_true", help="print the outputs, the steps and the verdict as JSON")
    add_model(parser)


def main(arguments: Namespace) -> None:
    from sparktope.benchmarking.directory.quantities import parse_seconds
    from sparktope.benchmarking.runs.solve_program import solve_program

    if arguments.trace:
        from sparktope.benchmarking.report.traces.diagnose import check_trace_path, draw_trace, require_lp

        require_lp(arguments.formulation)
        check_trace_path(arguments.trace)
    params = read_params(arguments)
    with TemporaryDirectory(prefix="sparktope-") as folder:
        answer = solve_program(
            arguments.program,
            arguments.input,
            params,
            read_model(arguments, params),
            solver=arguments.solver,
            exact=arguments.exact,
            time_limit=arguments.time_limit and parse_seconds(arguments.time_limit),
            keep=folder,
            progress=True,
        )
        notes = list(_notes(answer))
        if arguments.trace and answer.vector is None:
            notes.append("there is no trace, since the solver gave no vector")
        elif arguments.trace and answer.vector is not None:
            drawn = draw_trace(
                Path(folder), answer.instance, answer.vector, arguments.trace, answer.record.solver
            )
            notes.append(f"{arguments.trace}: {drawn.finding}")
    _show(answer, notes, arguments.json)


def _notes(answer: "SolvedProgram") -> Iterator[str]:
    record = answer.record
    if record.message:
        yield record.message
    if answer.by_value:
        yield "this LP's optimum need not be 0/1, so the returned bit is decided by the objective value"
    if answer.outputs is None and answer.vector is not None:
        yield "no outputs are shown, because those in the solver's point are not the program's"
        if record.objective not in ("fixed", "cost"):
            yield "hint: -f fixes the inputs, which asks far less precision of a solver; or try --exact"


def _show(answer: "SolvedProgram", notes: list[str], as_json: bool) -> None:
    record = answer.record
    facts: dict[str, object] = {"steps": record.steps, "verdict": record.verdict, "solver": record.solver}
    if answer.instance.is_mip:
        cost = None if answer.outputs is None else round(record.objective_value or 0)
        facts = {"cost": cost, "optimum": record.optimum} | facts
    if as_json:
        measures = {"objective": record.objective_value, "seconds": record.seconds}
        judged = {"blame": record.blame, "solved": record.solved}
        print(json.dumps({"outputs": answer.outputs, **facts, **judged, **measures, "notes": notes}))
        return
    print_outputs(answer.outputs or {}, answer.word_matrices)
    print(*(f"{name}: {value}" for name, value in facts.items() if value is not None), *notes, sep="\n")
