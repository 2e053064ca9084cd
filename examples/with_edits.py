"""Test HiGHS's warm re-solves, by reaching each model through edits. Run this file with pytest.

What a solver keeps from one solve to the next is code that no model file can reach.
"""

import highspy
import numpy as np

import sparktope
from sparktope import Answer

STATUSES = {
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Unbounded": "unbounded",
    "Primal infeasible or unbounded": "infeasible-or-unbounded",
}


def solve(model):
    highs, columns = highspy.Highs(), np.arange(model.columns)
    highs.addVars(model.columns, model.lower, model.upper)
    highs.changeColsIntegrality(model.columns, columns, model.integer.astype(np.uint8))
    highs.changeColsCost(model.columns, columns, model.cost)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if model.maximise else highspy.ObjSense.kMinimize)
    highs.changeObjectiveOffset(model.constant)
    matrix = model.matrix
    sides = model.row_lower, model.row_upper
    highs.addRows(model.rows, *sides, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    # Solve with a copy of the last row, delete the original, and solve again from what is left of the basis.
    if model.rows:
        last = matrix[[-1]]
        highs.addRow(model.row_lower[-1], model.row_upper[-1], last.nnz, last.indices, last.data)
        highs.run()
        highs.deleteRows(1, [model.rows - 1])
    highs.run()

    status = STATUSES.get(highs.modelStatusToString(highs.getModelStatus()), "gave-up")
    if status != "optimal":
        return Answer(status)
    solution = highs.getSolution()
    duals = solution.row_dual if solution.dual_valid else None
    return Answer(status, values=solution.col_value, objective=highs.getObjectiveValue(), duals=duals)


def test_warm_solves():
    sparktope.assert_correct(solve, kind="lp", models=50)
