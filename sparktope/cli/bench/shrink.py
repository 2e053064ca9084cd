"""`sparktope-bench shrink`."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from sparktope.cli.bench.solver_flags import DESCRIBING_FLAGS, add_solver_flags, one_solver
from sparktope.errors import InputError, Place

if TYPE_CHECKING:
    from sparktope.bughunt.shrinking.folder import Shrunk

_ENDINGS = {
    "minimal": "no step makes it smaller",
    "budget": "the budget ran out, and a larger one may shrink it further",
    "interrupted": "interrupted, so this is the smallest so far",
}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("source", type=Path, metavar="MODEL|DIR", help="an MPS or LP file; or a directory with results")
    instance = add("instance", metavar="[INSTANCE]", help="with DIR: an LP on which the solver failed")
    instance.required = False  # with nargs="?", it could not come after a flag
    add_solver_flags(parser)
    add("-o", "--out", required=True, type=Path, metavar="FOLDER", help="a new or empty folder")
    add("--solution", type=Path, metavar="FILE", help="a point that refutes it (default: ask other solvers)")
    add("--time-limit", metavar="TIME", help="for one solve; running into it then counts as a failure")
    add("--budget", default="10m", metavar="TIME", help="keep the smallest found by then (default: 10m)")
    add("--json", action="store_true", help="print JSON")


def main(arguments: Namespace) -> int:
    from sparktope.benchmarking.directory.quantities import parse_seconds

    budget = parse_seconds(arguments.budget)
    time_limit = None if arguments.time_limit is None else parse_seconds(arguments.time_limit)
    small = (_of_a_model if arguments.instance is None else _of_a_result)(arguments, budget, time_limit)
    if arguments.json:
        print(json.dumps(asdict(small), default=str))
    else:
        print(f"rows {small.rows:,}, columns {small.columns:,}, non-zeros {small.nonzeros:,}")
        print(f"ended at trial {small.trials:,}, after {small.seconds:g} s: {_ENDINGS[small.ended]}")
        for caveat in small.caveats:
            print(f"caveat: {caveat}")
        if small.extreme:
            print(f"it still has an extreme number: {small.extreme}")
        if small.cures:
            print(f"cured by: {', '.join(small.cures)}")
        print(f"bug report: {small.readme}")
    return 130 if small.ended == "interrupted" else 0


def _of_a_model(arguments: Namespace, budget: float, time_limit: float | None) -> "Shrunk":
    if arguments.source.is_dir():
        hint = "name an LP of it, as in 'shrink DIR INSTANCE --solver NAME'; or give a model file"
        raise InputError("this is a directory", Place(str(arguments.source)), hint)
    solver = one_solver(arguments)

    from sparktope.bughunt.shrinking.shrink_model import shrink_model

    return shrink_model(
        arguments.source,
        solver,
        arguments.out,
        solution=arguments.solution,
        time_limit=time_limit,
        budget=budget,
        progress=True,
    )


def _of_a_result(arguments: Namespace, budget: float, time_limit: float | None) -> "Shrunk":
    if arguments.source.is_file():
        message = f"this is a file, so '{arguments.instance}' cannot follow it"
        raise InputError(message, Place(str(arguments.source)), "give a solution with --solution FILE")
    for flag in (*DESCRIBING_FLAGS, "solution"):
        if getattr(arguments, flag) not in (None, []):
            hint = "leave it out: a stored result is repeated as it was run, against the LP's reference"
            raise InputError(f"--{flag} is for 'shrink MODEL', not for 'shrink DIR INSTANCE'", hint=hint)
    if len(arguments.solver) != 1:
        message = "this command takes only one solver" if arguments.solver else "name a solver"
        raise InputError(message, hint="give --solver NAME, as the results name it")

    from sparktope.shrink_result import shrink

    return shrink(
        arguments.source,
        arguments.instance,
        arguments.solver[-1],
        arguments.out,
        budget=budget,
        time_limit=time_limit,
        progress=True,
    )
