"""`sparktope-bench build` writes a suite's instances, or estimates their sizes."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from sparktope.benchmarking.directory.names import noun_for
from sparktope.cli.bench.columns import print_columns
from sparktope.cli.options import add_cluster, add_jobs, add_only
from sparktope.files import human_bytes

if TYPE_CHECKING:
    from sparktope.benchmarking.building.compiled_size import Estimate
    from sparktope.benchmarking.directory.manifest import Instance


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("suite", metavar="SUITE", help="a YAML file, or the name of a shipped suite")
    parser.add_argument("--out", metavar="DIR", type=Path, help="where to write (default: out/NAME)")
    add_only(parser)
    parser.add_argument(
        "--dry-run", action="store_true", help="give the sizes and the disk need; write nothing"
    )
    add_jobs(parser, "threads (default: one for each core); the files do not depend on it")
    add_cluster(parser)
    parser.add_argument("--json", action="store_true", help="print the instances as JSON")


def main(arguments: Namespace) -> None:
    if arguments.dry_run:
        _estimate(arguments)
    else:
        _build(arguments)


def _estimate(arguments: Namespace) -> None:
    from sparktope.benchmarking.building.build import estimate

    lps = estimate(arguments.suite, arguments.out, only=arguments.only, progress=True)
    if arguments.json:
        print(json.dumps([asdict(each) for each in lps], indent=1))
        return
    _print_sizes(lps, {"to write": [human_bytes(each.disk_bytes) for each in lps]})
    print(f"\n{_count(lps)} need up to {human_bytes(sum(each.disk_bytes for each in lps))} more on disk")


def _build(arguments: Namespace) -> None:
    from sparktope.benchmarking.building.build import build
    from sparktope.benchmarking.suite.plan import default_directory
    from sparktope.workers import cluster_executor

    with cluster_executor(arguments.cluster) if arguments.cluster else nullcontext() as executor:
        manifest = build(
            arguments.suite,
            arguments.out,
            only=arguments.only,
            jobs=arguments.jobs,
            executor=executor,
            progress=True,
        )
    lps = manifest.select(arguments.only)
    if arguments.json:
        print(json.dumps([each.model_dump(mode="json") for each in lps], indent=1))
        return
    more = {
        "integer": [f"{each.integer_columns:,}" if each.is_mip else "" for each in lps],
        "optimum": [str(each.optimum) for each in lps],
        "amplification": ["" if each.is_mip else f"{each.amplification_bits:.1f} bits" for each in lps],
    }
    _print_sizes(lps, {title: cells for title, cells in more.items() if any(cells)})
    size = human_bytes(sum(file.bytes for each in lps for file in each.files.values()))
    print(
        f"\n{_count(lps)} with proven optima, {size}, in {arguments.out or default_directory(manifest.name)}"
    )


def _count(lps: "Sequence[Instance | Estimate]") -> str:
    return f"{len(lps)} {noun_for(each.formulation for each in lps)}s"


def _print_sizes(lps: "Sequence[Instance | Estimate]", more: dict[str, list[str]]) -> None:
    rows = [
        (lp.name, f"{lp.rows:,}", f"{lp.columns:,}", f"{lp.nonzeros:,}", *cells)
        for lp, *cells in zip(lps, *more.values(), strict=True)
    ]
    print_columns([("instance", "rows", "columns", "non-zeros", *more), *rows], right=range(1, 7))
