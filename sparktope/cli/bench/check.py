"""`sparktope-bench check`."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from sparktope.cli.bench.columns import print_columns


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("directory", type=Path, metavar="DIR", help="a built or fetched directory")
    add("instance", metavar="INSTANCE", help="the name of the LP that was solved")
    add(
        "solution",
        type=Path,
        metavar="SOLUTION",
        help="a MIPLIB .sol file, or one from HiGHS, Gurobi, CPLEX, SCIP or Clp",
    )
    add(
        "--tolerance",
        type=float,
        metavar="T",
        help="how far a column may be from the reference (default: the suite's)",
    )
    add("--json", action="store_true", help="print JSON")


def main(arguments: Namespace) -> None:
    from sparktope.runs.judge import check

    judgement = check(
        arguments.directory, arguments.instance, arguments.solution, tolerance=arguments.tolerance
    )
    fields = judgement.model_dump(mode="json")
    if arguments.json:
        print(json.dumps({"instance": arguments.instance} | fields))
    else:
        shown = {key.replace("_", " "): value for key, value in fields.items() if value not in (None, "")}
        print_columns(
            [(key, value if isinstance(value, str) else json.dumps(value)) for key, value in shown.items()]
        )
