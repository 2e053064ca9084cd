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

if TYPE_CHECKING:
    from sparktope.bughunt.hunting.summary import Hunted

CURES_SHOWN = 2


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add_solver_flags(parser)
    add("-o", "--out", required=True, type=Path, metavar="FOLDER", help="a new folder, or an earlier hunt's")
    add("--kind", choices=("lp", "mip"), help="default: both, if the solver takes integers")
    add("--budget", metavar="TIME", help="for all, shrinking too (default: 10m, or none with --models)")
    add("--models", type=positive_integer, metavar="N", help="stop after so many")
    add("--seed", type=int, default=0, metavar="FIRST", help="those that the folder has had are skipped")
    add("--fixed-options", action="store_true", help="do not vary the solver's switches")
    add("--time-limit", metavar="TIME", help="for one solve (default: 1s, more if it is slow to start)")
    add("--memory-limit", default="4GB", metavar="SIZE", help="for one solve (default: 4GB)")
    add_jobs(parser, "solves at once (default: one for each core, or for each of a cluster's workers)")
    add_cluster(parser)
    add("--fail-on", choices=("fault",), help="exit with 1 if there is a find, new or not yet mended")
    add("--json", action="store_true", help="print JSON")


def main(arguments: Namespace) -> int:
    from sparktope.benchmarking.directory.quantities import parse_bytes, parse_seconds
    from sparktope.bughunt.hunting.hunt import hunt
    from sparktope.workers import cluster_executor

    solver = one_solver(arguments)
    given = {key: getattr(arguments, key) for key in ("kind", "models", "seed", "fixed_options", "jobs")}
    for key in ("budget", "time_limit"):
        given[key] = None if (text := getattr(arguments, key)) is None else parse_seconds(text)
    given["memory_limit"] = parse_bytes(arguments.memory_limit)
    with cluster_executor(arguments.cluster) if arguments.cluster else nullcontext() as executor:
        hunted = hunt(solver, arguments.out, executor=executor, progress=True, **given)
    if arguments.json:
        print(json.dumps(asdict(hunted), default=str))
    else:
        _show(hunted)
    if hunted.interrupted:
        return 130
    if arguments.fail_on and hunted.finds:
        print(f"failed: {', '.join(find.name for find in hunted.finds)}", file=sys.stderr)
        return 1
    return 0


def _show(hunted: "Hunted") -> None:
    from sparktope.bughunt.hunting.summary import FAILURES, options_text

    rows = [
        (
            find.name,
            "is mended" if find.mended else FAILURES[find.failure],
            *(f"{number:,}" for number in (find.rows, find.columns, find.count)),
            options_text(find),
            " ".join(find.cures[:CURES_SHOWN]) + " ..." * (len(find.cures) > CURES_SHOWN),
        )
        for find in (*hunted.finds, *hunted.mended)
    ]
    if rows:
        print_columns([("find", "it", "rows", "columns", "seen", "needs", "cures"), *rows], right={2, 3, 4})
        print()
    print(*hunted.sentences(), f"index: {hunted.page}", sep="\n")
