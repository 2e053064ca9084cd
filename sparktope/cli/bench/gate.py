"""`--fail-on`, which turns judgements into an exit status."""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sparktope.benchmarking.runs.record import Judgement


def add_fail_on(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--fail-on",
        choices=("fault", "unsolved"),
        help="exit with 1 if anything is blamed on the solver; or also if anything is not solved",
    )


def exit_status(fail_on: str | None, judgements: "Sequence[Judgement]") -> int:
    faults = sum(each.blame == "solver" for each in judgements)
    unsolved = sum(not each.solved for each in judgements) if fail_on == "unsolved" else 0
    if not fail_on or not faults + unsolved:
        return 0
    counts = [f"{faults} blamed on the solver"] * bool(faults) + [f"{unsolved} not solved"] * bool(unsolved)
    print(f"failed: {' and '.join(counts)}, of {len(judgements)}", file=sys.stderr)
    return 1
