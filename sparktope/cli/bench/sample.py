"""`sparktope-bench sample`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sparktope.cli.options import positive_integer


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--out", required=True, type=Path, metavar="FOLDER", help="a new or empty folder")
    add("--kind", choices=("lp", "mip", "integer", "binary"), help="default: lp and mip, as in a hunt")
    add(
        "--numbers",
        choices=("moderate", "wide", "mixed"),
        default="moderate",
        help="wide models have large bounds and awkward coefficients (default: moderate)",
    )
    add("--models", type=positive_integer, default=100, metavar="N", help="how many (default: 100)")
    add("--seed", type=int, default=0, metavar="FIRST", help="the first model's seed (default: 0)")


def main(arguments: Namespace) -> None:
    from sparktope.bughunt.generating.sample import sample

    names = sample(
        arguments.out,
        kind=arguments.kind,
        models=arguments.models,
        seed=arguments.seed,
        numbers=arguments.numbers,
    )
    which = f"{len(names):,} models, {names[0]} to {names[-1]}" if names[1:] else f"the model {names[0]}"
    print(f"{arguments.out} has {which}; sample.solu gives the answers")
