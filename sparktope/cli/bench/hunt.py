"""`sparktope-bench hunt`."""

import json
import sys
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from sparktope.cli.bench.columns import print_columns
from sparktope.cli.bench.solver_flags import add_solver_flags, one_solver
from sparktope.cli.options import add_cluster, add_jobs, positive_integer
from sparktope.errors import InputError

if TYPE_CHECKING:
    from sparktope.bughunt.hunting.finds import Find
    from sparktope.bughunt.hunting.summary import Hunted

CURES_SHOWN = 2
UNTESTABLE = 125  # This exit status makes `git bisect run` skip a commit, where 1 and 2 would blame it.


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add_solver_flags(parser)
    add("-o", "--out", required=True, type=Path, metavar="FOLDER", help="a new folder, or an earlier hunt's")
    add(
        "--kind", choices=("lp", "mip", "integer", "binary"), help="default: lp, and mip if it takes integers"
    )
    add("--numbers", choices=("moderate", "wide", "mixed"), default="mixed", help="default: mixed")
    add("--budget", metavar="TIME", help="for all, shrinking too (default: 10m, or none with --models)")
    add("--models", type=positive_integer, metavar="N", help="stop after so many")
    add("--seed", type=int, default=0, metavar="FIRST", help="those that the folder has had are skipped")
    add("--fixed-options", action="store_true", help="do not vary the solver's switches")
    add("--replay", action="store_true", help="draw nothing, and only try every find in the folder")
    add("--time-limit", metavar="TIME", help="for one solve (default: 1s, more if it is slow to start)")
    add("--memory-limit", default="4GB", metavar="SIZE", help="for one solve (default: 4GB)")
    add_jobs(parser, "solves at once (default: one for each core, or for each of a cluster's workers)")
    add_cluster(parser)
    gate = "exit with 1 on any find that is not mended, or only on a new one; and if too little was judged"
    add("--fail-on", choices=("fault", "new"), help=gate)
    add("--json", action="store_true", help="print JSON")


def main(arguments: Namespace) -> int:
    from sparktope.benchmarking.directory.quantities import parse_bytes, parse_seconds
    from sparktope.bughunt.hunting.hunt import UnfinishedHuntError, UnusableSolverError, hunt
    from sparktope.workers import cluster_executor

    if arguments.replay and (arguments.models or arguments.budget or arguments.cluster):
        raise InputError("--replay draws no models", hint="leave out --models, --budget and --cluster")
    solver = one_solver(arguments)
    flags = ("kind", "numbers", "models", "seed", "fixed_options", "replay", "jobs")
    given = {key: getattr(arguments, key) for key in flags}
    for key in ("budget", "time_limit"):
        given[key] = None if (text := getattr(arguments, key)) is None else parse_seconds(text)
    given["memory_limit"] = parse_bytes(arguments.memory_limit)
    try:
        with cluster_executor(arguments.cluster) if arguments.cluster else nullcontext() as executor:
            hunted = hunt(solver, arguments.out, executor=executor, progress=True, **given)
    except UnusableSolverError as error:
        error.exit_status = UNTESTABLE if arguments.replay else error.exit_status
        raise
    except UnfinishedHuntError as error:
        _show(error.hunted, arguments.json)
        raise
    _show(hunted, arguments.json)
    return 130 if hunted.interrupted else _gate(hunted, arguments.fail_on, arguments.replay)


def _gate(hunted: "Hunted", fail_on: str | None, replay: bool) -> int:
    failing = hunted.new if fail_on == "new" else [find.name for find in hunted.finds]
    if not fail_on or not (failing or hunted.inconclusive):
        return 0
    if replay and hunted.inconclusive:
        print(f"cannot tell: {hunted.inconclusive}", file=sys.stderr)
        return UNTESTABLE
    print(f"failed: {', '.join(failing) or hunted.inconclusive}", file=sys.stderr)
    return 1


def _show(hunted: "Hunted", as_json: bool) -> None:
    from sparktope.bughunt.hunting.summary import EXTREME, what_it_does

    if as_json:
        print(json.dumps(asdict(hunted), default=str))
        return
    rows = [_row(find, what_it_does(find)) for find in hunted.finds if not find.extreme]
    rows += [_row(find, "is mended" if find.mended else "passes here") for find in hunted.mended]
    extreme = [_row(find, what_it_does(find)) for find in hunted.finds if find.extreme]
    for heading, table in (("", rows), (f"{EXTREME}\n", extreme)):
        if table:
            print(heading, end="")
            print_columns([("find", "it", "rows", "columns", "seen", "needs", "cures"), *table], {2, 3, 4})
            print()
    print(*hunted.sentences(), f"index: {hunted.page}", sep="\n")


def _row(find: "Find", state: str) -> tuple[str, ...]:
    from sparktope.bughunt.hunting.finds import options_text

    sizes = (f"{number:,}" for number in (find.rows, find.columns, find.count))
    cures = " ".join(find.cures[:CURES_SHOWN]) + " ..." * (len(find.cures) > CURES_SHOWN)
    return find.name, state, *sizes, options_text(find.options), cures
