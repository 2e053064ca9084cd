"""Options that several subcommands share."""

from argparse import ArgumentParser, ArgumentTypeError


def positive_integer(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text) > 0):
        raise ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)


def add_only(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--only",
        action="append",
        metavar="GLOB",
        help="only the instances whose names match, such as '*-n8-*'; repeat it to add more",
    )


def add_jobs(parser: ArgumentParser, meaning: str) -> None:
    parser.add_argument("--jobs", metavar="N", type=positive_integer, help=meaning)


def add_cluster(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--cluster", metavar="ADDRESS", help="a Dask scheduler whose workers share this file system"
    )
