"""The subcommands of `sparktope` share these arguments, and this way of printing outputs."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Mapping
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from sparktope.benchmarking.directory.names import FormulationName, ObjectiveName
from sparktope.cli.options import positive_integer
from sparktope.errors import InputError

if TYPE_CHECKING:
    from sparktope.benchmarking.building.compile_program import ModelOptions


def add_model(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the model")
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
    add_max_states(parser)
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
        max_states=arguments.max_states,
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


def add_program(parser: ArgumentParser) -> None:
    parser.add_argument("program", metavar="PROGRAM", type=Path, help="a Sparks program")
    parser.add_argument(
        "-p",
        "--param",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="a compile-time parameter, a number or an expression: -p n=8 'word=bits(n)' or -p n=8,word=4",
    )


def add_input(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", type=Path, help="a file with the program's inputs")


def add_max_states(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--max-states",
        metavar="N",
        type=positive_integer,
        help="the limit on the search for a cheapest run (default: 50,000,000)",
    )


def read_params(arguments: Namespace) -> dict[str, str]:
    """Return the parameters as typed, since they may refer to the program's defaults."""
    given: dict[str, str] = {}
    pairs = (re.split(r"[,;\s]\s*(?=\w+\s*=)", each.strip(",; ")) for each in arguments.param)
    for text in chain.from_iterable(pairs):
        name, _, value = (part.strip() for part in text.partition("="))
        if not value or not re.fullmatch(r"[^\W\d_]\w*", name):
            raise InputError(f"'-p {text}' does not give a parameter a value", hint="write -p NAME=VALUE")
        if given.setdefault(name, value) != value:
            raise InputError(f"the parameter '{name}' is given two values", hint="remove one of them")
    return given


def print_outputs(outputs: Mapping[str, object], word_matrices: frozenset[str]) -> None:
    """Print `name = value` for each output. A matrix has a line for each row, or else one line of ints."""
    from sparktope.compiler.lang.values import number_of

    for name, value in outputs.items():
        start = f"{name} = "
        if not isinstance(value, list):
            print(f"{start}{value}")
            continue
        rows = value if isinstance(value[0], list) else [value]
        if name in word_matrices:
            rows = [list(map(number_of, rows))]
        print(start + ("\n" + " " * len(start)).join(" ".join(map(str, row)) for row in rows))
