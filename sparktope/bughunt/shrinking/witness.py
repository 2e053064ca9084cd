"""A witness is an exactly feasible point. This module makes one from a user's point or another solver's."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from sparktope.bughunt.shrinking.rational import bounding_dual, exact_point, tidied
from sparktope.errors import CheckError, InputError, Place
from sparktope.judging.measure import excesses
from sparktope.judging.trials import Trial
from sparktope.models.evidence import Evidence, Exacts
from sparktope.models.exact import worst_breach
from sparktope.models.model import Floats, Model
from sparktope.models.result import Result
from sparktope.models.solutions.solution import read_solution
from sparktope.solvers.plugin import Promise

NEARLY = 1e-5  # of the size of a row's terms: six printed digits, or a solver's tolerance, explain so much
NEARLY_WHOLE = 1e-4
# A witness that cannot be made exact must be this many times as good as the accused solver has to be.
FAR_BETTER = 100
MOST_VIOLATION = 1e-9


class UnfitError(CheckError):
    """A point is no witness. The message says why, and calls the point "it"."""


def witness_from(model: Model, values: Floats, promise: Promise, seconds: float) -> Exacts:
    """Exactly feasible, if that can be had in the time; or else far within the accused solver's `promise`."""
    _require_nearly_feasible(model, values)
    if (point := exact_point(model, values, seconds)) is not None:
        return point
    near = [tidied(model, values), tidied(model, values, MOST_VIOLATION)]
    (violation, row), point = min(
        ((_worst_row(model, each), each) for each in near), key=lambda pair: pair[0]
    )
    if violation > (allowed := min(promise.primal / FAR_BETTER, MOST_VIOLATION)):
        raise UnfitError(
            f"it breaks the row '{model.names_of_rows()[row]}' by {violation:.3g}, and cannot be made exact; "
            f"against a tolerance of {promise.primal:g}, only {allowed:g} is fair"
        )
    return point


@np.errstate(all="ignore")
def _require_nearly_feasible(model: Model, values: Floats) -> None:
    rows, bounds = excesses(model, values)
    fractions = np.abs(values - np.rint(values)) * model.integer
    for what, names, amounts, allowed in (
        ("a bound of", model.names_of_columns(), bounds, NEARLY * (1 + np.abs(values))),
        ("the integrality of", model.names_of_columns(), fractions, NEARLY_WHOLE),
        ("the row", model.names_of_rows(), rows, NEARLY * (1 + abs(model.matrix) @ np.abs(values))),
    ):
        if not (amounts <= allowed).all():
            worst = int(np.argmax(amounts / allowed))
            raise UnfitError(f"it breaks {what} '{names[worst]}' by {amounts[worst]:.3g}")


def _worst_row(model: Model, point: Exacts) -> tuple[float, int]:
    """In rationals, since the amount may be below what doubles resolve."""
    worst = worst_breach(model, point)
    return (float(worst.amount), worst.place) if worst else (0.0, 0)


def given_point(path: Path, model: Model, respelt: Model) -> Floats:
    """Read a user's solution file, under the model's own names or else as we respell them."""
    try:
        solution = _solution(path, model)
    except InputError as error:
        try:
            solution = _solution(path, respelt)
        except InputError:
            raise error from None
    if not solution.has_values:
        message = f"this file has no point; its status is '{solution.status}'"
        raise InputError(message, Place(str(path)), "give a feasible point, or leave --solution out")
    # Gurobi writes an LP file's constant as a fixed column, which its solution files do not list.
    unlisted = (solution.values == 0) & (np.array(model.names_of_columns(), object) == "Constant")
    return np.where(unlisted & (model.lower == model.upper), model.lower, solution.values)


def _solution(path: Path, model: Model) -> Result:
    return read_solution(path, model.columns, names=model.column_names)


_SHARE_FOR_EXACTNESS = 0.25  # of the time that is left, for one point or one dual
_LEAST_SECONDS = 2


def seconds_for_exactness(deadline: float) -> float:
    return max(_LEAST_SECONDS, _SHARE_FOR_EXACTNESS * (deadline - time.monotonic()))


@dataclass
class Inquiry:
    """An inquiry gathers evidence on a user's model, and judges the solver's answer again by it."""

    trial: Trial  # as judged by the evidence so far
    deadline: float
    unfit: list[str] = field(default_factory=list)  # why points that would have refuted it do not count

    def hear(self, points: Iterable[tuple[str, Floats]]) -> None:
        """Try points until one refutes the answer. A failure that needs no witness takes the first."""
        model, seen = self.trial.model, set()
        for source, values in points:
            if values.tobytes() in seen or not self._judged(values.tolist()).failures:
                continue
            seen.add(values.tobytes())
            try:
                seconds = seconds_for_exactness(self.deadline)
                self.admit(witness_from(model, values, self.trial.promise, seconds))
            except UnfitError as error:
                self.unfit.append(f"{source} has a point against it, but {error.message}")
            if self.has_witness and self.trial.failures:
                return

    @property
    def has_witness(self) -> bool:
        return self.trial.evidence.witness is not None

    def admit(self, witness: Exacts) -> None:
        self.trial = self._judged(witness)

    def _judged(self, point: Exacts) -> Trial:
        trial, evidence = self.trial, Evidence("feasible", point)
        if "unbounded" in trial.claim.status and self._dual is not None:
            evidence = Evidence("bounded", point, dual=self._dual)
        return trial.rejudged(evidence)

    @cached_property
    def _dual(self) -> Exacts | None:
        return bounding_dual(self.trial.model, seconds_for_exactness(self.deadline))
