"""`sparktope-bench run`."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from sparktope.cli.bench.columns import print_columns
from sparktope.errors import InputError

if TYPE_CHECKING:
    from sparktope.runs.record import Record


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "suite",
        nargs="?",  # or --solver has swallowed it
        metavar="SUITE|DIR",
        help="a suite file or a shipped suite's name, to build first; or a built directory",
    )
    add("--out", type=Path, metavar="DIR", help="where to build the suite (default: out/NAME)")
    add(
        "--solver",
        action="extend",
        nargs="+",
        default=[],
        metavar="NAME",
        help="default: the suite's solvers",
    )
    add("--exact", action="store_true", help="solve with glpsol in exact arithmetic")
    add("--time-limit", metavar="SECONDS", help="for reading and solving one LP, such as 60 or 2m")
    add("--memory-limit", metavar="SIZE", help="for one solve, such as 8GB")
    add("--repeats", type=int, metavar="N", help="solve each LP so many times")
    add("--only", metavar="GLOB", help="just the instances whose names match")
    add("--jobs", type=int, default=1, metavar="N", help="solves at once; more than 1 disturbs the times")
    add("--cluster", metavar="ADDRESS", help="build and solve on this Dask scheduler's workers")


def main(arguments: Namespace) -> None:
    from sparktope.directory.settings import parse_bytes, parse_seconds
    from sparktope.runs.build_first import built_directory
    from sparktope.runs.cluster import cluster_executor
    from sparktope.runs.run import UnfinishedRunError, run

    if arguments.suite is None and len(arguments.solver) < 2:
        raise InputError("name a suite or a built directory", hint="try 'sparktope-bench run quickstart'")
    target = arguments.solver.pop() if arguments.suite is None else arguments.suite
    time_limit = None if arguments.time_limit is None else parse_seconds(arguments.time_limit)
    memory_limit = None if arguments.memory_limit is None else parse_bytes(arguments.memory_limit)
    with cluster_executor(arguments.cluster) if arguments.cluster else nullcontext() as executor:
        shared = {"only": arguments.only, "solvers": arguments.solver, "executor": executor, "progress": True}
        directory = built_directory(target, arguments.out, **shared)
        try:
            records = run(
                directory,
                time_limit=time_limit,
                memory_limit=memory_limit,
                repeats=arguments.repeats,
                exact=arguments.exact,
                jobs=arguments.jobs,
                **shared,
            )
        except UnfinishedRunError as error:
            _show(directory, error.records)
            raise
    _show(directory, records)


def _show(directory: Path, records: "Sequence[Record]") -> None:
    from sparktope.report.write import write_report

    if not records:
        return
    places = {name: place for place, name in enumerate(dict.fromkeys(each.instance for each in records))}
    ordered = sorted(records, key=lambda record: places[record.instance])  # repeats come together
    rows = [
        (
            each.instance,
            each.solver,
            each.verdict,
            "" if each.seconds is None else f"{each.seconds:.2f}",
            each.message[:100],
        )
        for each in ordered
    ]
    print_columns([("instance", "solver", "verdict", "seconds", ""), *rows], right={3})
    counts = Counter(record.verdict for record in records)
    print("\n" + ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()), flush=True)
    print(f"report: {write_report([directory])}")
