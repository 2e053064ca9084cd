"""Making and checking the LPs of small programs."""

from itertools import product

import highspy
import numpy as np

from sparktope.compiler.asm.bounds import step_bound
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.asm.machine import Machine
from sparktope.compiler.formulations.formulate import formulate
from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.values import from_bits, to_bits
from sparktope.staircase.proof import prove
from tests.staircase import twins

FORMULATIONS = ["stepwise", "circuit"]


def assemble(text, word=2):
    return lower(parse_program(text, "test.spk", {"word": word}))


def formulated(assembly, kind, steps="auto", windows=None, runs=()):
    return formulate(
        assembly, step_bound(assembly, steps, windows or {}, runs) if kind == "stepwise" else None
    )


def every_input(program):
    bits = sum(variable.bits for variable in program.inputs)
    return [from_bits(program.inputs, each) for each in product((0, 1), repeat=bits)]


def runs_on(assembly, many_inputs):
    machine = Machine(assembly)
    return [execute(machine, inputs) for inputs in many_inputs]


def check_input(formulation, inputs, run=None):
    """The rows pin one point, and it ends in the interpreter's outputs."""
    program = formulation.assembly.program
    point = prove(formulation.matrix, formulation.reference(inputs)).point
    outputs = to_bits(program.outputs, (run or execute(formulation.assembly, inputs)).outputs)
    assert point[: formulation.matrix.inputs].tolist() == to_bits(program.inputs, inputs)
    assert point[-len(outputs) :].tolist() == outputs
    return point


def highs_point(matrix, fixed, cost):
    """What HiGHS finds with the inputs fixed and without presolve, or None if the LP is infeasible."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    lower, upper = np.zeros(matrix.columns), np.ones(matrix.columns)
    lower[: len(fixed)] = upper[: len(fixed)] = fixed
    highs.addVars(matrix.columns, lower, upper)
    highs.changeColsCost(matrix.columns, np.arange(matrix.columns, dtype=np.int32), cost)
    rows = twins.plain_rows(matrix)
    columns, values = zip(*(term for row in rows for term in row.terms), strict=True)
    starts = np.cumsum([0] + [len(row.terms) for row in rows[:-1]])
    lowest = [row.rhs if row.equal else -np.inf for row in rows]
    highs.addRows(len(rows), lowest, [row.rhs for row in rows], len(values), starts, columns, values)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(highs.getSolution().col_value)
