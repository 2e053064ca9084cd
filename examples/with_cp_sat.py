"""Test CP-SAT, which takes only integer columns with finite bounds. Run this file with pytest."""

import numpy as np
from ortools.sat.python import cp_model

import sparktope
from sparktope import Answer, UnavailableError

STATUSES = {"OPTIMAL": "optimal", "INFEASIBLE": "infeasible", "FEASIBLE": "timeout", "UNKNOWN": "timeout"}


def solve(model):
    if not model.integer.all() or np.isinf([model.lower, model.upper]).any() or (model.matrix.data % 1).any():
        raise UnavailableError("CP-SAT needs bounded integer columns and whole coefficients")
    problem, solver = cp_model.CpModel(), cp_model.CpSolver()
    bounds = zip(np.ceil(model.lower), np.floor(model.upper), strict=True)
    x = [problem.new_int_var(int(lower), int(upper), "") for lower, upper in bounds]
    lowers, uppers = np.ceil(model.row_lower).clip(-(2**60)), np.floor(model.row_upper).clip(None, 2**60)
    for row, lower, upper in zip(model.matrix.toarray().astype(int).tolist(), lowers, uppers, strict=True):
        problem.add_linear_constraint(cp_model.LinearExpr.weighted_sum(x, row), int(lower), int(upper))
    objective = cp_model.LinearExpr.weighted_sum(x, model.cost.tolist()) + model.constant
    problem.maximize(objective) if model.maximise else problem.minimize(objective)
    solver.parameters.num_workers = 1
    status = STATUSES[solver.status_name(solver.solve(problem))]
    if status != "optimal":
        return Answer(status)
    values = [solver.value(each) for each in x]
    return Answer(status, values=values, objective=solver.objective_value, bound=solver.best_objective_bound)


def test_cp_sat():
    sparktope.assert_correct(solve, kind="integer", models=50)
