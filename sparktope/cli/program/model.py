"""The options that say which LP to make of a program."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Mapping
from typing import TYPE_CHECKING, get_args

from sparktope.benchmarking.directory.names import FormulationName, ObjectiveName
from sparktope.cli.options import positive_integer
from sparktope.errors import InputError

if TYPE_CHECKING:
    from sparktope.benchmarking.building.compile_program import ModelOptions


def add_model(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the LP")
    add = group.add_argument
    add("--formulation", choices=get_args(FormulationName), default="stepwise", help="default: stepwise")
    objective = group.add_mutually_exclusive_group()
    objective.add_argument("--objective", choices=get_args(ObjectiveName), help="default: free")
    objective.add_argument(
        "-f", dest="objective", action="store_const", const="fixed", help="--objective fixed"
    )
    add("--grade", metavar="BITS", type=int, help="the most amplification of graded, 1 to 60 (default: 16)")
    add("--weight", metavar="D", type=_weight, default=0, help="reward a returned 1 by D, at most 0.5")
    add("--seed", metavar="N", type=int, default=0, help="of the planted objective")
    add("--steps", metavar="N|auto|observed", default="auto", help="the step bound (default: auto)")
    add(
        "--phase",
        metavar="NAME=FIRST:LAST",
        action="append",
        default=[],
        help="a window; an end may be empty",
    )
    add("--max-gates", metavar="N", type=positive_integer, help="the limit on a circuit (default: 4,000,000)")
    add("--problem", metavar="NAME", help="check the outputs with this problem's oracle")


def read_model(arguments: Namespace, given: Mapping[str, str]) -> "ModelOptions":
    from sparktope.benchmarking.building.compile_program import ModelOptions
    from sparktope.compiler.lang.constants import evaluate
    from sparktope.compiler.lang.load import program_params
    from sparktope.files import read_text

    params = program_params(read_text(arguments.program), str(arguments.program), given)
    phases: dict[str, tuple[int | None, int | None]] = {}
    for text in arguments.phase:
        match = re.fullmatch(r"\s*(\w+)\s*=([^:]*):([^:]*)", text)
        if not match or match[1] in phases:
            raise InputError(
                f"'--phase {text}' cannot be used", hint="write --phase NAME=FIRST:LAST, once for a phase"
            )
        first, last = (evaluate(end, params) if end.strip() else None for end in match.groups()[1:])
        phases[match[1]] = (first, last)
    steps = arguments.steps.lower()
    return ModelOptions(
        formulation=arguments.formulation,
        objective=arguments.objective or ("free" if arguments.grade is None else "graded"),
        grade=arguments.grade,
        weight=arguments.weight,
        steps=steps if steps in ("auto", "observed") else evaluate(arguments.steps, params),
        phases=phases,
        seed=arguments.seed,
        max_gates=arguments.max_gates,
        problem=arguments.problem,
    )


def _weight(text: str) -> float:
    from fractions import Fraction

    if (
        len(text) < 40
        and re.fullmatch(r"\d+/[1-9]\d*|\d*\.?\d+(e-\d\d?)?", text)
        and 0 < Fraction(text) <= 0.5
    ):
        return float(Fraction(text))
    raise ArgumentTypeError(f"'{text}' is not a number above 0 and at most 0.5")
