"""The arguments and the printing that the `sparktope` subcommands share."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from sparktope.errors import InputError


def add_program(parser: ArgumentParser) -> None:
    parser.add_argument("program", metavar="PROGRAM", type=Path, help="a Sparks program")
    parser.add_argument(
        "-p",
        "--param",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="a compile-time parameter; the value may be an expression, as in -p n=8 'word=bits(n)'",
    )


def add_input(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", type=Path, help="a file with the program's inputs")


def read_params(arguments: Namespace) -> dict[str, int]:
    from sparktope.lang.constants import resolve_params

    given: dict[str, str] = {}
    for text in arguments.param:
        name, _, value = (part.strip() for part in text.partition("="))
        if not value or not re.fullmatch(r"[^\W\d_]\w*", name):
            raise InputError(f"'-p {text}' does not give a parameter a value", hint="write -p NAME=VALUE")
        if given.setdefault(name, value) != value:
            raise InputError(f"the parameter '{name}' is given two values", hint="remove one of them")
    return resolve_params(given)


def print_outputs(outputs: Mapping[str, object]) -> None:
    """Print `name = value` for each output, with each row of a matrix on a line of its own."""
    for name, value in outputs.items():
        start = f"{name} = "
        if not isinstance(value, list):
            print(f"{start}{value}")
            continue
        rows = value if isinstance(value[0], list) else [value]
        print(start + ("\n" + " " * len(start)).join(" ".join(map(str, row)) for row in rows))
