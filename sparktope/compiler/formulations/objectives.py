"""These functions make an LP's objective and prove its optimum. Every objective minimises."""

from dataclasses import dataclass

import numpy as np

from sparktope.errors import CheckError, InputError
from sparktope.staircase.amplification import dual_amplification, sweep
from sparktope.staircase.kernels.checking import seeded_weights, subtract_pinning_rows
from sparktope.staircase.matrix import Matrix
from sparktope.staircase.objective import WEIGHT_PLACES, Dual, Objective
from sparktope.staircase.proof import Proof, require_unique_optimum


@dataclass(frozen=True, eq=False)
class Goal:
    """A goal is an objective with its proven optimum, or with None where a weight prevents the proof."""

    objective: Objective
    optimum: int | float | None
    dual: Dual | None = None
    amplification_bits: float | None = None


def agreement(matrix: Matrix, proof: Proof, fixed: bool, weighted: int = -1, weight: float = 0) -> Goal:
    """Reward agreeing with the input, and a "yes" by `weight`. This is the paper's objective, negated."""
    inputs = proof.point[: matrix.inputs]
    cost = np.zeros(matrix.columns, np.int32)
    cost[: matrix.inputs] = np.where(inputs, -1, 1)
    objective = Objective(cost, inputs[: matrix.inputs if fixed else 0].copy(), weighted, weight)
    if weight and not fixed and matrix.inputs and not proof.point[weighted]:
        return Goal(objective, None)  # a fractional point may collect some of the weight
    require_unique_optimum(objective, cost, proof.point, matrix.inputs)
    return Goal(objective, objective.value(proof.point), None, sweep(matrix, proof.point)[0])


def graded(matrix: Matrix, proof: Proof, grade: int) -> Goal:
    """Reward agreeing with the reference in the inputs, and wherever errors would pass 2**grade."""
    bits, anchors = sweep(matrix, proof.point, grade)
    objective = Objective((anchors.view(np.int8) * (1 - 2 * proof.point.view(np.int8))).astype(np.int32))
    require_unique_optimum(objective, objective.cost, proof.point, matrix.inputs)
    return Goal(objective, objective.value(proof.point), None, bits)


def planted(matrix: Matrix, proof: Proof, seed: int) -> Goal:
    """Sum the row and the bound that pin each column into a cost. Their weights are then a dual solution."""
    row_weights, sizes = seeded_weights(seed % 2**32, 2 * matrix.columns).reshape(2, -1)
    bound_weights = sizes.astype(np.int32)
    bound_weights *= 1 - 2 * proof.point.view(np.int8)
    cost = bound_weights.copy()
    sides = sum(
        subtract_pinning_rows(block, proof.pinned_by, row_weights, cost) for block in matrix.row_blocks()
    )
    objective = Objective(cost)
    optimum = objective.value(proof.point)
    # Equal primal and dual values mean that every weighted row is tight.
    if optimum != int(np.minimum(bound_weights, 0).sum(dtype=np.int64)) - sides:
        raise CheckError("the planted dual solution does not have the reference's objective value")
    require_unique_optimum(objective, bound_weights, proof.point, matrix.inputs)
    pinning = slice(matrix.inputs, None)
    dual = Dual(proof.pinned_by[pinning], row_weights[pinning].astype(np.int32), bound_weights)
    return Goal(objective, optimum, dual, dual_amplification(dual))


def check_weight(weight: float) -> None:
    if not 0 <= weight <= 0.5 or round(weight, WEIGHT_PLACES) != weight:
        raise InputError(
            f"the weight {weight} cannot be used",
            hint=f"give a number above 0 and at most 0.5, with at most {WEIGHT_PLACES} decimal places",
        )
