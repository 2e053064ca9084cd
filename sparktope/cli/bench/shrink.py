"""`sparktope-bench shrink`."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

_ENDINGS = {
    "minimal": "no single row or column can go",
    "budget": "the budget ran out, and a larger one may shrink it further",
    "interrupted": "interrupted, so this is the smallest so far",
}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("directory", type=Path, metavar="DIR", help="a directory with results")
    add("instance", metavar="INSTANCE", help="an LP on which the solver is at fault, or gave up")
    add("--solver", required=True, metavar="NAME", help="as the results name it")
    add("-o", "--out", required=True, type=Path, metavar="FOLDER", help="a new or empty folder")
    add("--budget", default="10m", metavar="TIME", help="keep the smallest found by then (default: 10m)")
    add("--json", action="store_true", help="print JSON")


def main(arguments: Namespace) -> int:
    from sparktope.directory.quantities import parse_seconds
    from sparktope.triage.shrink import shrink

    budget = parse_seconds(arguments.budget)
    small = shrink(
        arguments.directory, arguments.instance, arguments.solver, arguments.out, budget=budget, progress=True
    )
    if arguments.json:
        print(json.dumps(asdict(small), default=str))
    else:
        print(f"rows {small.rows:,}, columns {small.columns:,}, non-zeros {small.nonzeros:,}")
        print(f"ended at trial {small.trials:,}, after {small.seconds:g} s: {_ENDINGS[small.ended]}")
        print(f"bug report: {small.readme}")
    return 130 if small.ended == "interrupted" else 0
