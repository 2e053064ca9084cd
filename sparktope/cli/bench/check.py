"""`sparktope-bench check`."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from sparktope.cli.bench.columns import print_columns
from sparktope.cli.options import add_fail_on, exit_status


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("directory", type=Path, metavar="DIR", help="a built or fetched directory, or a folder from sample")
    add("instance", metavar="INSTANCE", help="the name of the LP that was solved")
    add(
        "solution",
        type=Path,
        metavar="SOLUTION",
        help="a solver's solution file, names and values, or one value on each line",
    )
    add(
        "--tolerance",
        type=float,
        metavar="T",
        help="how far a column may be from the reference (default: the suite's)",
    )
    add(
        "--promise",
        type=float,
        metavar="EPS",
        help="the tolerance of the solver that made it (default: 1e-6)",
    )
    add("--gap", type=float, metavar="GAP", help="the relative gap at which it ends a MIP (default: 1e-4)")
    add_fail_on(parser)
    add("--json", action="store_true", help="print JSON")


def main(arguments: Namespace) -> int:
    from sparktope.benchmarking.runs.check import check

    judgement = check(
        arguments.directory,
        arguments.instance,
        arguments.solution,
        tolerance=arguments.tolerance,
        promise=arguments.promise,
        gap=arguments.gap,
    )
    fields = judgement.model_dump(mode="json")
    if arguments.json:
        print(json.dumps({"instance": arguments.instance} | fields))
    else:
        shown = {
            key.replace("_", " "): value
            for key, value in fields.items()
            if value not in (None, "") and key != "promise"
        }
        print_columns(
            [(key, value if isinstance(value, str) else json.dumps(value)) for key, value in shown.items()]
        )
    return exit_status(arguments.fail_on, [judgement])
