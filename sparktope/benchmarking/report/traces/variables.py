"""The program's state at one step of a vector, as text."""

from collections.abc import Iterator

import numpy as np

from sparktope.benchmarking.report.traces.diagnosis import Diagnosis, source_line, value_text
from sparktope.compiler.asm.listing import instruction_text
from sparktope.compiler.formulations.stepwise.formulation import Stepwise
from sparktope.compiler.lang.tree import Variable
from sparktope.errors import InputError
from sparktope.models.solutions.solution import Vector

_MOST_LINES = 5


def state_at(diagnosis: Diagnosis, step: int) -> str:
    """The lines that run at a step and the variables after it, with the reference's where they differ.

    Step 0 is before the program starts. The compiler's temporaries appear only if they are wrong.
    """
    formulation = diagnosis.formulation
    if not isinstance(formulation, Stepwise):
        raise InputError(
            f"{diagnosis.instance.name} is a circuit, which has no time steps",
            hint="drop --at, or choose a stepwise instance",
        )
    if not 0 <= step <= formulation.bound.steps:
        hint = f"give 0 to {formulation.bound.steps}; the run returns at step {diagnosis.instance.steps}"
        raise InputError(f"this LP has no step {step}", hint=hint)
    assembly = formulation.assembly
    found, right = (formulation.memory(each, step) for each in (diagnosis.vector, diagnosis.reference))
    found = np.where(abs(found - found.round()) <= diagnosis.tolerance, found.round(), found)
    rows = list(_running(diagnosis, step)) if step else ["before step 1"]
    for variable, start in assembly.offsets.items():
        bits, expected = found[start : start + variable.bits], right[start : start + variable.bits]
        if variable.role != "temporary" or (bits != expected).any():
            rows += _variable(variable, bits, expected, assembly.program.word)
    return "\n".join(rows)


def _running(diagnosis: Diagnosis, step: int) -> Iterator[str]:
    assert diagnosis.timeline
    assembly, weights = diagnosis.formulation.assembly, diagnosis.timeline.weights[:, step - 1]
    right = int(diagnosis.timeline.path[step - 1])
    others = [line for line in np.argsort(-weights) if line != right and weights[line] > diagnosis.tolerance]
    yield f"step {step} runs"
    for line in (right, *others[:_MOST_LINES]):
        exact = abs(weights[line] - 1) <= diagnosis.tolerance and line == right
        weight = (
            "" if exact else f"with weight {value_text(weights[line])} (reference {int(line == right)}): "
        )
        source = source_line(assembly.lines[line].place)
        yield f"  {weight}Asm line {line + 1}, '{instruction_text(assembly, line)}', from {source}"
    if rest := others[_MOST_LINES:]:
        yield f"  and {len(rest)} more with weight {value_text(weights[rest].sum())} in all"


def _variable(variable: Variable, bits: Vector, expected: Vector, word: int) -> Iterator[str]:
    """One line, or for a matrix one for each row. A row of `word` bits is also an integer."""
    rows = variable.shape[0] if variable.kind == "matrix" else 1
    for index, (found, right) in enumerate(
        zip(bits.reshape(rows, -1), expected.reshape(rows, -1), strict=True)
    ):
        name = f"{variable.name}[{index},*]" if variable.kind == "matrix" else variable.name
        texts = [_row(variable, each, word) for each in (found, right)]
        yield f"{name} = {texts[0]}" + (f"    reference {texts[1]}" if (found != right).any() else "")


def _row(variable: Variable, bits: Vector, word: int) -> str:
    listed = "{" + ", ".join(map(value_text, bits)) + "}"
    if variable.kind == "bool":
        return value_text(bits[0])
    if variable.kind == "array" or len(bits) != word:
        return listed
    number = float(bits @ 2.0 ** np.arange(word))
    text = f"{number:.0f}" if number.is_integer() else value_text(number)
    return text if variable.kind == "int" and np.isin(bits, (0, 1)).all() else f"{listed} = {text}"
