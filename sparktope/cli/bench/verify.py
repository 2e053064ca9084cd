"""`sparktope-bench verify` proves a directory's optima again."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sparktope.cli.options import add_jobs, add_only


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("directory", metavar="DIR", type=Path, help="a built or fetched directory")
    add_only(parser)
    add_jobs(parser, "LPs to check at once (default: one for each core)")


def main(arguments: Namespace) -> None:
    from sparktope.benchmarking.directory.verify import verify

    instances = verify(arguments.directory, only=arguments.only, jobs=arguments.jobs, progress=True)
    print(f"verified {len(instances)} LPs: the hashes match, and each reference is its LP's only optimum")
