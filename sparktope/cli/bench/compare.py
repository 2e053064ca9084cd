"""`sparktope-bench compare` tells whether a solver's new build fails more or is slower."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import TYPE_CHECKING

from sparktope.cli.bench.columns import print_columns

if TYPE_CHECKING:
    from sparktope.benchmarking.report.compare import Comparison

_MOST_TIMINGS = 20


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("base", metavar="BASE", help="the results before a change, as DIR or DIR:SOLVER")
    parser.add_argument("new", metavar="NEW", help="the results after it, likewise")
    parser.add_argument(
        "--max-slowdown",
        metavar="RATIO",
        type=float,
        default=1.1,
        help="exit with 1 if NEW surely takes more than this times as long (default: 1.1)",
    )
    parser.add_argument(
        "--retime",
        action="store_true",
        help="solve with both builds again, taking turns on each instance, and judge those times",
    )
    parser.add_argument("--json", action="store_true", help="print the comparison as JSON")


def main(arguments: Namespace) -> int:
    from sparktope.benchmarking.report.compare import compare

    comparison = compare(
        arguments.base,
        arguments.new,
        max_slowdown=arguments.max_slowdown,
        retime=arguments.retime,
        progress=True,
    )
    if arguments.json:
        print(json.dumps(asdict(comparison), indent=1))
    else:
        _show(comparison)
    return 0 if comparison.passed else 1


def _show(comparison: "Comparison") -> None:
    from sparktope.pages.markup import one_line
    from sparktope.pages.table import counted

    shared = counted(comparison.lps, comparison.noun)
    again = ", timed again in turn" if comparison.retimed else ""
    print(f"base: {comparison.base}\nnew:  {comparison.new}\n{shared} in common{again}\n")
    if timings := comparison.timings:
        rows = [
            (each.instance, f"{each.base:.2f}", f"{each.new:.2f}", f"{each.new / each.base:.2f}")
            for each in timings[:_MOST_TIMINGS]
        ]
        print_columns([("instance", "base (s)", "new (s)", "ratio"), *rows], right={1, 2, 3})
        print(f"and {len(timings) - len(rows):,} with lower ratios\n" if len(timings) > len(rows) else "")
    for title, tense, failures in (
        ("newly solved", "was ", comparison.newly_solved),
        ("newly failed", "", comparison.newly_failed),
    ):
        print(f"{title}: {len(failures) or 'none'}")
        for each in failures:
            order = f" in permutation {each.permutation}" if each.permutation else ""
            fault = ", a fault" if each.blame == "solver" else ""
            print(f"  {each.instance}{order}: {tense}{each.verdict}{fault}: {one_line(each.message)}")
    print(f"time: {_time(comparison)}")
    for note in comparison.notes:
        print(f"note: {one_line(note)}")
    print("passed" if comparison.passed else "FAILED")


def _time(comparison: "Comparison") -> str:
    allowed = f"the {comparison.max_slowdown:g} allowed"
    conclusion = {
        "slower": f"slower than {allowed}",
        "within-limit": f"within {allowed}",
        "too-little-data": f"too little data to tell whether it is within {allowed}; "
        f"add larger {comparison.noun}s, --repeats or --permutations",
    }[comparison.speed]
    if comparison.ratio is None:
        return conclusion
    ratio = f"{comparison.ratio:.2f} times the base's"
    if comparison.low is not None:
        ratio += f" ({comparison.confidence:.0%} interval {comparison.low:.2f} to {comparison.high:.2f})"
    return f"{ratio}: {conclusion}"
