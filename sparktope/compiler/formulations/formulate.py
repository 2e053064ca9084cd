"""`formulate` chooses between the two formulations that give LPs.

Each has a `matrix` with the x-0/1 property, whose rows never depend on the input, and a
`reference(inputs)` that comes from running the program, not from the rows. A trace also needs its
`assembly`, and the `origin` of each column.
"""

from collections.abc import Sequence

from sparktope.compiler.asm.bounds import StepBound
from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.asm.interpreter import Run, refuse_choices
from sparktope.compiler.formulations.circuit.formulation import Circuit
from sparktope.compiler.formulations.stepwise.formulation import Stepwise
from sparktope.errors import Place

LpFormulation = Stepwise | Circuit


def formulate(
    assembly: Assembly, bound: StepBound | None, max_gates: int | None = None, runs: Sequence[Run] = ()
) -> LpFormulation:
    """Formulate stepwise if there is a step bound, and else as a circuit. `runs` only improve errors."""
    refuse_choices(assembly.program)
    if bound is not None:
        return Stepwise(assembly, bound)
    iterations: dict[Place, int] = {}
    for run in runs:
        iterations |= {loop: max(count, iterations.get(loop, 0)) for loop, count in run.iterations.items()}
    return Circuit(assembly, max_gates, iterations)
