"""`sparktope-bench trace` shows where a solver's vector leaves the program's run."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("directory", metavar="DIR", type=Path, help="a built directory")
    parser.add_argument("instance", metavar="INSTANCE", help="the name of one of its LPs")
    vector = parser.add_mutually_exclusive_group()
    vector.add_argument("--solver", metavar="NAME", help="whose answer to trace (default: the first bad one)")
    vector.add_argument("--solution", metavar="FILE", type=Path, help="trace a solution made elsewhere")
    parser.add_argument("--at", metavar="STEP", type=int, help="print the variables after this step")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help="a .html, .png, .svg or .pdf file (default: a page in DIR/traces; with --at, none)",
    )


def main(arguments: Namespace) -> None:
    from sparktope.benchmarking.report.folder import TRACE_PAGE, require_ours
    from sparktope.benchmarking.report.traces.diagnose import check_trace_path, diagnose, write_trace
    from sparktope.benchmarking.report.traces.diagnosis import state_at

    file: Path | None = arguments.output
    if file:
        check_trace_path(file)
    diagnosis = diagnose(
        arguments.directory, arguments.instance, arguments.solver, solution=arguments.solution
    )
    state = None if arguments.at is None else state_at(diagnosis, arguments.at)
    if not state and not file:
        solver = re.sub(r"[^\w.+-]", "_", diagnosis.solver)[:40]
        file = arguments.directory / "traces" / f"{arguments.instance}-{solver}.html"
        require_ours(file, TRACE_PAGE, "name a file with -o")
    print(diagnosis.title, diagnosis.finding, sep="\n")
    if state:
        print(f"\n{state}")
    if file:
        write_trace(diagnosis, file)
        print(f"trace: {file}")
