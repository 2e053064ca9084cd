"""`sparktope compile` writes the model of one program and input."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from sparktope.cli.options import add_jobs
from sparktope.cli.program.options import add_input, add_model, add_program, read_model, read_params


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    add_input(parser)
    add = parser.add_argument
    add(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        required=True,
        help="ending in .lp, .mps, .lp.gz or .mps.gz",
    )
    add("--reference", metavar="FILE", type=Path, help="write the optimal vector too, as .sol or .sol.gz")
    add_jobs(parser, "threads (default: one for each core); the files do not depend on it")
    add("--json", action="store_true", help="print the sizes and the optimum as JSON")
    add_model(parser)


def main(arguments: Namespace) -> None:
    from sparktope.benchmarking.building.compile_program import compile_program

    params = read_params(arguments)
    lp = compile_program(
        arguments.program,
        arguments.input,
        params,
        arguments.output,
        read_model(arguments, params),
        reference=arguments.reference,
        jobs=arguments.jobs,
        progress=True,
    )
    if arguments.json:
        print(json.dumps(asdict(lp)))
        return
    columns = f"{lp.columns:,} columns" + (f" ({lp.integer_columns:,} integer)" if lp.integer_columns else "")
    print(f"{arguments.output}: {lp.rows:,} rows, {columns}, {lp.nonzeros:,} non-zeros")
    print(f"steps: {lp.steps}" + (f" of at most {lp.step_bound}" if lp.step_bound else ""))
    print(
        "optimum:", "not known, for a no with free inputs and a weight" if lp.optimum is None else lp.optimum
    )
    if lp.amplification_bits is not None:
        print(f"amplification: {lp.amplification_bits:.1f} bits")
