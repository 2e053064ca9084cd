"""The arguments and the printing that the `sparktope` subcommands share."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from itertools import chain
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
        help="a compile-time parameter, a number or an expression: -p n=8 'word=bits(n)' or -p n=8,word=4",
    )


def add_input(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", type=Path, help="a file with the program's inputs")


def read_params(arguments: Namespace) -> dict[str, str]:
    """As typed, since they may refer to the program's defaults. No expression has a '=' in it."""
    given: dict[str, str] = {}
    pairs = (re.split(r"[,;\s]\s*(?=\w+\s*=)", each.strip(",; ")) for each in arguments.param)
    for text in chain.from_iterable(pairs):
        name, _, value = (part.strip() for part in text.partition("="))
        if not value or not re.fullmatch(r"[^\W\d_]\w*", name):
            raise InputError(f"'-p {text}' does not give a parameter a value", hint="write -p NAME=VALUE")
        if given.setdefault(name, value) != value:
            raise InputError(f"the parameter '{name}' is given two values", hint="remove one of them")
    return given


def print_outputs(outputs: Mapping[str, object]) -> None:
    """Print `name = value` for each output, with each row of a matrix on a line of its own."""
    for name, value in outputs.items():
        start = f"{name} = "
        if not isinstance(value, list):
            print(f"{start}{value}")
            continue
        rows = value if isinstance(value[0], list) else [value]
        print(start + ("\n" + " " * len(start)).join(" ".join(map(str, row)) for row in rows))
