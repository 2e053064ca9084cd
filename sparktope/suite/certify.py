"""From a studied input to a reference that has passed every check."""

from sparktope.errors import CheckError, CompilerBugError, InputError
from sparktope.formulations.formulate import Formulation
from sparktope.formulations.objectives import Goal, agreement, planted
from sparktope.lang.values import to_bits
from sparktope.lp.proof import Proof, prove
from sparktope.suite.group import Source
from sparktope.suite.study import Study


def proof_of(study: Study, formulation: Formulation, case: Source, jobs: int) -> Proof:
    """The reference holds the interpreter's inputs and outputs, satisfies the rows, and is pinned by them."""
    program, inputs = study.assembly.program, study.inputs[case.name]
    first, last = to_bits(program.inputs, inputs), to_bits(program.outputs, study.runs[case.name].outputs)
    name = study.group.case_name(case)
    try:
        point = formulation.reference(inputs)
        if point[: len(first)].tolist() != first or point[-len(last) :].tolist() != last:
            raise CheckError("the reference's inputs or outputs differ from the interpreter's")
        return prove(formulation.matrix, point, jobs)
    except (CheckError, InputError) as error:  # a studied input fits its bounds
        hint = "this is a bug in Sparktope; please report it"
        raise CompilerBugError(f"{name}: {error.message}", hint=hint) from error


def goal_of(study: Study, formulation: Formulation, proof: Proof, objective: str) -> Goal:
    matrix, group, assembly = formulation.matrix, study.group, study.assembly
    if objective == "planted":
        return planted(matrix, proof, group.seed)
    # The outputs end the memory, just as they end the columns.
    weighted = matrix.columns - assembly.bits + assembly.offsets[study.decision()] if group.weight else -1
    return agreement(matrix, proof, objective == "fixed", weighted, group.weight)
