"""`sparktope-bench pack` makes a reproducible archive."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sparktope.files import human_bytes


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("directory", metavar="DIR", type=Path, help="a built or fetched directory")
    add("-o", "--out", metavar="ARCHIVE", type=Path, required=True, help="NAME.tar, or NAME.tar.gz")
    add("--recipe", action="store_true", help="leave the models out, for 'fetch' to make again")


def main(arguments: Namespace) -> None:
    from sparktope.benchmarking.archive.pack import pack

    manifest = pack(arguments.directory, arguments.out, recipe=arguments.recipe, progress=True)
    what = f"{'a recipe for ' if arguments.recipe else ''}{len(manifest.instances)} verified {manifest.noun}s"
    print(f"{arguments.out}: {what}, {human_bytes(arguments.out.stat().st_size)}")
