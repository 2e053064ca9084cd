"""These flags are shared by several subcommands."""

import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sparktope.benchmarking.runs.record import Judgement


def add_fail_on(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--fail-on",
        choices=("fault", "unsolved"),
        help="exit with 1 if anything is blamed on the solver; or also if anything is not solved",
    )


def _too_little_judged(judgements: "Sequence[Judgement]") -> Iterator[str]:
    """A gate must not pass a solver that was never there, or whose solves mostly ended in errors."""
    errors: dict[str, list[bool]] = {}
    for each in judgements:
        if each.verdict != "unavailable":
            is_error = each.verdict == "error" and each.blame is None
            errors.setdefault(getattr(each, "solver", "the solver"), []).append(is_error)
    if not errors:
        yield "no answer was judged, since no solver was available"
    for solver, own in errors.items():
        if 2 * sum(own) > len(own):
            yield f"{solver} gave no answer to judge in {sum(own)} of {len(own)} solves"


def exit_status(fail_on: str | None, judgements: "Sequence[Judgement]") -> int:
    faults = sum(each.blame == "solver" for each in judgements)
    unsolved = sum(not each.solved for each in judgements) if fail_on == "unsolved" else 0
    if not fail_on:
        return 0
    if not faults + unsolved:
        for reason in (reasons := list(_too_little_judged(judgements))):
            print(f"failed: {reason}", file=sys.stderr)
        return int(bool(reasons))
    counts = [f"{faults} blamed on the solver"] * bool(faults) + [f"{unsolved} not solved"] * bool(unsolved)
    print(f"failed: {' and '.join(counts)}, of {len(judgements)}", file=sys.stderr)
    return 1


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
