"""`sparktope-bench init` copies the shipped files out for editing."""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "directory", metavar="DIR", type=Path, help="where to put them; it is made if need be"
    )


def main(arguments: Namespace) -> None:
    from sparktope.shipped_files import init

    print(f"{arguments.directory} has the {len(init(arguments.directory))} shipped files; try:")
    print("sparktope-bench run", shlex.quote(str(arguments.directory / "suites" / "quickstart.yml")))
