"""The command `sparktope run`, which prints the outputs of a program's run."""

import json
import sys
from argparse import ArgumentParser, Namespace

from sparktope.cli.options import positive_integer
from sparktope.cli.program.options import add_input, add_max_states, add_program, print_outputs, read_params


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    add_input(parser)
    parser.add_argument(
        "--max-steps",
        metavar="N",
        type=positive_integer,
        help="give up on a run that has not ended after N steps (default: 10,000,000)",
    )
    add_max_states(parser)
    parser.add_argument(
        "--json", action="store_true", help="print the outputs, the steps and any cost as JSON"
    )


def main(arguments: Namespace) -> None:
    from sparktope.compiler.asm.interpreter import MAX_STEPS
    from sparktope.compiler.commands import run_program

    run = run_program(
        arguments.program,
        arguments.input,
        read_params(arguments),
        max_steps=arguments.max_steps or MAX_STEPS,
        max_states=arguments.max_states,
        progress=True,
    )
    for warning in run.warnings:
        print(warning, file=sys.stderr)
    figures = {"steps": run.steps} | ({} if run.cost is None else {"cost": run.cost})
    if arguments.json:
        print(json.dumps({"outputs": run.outputs, **figures}))
    else:
        print_outputs(run.outputs, run.word_matrices)
        for name, figure in figures.items():
            print(f"{name}: {figure}")
