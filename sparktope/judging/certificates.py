"""These checks judge duals and rays. A model may have many right ones, so each is judged by what it proves.

Rows and columns are treated alike. Each has a lower and an upper *limit*, which are a row's sides or a
column's bounds. Each has a *multiplier*, which is a row's dual or a column's reduced cost. When minimising, a
positive multiplier says that the lower limit holds the optimum back, and we say that it *uses* that limit. A
negative one uses the upper limit. The vectors here list the rows first, and then the columns.
"""

import math
from collections.abc import Iterator

import numpy as np

from sparktope.judging.checks import PLAIN_ERROR, is_relative_to_the_model, lp_gap, spread
from sparktope.judging.findings import FINEST_TOLERANCE, FOR_SCALING, ROUNDING, Finding, Kind
from sparktope.judging.measure import Coefficients, Facts, Figures
from sparktope.models.model import Floats, Model
from sparktope.models.result import Result
from sparktope.solvers.plugin import Promise


def check_duals(result: Result, facts: Facts, promise: Promise) -> Iterator[Finding]:
    """Check that no multiplier uses an infinite limit, and that the duality gap is within the promise."""
    model, measure, point = facts.model, facts.measure, result.values
    if result.duals is None or model is None or measure is None or model.has_integers:
        return
    if not np.isfinite(result.duals).all():
        yield Finding("duals", evidence="not every dual is a finite number")
        return
    cost, rows = model.sign * model.cost, model.sign * result.duals
    duals = _Multipliers(model, cost, rows, result.dual_slack, promise, float(np.linalg.norm(point)))
    yield duals.signs("duals", model.sign)

    # Each multiplier adds to the gap its size times the point's distance from the limit that it uses.
    coefficients, size = duals.coefficients, max(1, facts.size_of(measure.objective))
    values, errors = np.abs(point), np.broadcast_to(result.printing, model.columns)
    reach = np.concatenate((coefficients.row_sums(errors), errors)) + promise.primal
    reach += (promise.relative_primal + ROUNDING) * np.concatenate((coefficients.row_sums(values), values))
    levels = np.concatenate((model.matrix @ point, point))
    if promise.norm != "row":  # The residual in any row may be relative to the whole of the point.
        reach += promise.relative_primal * np.linalg.norm(levels, 2 if promise.norm == "l2" else np.inf)
    distances = np.abs(levels - duals.limits)
    distances[np.isinf(duals.limits)] = 0
    lengths = np.concatenate((coefficients.row_sums(1), np.ones(model.columns)))
    far = FOR_SCALING * (reach + promise.relative_primal * duals.blur) + spread(measure) * lengths

    def parts(wrong_by: Floats, near: Floats) -> Floats:
        gaps: Floats = np.maximum(np.abs(duals.all) - wrong_by, 0) * np.maximum(distances - near, 0)
        return gaps

    tolerated = lp_gap(promise, size) + max(promise.dual, FINEST_TOLERANCE) * size
    plain, beyond = parts(duals.tolerated, reach), parts(duals.allowed, far)
    worst = int(np.argmax(beyond if beyond.any() else plain))
    evidence = (
        f"its duals leave a gap of {np.abs(duals.all) @ distances:.6g}: {duals.named(worst, model.sign)}, "
        f"but the point is {distances[worst]:.6g} from that limit ({promise.dual:.2g} promised)"
    )
    severity = float(beyond.sum() / (FOR_SCALING * tolerated))
    yield Finding("duals", "", evidence, severity, bool(plain.sum() <= tolerated))


def check_ray(result: Result, facts: Facts, promise: Promise) -> Iterator[Finding]:
    """Check the direction that comes with "unbounded", or the multipliers that come with "infeasible".

    The multipliers are not checked on a MIP, whose solver may have rounded its bounds. Nor are they checked
    if a lower limit is above its upper one, since that alone proves the model infeasible.
    """
    model, ray = facts.model, result.ray
    if ray is None or model is None:
        return
    is_direction = result.status != "infeasible"
    if not is_direction and (model.has_integers or (np.less(*_limits(model)[::-1])).any()):
        return
    if not np.isfinite(ray).all() or not ray.any():
        yield Finding("ray", evidence="its ray is 0, or has a value that is not a finite number")
        return
    length = np.abs(ray).max()
    yield from (_direction if is_direction else _farkas)(
        model, ray / length, result.dual_slack / length, promise
    )


def _direction(model: Model, ray: Floats, slack: Figures, promise: Promise) -> Iterator[Finding]:
    """Check that the objective improves along the ray, and that the ray meets no limit."""
    coefficients, (lower, upper) = Coefficients(model), _limits(model)
    errors, sizes = np.broadcast_to(slack + ROUNDING * np.abs(ray), model.columns), np.abs(ray)
    gain, noise = -model.sign * float(model.cost @ ray), float(np.abs(model.cost) @ errors)
    evidence = f"the objective does not improve along its ray, but changes by {model.cost @ ray + 0:.6g}"
    if gain <= 0:
        yield Finding("ray", "", evidence, 0.5 if -gain < noise and np.any(slack) else math.inf)
        return
    steps = np.concatenate((model.matrix @ ray, ray))
    blocked = np.where(np.isfinite(np.where(steps > 0, upper, lower)), np.abs(steps), 0)
    tolerance = max(promise.primal, promise.relative_primal, FINEST_TOLERANCE) * _growth(promise, gain)
    printing = np.concatenate((coefficients.row_sums(errors), errors))
    terms = np.maximum(1, np.concatenate((coefficients.row_sums(sizes), sizes)))
    tolerated = min(tolerance, PLAIN_ERROR) * terms + printing
    allowed = FOR_SCALING * np.maximum(tolerance * terms + printing, tolerance * _scales(coefficients))
    allowed *= _blur(model, promise)
    worst = _worst(blocked, tolerated, allowed)
    evidence = (
        f"its ray runs into a limit of {_name(model, worst)}, at the rate {blocked[worst]:.6g} "
        f"for a largest step of 1 ({allowed[worst]:.2g} allowed)"
    )
    yield Finding(
        "ray", "", evidence, float(blocked[worst] / allowed[worst]), bool((blocked <= tolerated).all())
    )


def _farkas(model: Model, ray: Floats, slack: Figures, promise: Promise) -> Iterator[Finding]:
    """The rows times their multipliers, and the bounds, must add up to 0 >= some positive number."""
    farkas = _Multipliers(model, np.zeros(model.columns), ray, slack, promise)
    terms = np.where(np.isinf(farkas.limits), 0, farkas.all * farkas.limits)

    def proven(negligible: Floats) -> float:
        return float(terms[(terms > 0) | (np.abs(farkas.all) > negligible)].sum())

    yield farkas.signs("ray", 1, _growth(promise, proven(farkas.allowed)))
    noise = float(farkas.printing @ np.where(np.isinf(farkas.limits), 0, np.abs(farkas.limits)))
    evidence = f"its ray proves only 0 >= {terms.sum() + 0:.6g}, which is no contradiction"
    is_fault = proven(farkas.allowed) + (noise if np.any(slack) else 0) <= 0
    yield Finding("ray", "", evidence, math.inf if is_fault else 0.5, proven(farkas.tolerated) > 0)


class _Multipliers:
    """This holds the multipliers for a cost that is minimised, and how wrong each of them may be."""

    def __init__(
        self,
        model: Model,
        cost: Floats,
        rows: Floats,
        slack: Figures,
        promise: Promise,
        point_norm: float = 0,
    ) -> None:
        coefficients, (lower, upper) = Coefficients(model), _limits(model)
        self._model, self.coefficients, self.blur = model, coefficients, _blur(model, promise)
        self.all = np.concatenate((rows, cost - rows @ model.matrix))
        self.limits = np.where(self.all > 0, lower, upper)
        sizes = np.concatenate((np.abs(rows), np.abs(cost) + coefficients.column_sums(np.abs(rows))))
        errors = np.broadcast_to(slack, model.rows)
        self.printing = np.concatenate((errors, coefficients.column_sums(errors))) + ROUNDING * sizes
        tolerance = max(promise.dual, FINEST_TOLERANCE)
        # A solver may scale its costs, and a first-order method's tolerance is relative to their norm.
        costs = max(1.0, float(np.linalg.norm(cost)))
        own = np.maximum(costs if is_relative_to_the_model(promise) else 1, sizes)
        if promise.norm == "l2":  # An interior-point method's is relative to its whole iterate too.
            own = own + point_norm + np.linalg.norm(self.all)
        self.tolerated = tolerance * own + self.printing
        self.allowed = (
            FOR_SCALING * tolerance * np.maximum(own, costs * _scales(coefficients)) + self.printing
        )
        self.allowed = np.maximum(self.allowed, FOR_SCALING * tolerance * self.blur)

    def signs(self, kind: Kind, sign: int, factor: float = 1) -> Finding:
        wrong = np.where(np.isinf(self.limits), np.abs(self.all), 0) / factor
        worst = _worst(wrong, self.tolerated, self.allowed)
        allowed = factor * self.allowed[worst]
        evidence = f"{self.named(worst, sign)}, but there is no such limit ({allowed:.2g} allowed)"
        severity = float(wrong[worst] / self.allowed[worst])
        is_right = (wrong <= self.tolerated) & (factor * wrong <= np.maximum(self.tolerated, PLAIN_ERROR))
        return Finding(kind, "", evidence, severity, bool(is_right.all()))

    def named(self, place: int, sign: int) -> str:
        what = "multiplier" if place < self._model.rows else "reduced cost"
        side = "lower" if self.all[place] > 0 else "upper"
        name, value = _name(self._model, place), sign * self.all[place]
        return f"the {what} of {name} is {value:.6g}, which uses its {side} limit"


def _worst(errors: Floats, tolerated: Floats, allowed: Floats) -> int:
    """Find the error that makes this a fault, or else the one that makes it doubtful."""
    return int(np.argmax(errors / (allowed if (errors > allowed).any() else tolerated)))


def _limits(model: Model) -> tuple[Floats, Floats]:
    return np.concatenate((model.row_lower, model.lower)), np.concatenate((model.row_upper, model.upper))


def _growth(promise: Promise, proven: float) -> float:
    """A first-order method measures the error in a ray against how much that ray proves."""
    return max(1, proven) if is_relative_to_the_model(promise) else 1


def _blur(model: Model, promise: Promise) -> float:
    """Give the factor by which large sides and bounds may widen the errors in a certificate.

    It is the largest of them if the solver's tolerance is relative to the whole model, and otherwise 1.
    """
    if not is_relative_to_the_model(promise):
        return 1
    limits = np.concatenate(_limits(model))
    return float(np.abs(limits[np.isfinite(limits)]).max(initial=1))


def _scales(coefficients: Coefficients) -> Floats:
    """Scaling may have changed each row or column by this factor, up or down."""
    either_way = np.maximum(coefficients.sizes, coefficients.inverses)
    return np.concatenate((coefficients.row_maxima(either_way), coefficients.column_maxima(either_way)))


def _name(model: Model, place: int) -> str:
    if place < model.rows:
        return f"the row {model.names_of_rows()[place]}"
    return f"the column {model.names_of_columns()[place - model.rows]}"
