"""Test the modelling layer PuLP, on top of HiGHS. Run this file with pytest."""

from math import isfinite

import pulp

import sparktope
from sparktope import Answer

# PuLP says "infeasible" also where HiGHS could not tell that from "unbounded".
STATUSES = {1: "optimal", -1: "infeasible-or-unbounded", -2: "unbounded"}


def solve(model):
    problem, x = pulp.LpProblem("drawn", pulp.LpMaximize if model.maximise else pulp.LpMinimize), []
    for j, (lower, upper, integer) in enumerate(zip(model.lower, model.upper, model.integer, strict=True)):
        bounds = (bound if isfinite(bound) else None for bound in (lower, upper))
        x.append(problem.add_variable(f"x{j}", *bounds, "Integer" if integer else "Continuous"))
    problem += pulp.LpAffineExpression(list(zip(x, model.cost, strict=True)), model.constant)
    for row, lower, upper in zip(model.matrix.toarray(), model.row_lower, model.row_upper, strict=True):
        total = pulp.LpAffineExpression([(x[j], row[j]) for j in row.nonzero()[0]])
        if isfinite(lower):
            problem += total >= lower
        if isfinite(upper):
            problem += total <= upper
    status = STATUSES.get(problem.solve(pulp.HiGHS(msg=False)), "gave-up")
    if status != "optimal":
        return Answer(status)
    return Answer(status, values=[each.value() for each in x], objective=problem.objective.value())


def test_pulp():
    sparktope.assert_correct(solve, models=50)
