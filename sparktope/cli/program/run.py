"""`sparktope run`"""

import json
import sys
from argparse import ArgumentParser, Namespace

from sparktope.cli.options import positive_integer
from sparktope.cli.program.options import add_input, add_program, print_outputs, read_params


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    add_input(parser)
    parser.add_argument(
        "--max-steps",
        metavar="N",
        type=positive_integer,
        help="give up on a run that has not ended after N steps (default: 10,000,000)",
    )
    parser.add_argument("--json", action="store_true", help="print the outputs and the steps as JSON")


def main(arguments: Namespace) -> None:
    from sparktope.compiler.commands import run_program
    from sparktope.compiler.asm.interpreter import MAX_STEPS

    max_steps = arguments.max_steps or MAX_STEPS
    run = run_program(arguments.program, arguments.input, read_params(arguments), max_steps=max_steps)
    for warning in run.warnings:
        print(warning, file=sys.stderr)
    if arguments.json:
        print(json.dumps({"outputs": run.outputs, "steps": run.steps}))
    else:
        print_outputs(run.outputs)
        print(f"steps: {run.steps}")
