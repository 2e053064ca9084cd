"""`sparktope-bench report` compares solvers in tables and plots."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "directories",
        metavar="DIR",
        nargs="+",
        type=Path,
        help="a directory with results; several are merged",
    )
    parser.add_argument("--out", metavar="DIR", type=Path, help="where to write (default: the first DIR)")
    parser.add_argument(
        "--shift", metavar="SECONDS", type=float, help="the shift of the geometric means (default: 10)"
    )
    parser.add_argument(
        "--diagnosis-time",
        metavar="SECONDS",
        type=float,
        help="begin no new diagnosis of a bad answer after this long (default: 20; inf for no limit)",
    )


def main(arguments: Namespace) -> None:
    from sparktope.benchmarking.report.write import write_report

    given = {"shift": arguments.shift, "diagnosis_time": arguments.diagnosis_time}
    options = {name: value for name, value in given.items() if value is not None}
    print(write_report(arguments.directories, arguments.out, **options))
