"""`sparktope-bench run` solves a suite's instances and prints the verdicts."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from sparktope.cli.bench.columns import print_columns
from sparktope.cli.bench.solver_flags import add_solver_flags, solver_flags
from sparktope.cli.options import add_fail_on, add_only, exit_status
from sparktope.errors import InputError

if TYPE_CHECKING:
    from sparktope.benchmarking.runs.record import Record


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "suite",
        nargs="?",  # or --solver has swallowed it
        metavar="SUITE|DIR",
        help="a suite file or a shipped suite's name, to build first; or a built directory",
    )
    add("--out", type=Path, metavar="DIR", help="where to build the suite (default: out/NAME)")
    add_solver_flags(parser, several=True)
    add("--exact", action="store_true", help="solve with glpsol in exact arithmetic")
    add("--time-limit", metavar="SECONDS", help="for reading and solving one instance, such as 60 or 2m")
    add("--memory-limit", metavar="SIZE", help="for one solve, such as 8GB")
    add("--repeats", type=int, metavar="N", help="solve each instance so many times")
    add("--permutations", type=int, metavar="N", help="also solve each instance in so many shuffled orders")
    add(
        "--accuracy",
        type=float,
        metavar="EPS",
        help="set each solver's feasibility and optimality tolerances",
    )
    add_only(parser)
    add("--jobs", type=int, default=1, metavar="N", help="solves at once; more than 1 disturbs the times")
    add("--cluster", metavar="ADDRESS", help="build and solve on this Dask scheduler's workers")
    add_fail_on(parser)


def main(arguments: Namespace) -> int:
    from sparktope.benchmarking.directory.quantities import parse_bytes, parse_seconds
    from sparktope.benchmarking.runs.run import UnfinishedRunError, directory_and_solvers, run
    from sparktope.solvers.system import require_posix
    from sparktope.workers import cluster_executor

    require_posix()
    if arguments.suite is None and len(arguments.solver) < 2:
        raise InputError("name a suite or a built directory", hint="try 'sparktope-bench run quickstart'")
    target = arguments.solver.pop() if arguments.suite is None else arguments.suite
    flags = solver_flags(arguments)
    options = {
        key: getattr(arguments, key) for key in ("repeats", "permutations", "accuracy", "exact", "jobs")
    }
    options["time_limit"] = None if arguments.time_limit is None else parse_seconds(arguments.time_limit)
    options["memory_limit"] = None if arguments.memory_limit is None else parse_bytes(arguments.memory_limit)
    with cluster_executor(arguments.cluster) if arguments.cluster else nullcontext() as executor:
        shared = {"only": arguments.only, "executor": executor, "progress": True}
        directory, solvers = directory_and_solvers(target, arguments.out, flags, **shared)
        try:
            records = run(directory, solvers=solvers, **options, **shared)
        except UnfinishedRunError as error:
            _show(directory, error.records)
            raise
    _show(directory, records)
    return exit_status(arguments.fail_on, records)


def _show(directory: Path, records: "Sequence[Record]") -> None:
    from sparktope.benchmarking.report.write import write_report

    if not records:
        return
    places = {name: place for place, name in enumerate(dict.fromkeys(each.instance for each in records))}
    ordered = sorted(records, key=lambda record: places[record.instance])  # repeats come together
    rows = [
        (
            each.instance + (f" (order {each.permutation})" if each.permutation else ""),
            each.solver,
            each.verdict,
            "" if each.seconds is None else f"{each.seconds:.2f}",
            _remark(each),
        )
        for each in ordered
    ]
    print_columns([("instance", "solver", "verdict", "seconds", ""), *rows], right={3})
    counts = Counter(record.verdict + " but doubtful" * record.doubtful for record in records)
    solved, faults = (
        sum(bool(each.solved) for each in records),
        sum(each.blame == "solver" for each in records),
    )
    print("\n" + ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    doubts = f", {count} doubtful" if (count := sum(each.doubtful for each in records)) else ""
    print(f"{solved} of {len(records)} solved, {faults} blamed on a solver{doubts}", flush=True)
    print(f"report: {write_report([directory])}")


def _remark(record: "Record") -> str:
    if record.blame == "solver":
        return f"FAULT: {record.message[:300]}"
    if record.doubtful:
        return f"DOUBTFUL: {record.message.replace('doubtful: ', '')[:300]}"
    if record.blame == "tolerance" and record.formulation != "mip":
        return (
            "solved: within its promise, and it rounds to the optimum"
            if record.solved
            else "within its promise: the LP asks for more"
        )
    return record.message[:200]
