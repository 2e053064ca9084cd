"""Test `scipy.optimize.linprog`, and its duals. Run this file with pytest."""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import vstack

import sparktope
from sparktope import Answer, UnavailableError

STATUSES = {0: "optimal", 1: "stopped", 2: "infeasible", 3: "unbounded", 4: "gave-up"}


def solve(model):
    if model.integer.any():
        raise UnavailableError("only LPs")
    # linprog minimises, with rows of the form A x <= b, so a row's lower side is negated.
    sign = -1 if model.maximise else 1
    uppers, lowers = np.flatnonzero(model.row_upper < np.inf), np.flatnonzero(model.row_lower > -np.inf)
    rows = vstack([model.matrix[uppers], -model.matrix[lowers]])
    sides = np.concatenate([model.row_upper[uppers], -model.row_lower[lowers]])
    result = linprog(sign * model.cost, rows, sides, bounds=np.column_stack([model.lower, model.upper]))
    if result.status:
        return Answer(STATUSES[result.status])
    duals = np.zeros(model.rows)
    duals[uppers] += result.ineqlin.marginals[: len(uppers)]
    duals[lowers] -= result.ineqlin.marginals[len(uppers) :]
    return Answer(
        "optimal", values=result.x, objective=sign * result.fun + model.constant, duals=sign * duals
    )


def test_linprog():
    sparktope.assert_correct(solve, kind="lp", models=50)
