"""These functions do the work of `sparktope run` and `sparktope asm`, and are part of the public API."""

from collections.abc import Mapping
from pathlib import Path

from sparktope.compiler.asm.analysis import analyse
from sparktope.compiler.asm.interpreter import MAX_STEPS, Run, execute
from sparktope.compiler.asm.listing import bound_report, listing
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.lang.inputs import load_inputs
from sparktope.compiler.lang.load import load_program
from sparktope.errors import InputError


def run_program(
    program: str | Path,
    inputs: str | Path,
    params: Mapping[str, int | str],
    *,
    max_steps: int = MAX_STEPS,
    max_states: int | None = None,
    progress: bool = False,
) -> Run:
    """Run a program file on an input file. If the program chooses, give its cheapest run.

    A parameter is a number, or an expression in the others. `max_states` limits the search.
    """
    checked = load_program(Path(program), params)
    assembly, values = lower(checked), load_inputs(Path(inputs), checked)
    if not checked.chooses:
        return execute(assembly, values, name=str(inputs), max_steps=max_steps)
    from sparktope.compiler.search.cheapest import cheapest_run  # numba is slow to import

    return cheapest_run(
        assembly, values, name=str(inputs), max_states=max_states, max_steps=max_steps, progress=progress
    )


def list_program(program: str | Path, params: Mapping[str, int | str]) -> str:
    """List a program file's Asm, followed by comments that give its step bound or say why it has none."""
    assembly = lower(load_program(Path(program), params))
    try:
        chooses = "no step bound: a program that chooses becomes a MIP, which needs none"
        bound = chooses if assembly.program.chooses else bound_report(analyse(assembly))
    except InputError as error:
        bound = f"no step bound: {error}"
    notes = [f"{len(assembly.lines)} lines, {assembly.bits} bits of memory", *bound.splitlines()]
    return "\n".join([listing(assembly), "", *(f"# {note}".rstrip() for note in notes)])
