"""The judge is fair and not blind, on models whose numbers span many magnitudes."""

from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np
import pytest
from scipy.sparse import csr_array

from sparktope.bughunt.generating.draw import draw, kind_of
from sparktope.judging.judge import assess
from sparktope.judging.subject import ModelInMemory
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model
from sparktope.models.result import Result
from sparktope.solvers.plugin import Promise

PROMISES = [
    Promise(),
    Promise(1e-7, 1e-7, integrality=1e-6, integer_gap=2e-6),
    Promise(1e-9, 1e-9, integrality=1e-9, integer_gap=0, relative_integer_gap=0),
    Promise(1e-6, 1e-7, 1e-9, 1e-6, 1e-9, "row", 1e-6, 1e-6, 1e-9),
    Promise(1e-4, 2e-4, 1e-4, 1e-4, 1e-4),
    Promise(1e-6, 2e-6, 1e-6, 1e-6, 1e-6, "l2"),
]
MODELS = 300


def planted(rng):
    """Make a model, an optimal point and its duals. The cost is a sum of the limits that the point is on."""
    rows, columns = rng.integers(1, 8, 2)

    def numbers(shape, least, most):
        return (
            rng.choice([-1, 1], shape)
            * rng.integers(1, 10, shape)
            * 10.0 ** rng.integers(least, most + 1, shape)
        )

    integer = rng.random(columns) < rng.choice([0, 0.5])
    point = numbers(columns, 0, rng.choice([0, 3, 9])) * (rng.random(columns) < 0.8)
    matrix = numbers((rows, columns), -rng.choice([0, 4]), rng.choice([0, 3, 6]))
    matrix *= rng.random((rows, columns)) < 0.5
    both = np.concatenate((matrix @ point, point))
    weights = numbers(rows + columns, -2, rng.choice([0, 4])) * (rng.random(rows + columns) < 0.6)
    room = np.where(rng.random((2, len(both))) < 0.3, np.inf, np.abs(numbers((2, len(both)), 0, 12)))
    lower, upper = np.where(weights > 0, both, both - room[0]), np.where(weights < 0, both, both + room[1])
    sign, cost = rng.choice([-1, 1]), weights[:rows] @ matrix + weights[rows:]
    limits = lower[:rows], upper[:rows], lower[rows:], upper[rows:]
    model = Model(sign * cost, csr_array(matrix), *limits, integer, sign < 0, float(rng.choice([0, 7])))
    return model, point, sign * weights[:rows]


def judged(model, witness, promise, values, **said):
    subject = ModelInMemory(model, Evidence("bounded", witness.tolist()))
    return assess(Result("optimal", values, **said), subject, promise)


@cache
def drawn_wide():
    """These are the hunt's own wide models that have an optimum, with their points and duals."""
    drawn = (draw(kind_of(seed), seed, "wide") for seed in range(2 * MODELS))
    return [
        (each.model, each.evidence.point, each.model.sign * np.array(each.evidence.dual or 0, float))
        for each in islice((each for each in drawn if each.evidence.status == "optimal"), MODELS)
    ]


@pytest.mark.parametrize("is_drawn", [False, True])
@pytest.mark.parametrize("promise", PROMISES)
def test_an_optimal_answer_that_is_perturbed_within_its_promise_is_never_a_fault(promise, is_drawn):
    rng, perturbed = np.random.default_rng(1), 0
    for number in range(MODELS):
        model, point, duals = drawn_wide()[number] if is_drawn else planted(rng)
        sizes, reach = abs(model.matrix), rng.choice([-1, 1], model.columns) * promise.primal
        if promise.norm == "row":
            reach += np.sign(reach) * promise.relative_primal * np.abs(point)
        reach[model.integer] = np.clip(reach[model.integer], -promise.integrality, promise.integrality)
        allowed = promise.primal + (promise.norm == "row") * promise.relative_primal * (sizes @ np.abs(point))
        reach /= max(1, (np.abs(model.matrix @ reach) / allowed).max())
        values = point + reach / (np.sqrt(model.rows + model.columns) if promise.norm == "l2" else 1)
        shift = rng.choice([-1, 1], model.rows) * promise.dual / max(1, sizes.sum(axis=0).max())
        optimum = float(model.cost @ point) + model.constant
        bound = optimum + model.sign * promise.gap
        said = {
            "objective": float(model.cost @ values) + model.constant,
            "duals": duals + shift,
            "bound": bound,
        }
        assert judged(model, point, promise, values, **said).faults == [], number
        perturbed += (values != point).any()
    assert perturbed > 0.8 * MODELS


def broken(model, point, rng):
    """Yield ways to make the point plainly wrong, by a tenth of the size of the row or column in question."""
    j, i = rng.integers(model.columns), rng.integers(model.rows)
    upper, sides = model.upper.copy(), model.row_upper.copy()
    upper[j] = point[j] - 0.1 * max(1, abs(point[j]))
    yield "bound", replace(model, lower=np.full(model.columns, -np.inf), upper=upper), point, point
    sides[i] = (model.matrix @ point)[i] - 0.1 * max(1, (abs(model.matrix) @ np.abs(point))[i])
    yield "row", replace(model, row_lower=np.full(model.rows, -np.inf), row_upper=sides), point, point

    # With no limits at all, nothing but integrality or the cost can give a point away.
    rows, columns = np.full(model.rows, np.inf), np.full(model.columns, np.inf)
    free = replace(model, row_lower=-rows, row_upper=rows, lower=-columns, upper=columns)
    step = np.eye(model.columns)[j]
    yield "integrality", replace(free, integer=step > 0, cost=0 * step), point + 0.1 * step, point
    if model.cost[j]:
        excess = 0.1 * max(1, np.abs(model.cost) @ np.abs(point) + abs(model.constant))
        distance = np.ceil(excess / abs(model.cost[j]))
        yield "cost", free, point + model.sign * np.sign(model.cost[j]) * distance * step, point


@pytest.mark.parametrize("promise", PROMISES)
def test_an_answer_that_is_plainly_wrong_is_never_called_right(promise):
    rng, faults, count = np.random.default_rng(2), 0, 0
    for number in range(MODELS):
        model, point, _ = planted(rng)
        for what, changed, values, witness in broken(model, point, rng):
            assessment = judged(changed, witness, promise, values)
            assert assessment.faults or assessment.doubts, (number, what)
            faults, count = faults + bool(assessment.faults), count + 1
    # A tolerance that is relative to the whole model is loosened by any large bound, so less is sure then.
    is_local = promise.norm == "row" or not promise.relative_primal
    assert faults > (0.85 if is_local else 0.4) * count
