"""`sparktope-bench verify` proves a directory's optima again."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sparktope.cli.options import add_jobs, add_only


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("directory", metavar="DIR", type=Path, help="a built or fetched directory")
    add_only(parser)
    add_jobs(parser, "instances to check at once (default: one for each core)")


def main(arguments: Namespace) -> None:
    from sparktope.benchmarking.directory.verify import verify
    from sparktope.pages.table import counted

    instances = verify(arguments.directory, only=arguments.only, jobs=arguments.jobs, progress=True)
    mips = sum(instance.is_mip for instance in instances)
    if lps := len(instances) - mips:
        print(f"verified {counted(lps, 'LP')}: the hashes match, and each reference is its LP's only optimum")
    if mips:
        found = "the hashes match, and each reference is feasible and has the listed cost"
        print(f"verified {counted(mips, 'MIP')}: {found}")
        print("their optimality rests on the search, which 'pack --recipe' and then 'fetch' repeat")
