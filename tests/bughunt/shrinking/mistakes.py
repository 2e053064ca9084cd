"""Functions that solve a tiny model exactly, and then each make one mistake."""

import math
import os
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from sparktope.bughunt.shrinking.simplex import solved_exactly
from sparktope.solvers.plugin import Answer


def floats(values):
    return None if values is None else np.array(values, float)


def right(model):
    found = solved_exactly(model, None, math.inf)
    if found.status != "optimal":
        return Answer(found.status, ray=floats(found.ray or found.dual))
    duals = None if found.dual is None else model.sign * floats(found.dual)
    return Answer("optimal", float(found.optimum), values=floats(found.witness), duals=duals)


def has_a_range(model):
    return (np.isfinite(model.row_upper - model.row_lower) & (model.row_lower < model.row_upper)).any()


def negated_duals(model):
    answer = right(model)
    return answer if answer.duals is None else replace(answer, duals=model.sign * answer.duals)


def false_bound(model):
    answer = right(model)
    return answer if answer.objective is None else replace(answer, bound=answer.objective + model.sign)


def reversed_ray(model):
    answer = right(model)
    return answer if answer.ray is None else replace(answer, ray=-answer.ray)


def lost_constant(model):
    return right(replace(model, constant=0.0))


def bounded_by_force(model):
    return right(replace(model, upper=np.minimum(model.upper, 1000)))


def dearer_column(model):
    """It takes 0.333333334 k = 1 for k = 3, as tolerances allow, and never uses a column that costs 3."""
    matrix = model.matrix.copy()
    matrix.data = np.where(matrix.data == 0.333333334, 1 / 4, matrix.data)
    thirds = (model.matrix != matrix).sum(axis=1) > 0
    sides = {name: np.where(thirds, 0.75, getattr(model, name)) for name in ("row_lower", "row_upper")}
    return right(replace(model, matrix=matrix, upper=np.where(model.cost == 3, 0, model.upper), **sides))


def slightly_outside(model):
    answer = right(model)
    return answer if answer.objective is None else Answer("optimal", values=answer.values - 1e-5)


def raises_on_ranges(model):
    if has_a_range(model):
        raise KeyError("range")
    return right(model)


def always_raises(model):
    raise KeyError("licence")


def slow_to_start(model):
    """Only the first process is quick."""
    first = Path(os.environ["COUNTER"])
    if not first.exists():
        first.write_text(str(os.getpid()))
    time.sleep(0 if first.read_text() == str(os.getpid()) else 1.5)
    return replace(right(model), objective=1e3)
