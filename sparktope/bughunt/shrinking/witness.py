"""A witness is an exactly feasible point. This module makes one from a user's point or another solver's."""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from sparktope.bughunt.shrinking.rational import bounding_dual, exact_point, tidied
from sparktope.bughunt.shrinking.reducer.case import side_at
from sparktope.errors import CheckError, InputError, Place
from sparktope.judging.measure import excesses
from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence, Exacts, exact
from sparktope.models.exact import Breach, breaches
from sparktope.models.model import Floats, Model
from sparktope.models.result import Result
from sparktope.models.solutions.solution import read_solution

NEARLY = 1e-5  # Six printed digits, or a solver's tolerance, explain this share of a row's terms.
NEARLY_WHOLE = 1e-4
WIDENING = 0.01  # A broken row is widened by this share of its size, which is far more than any tolerance.
_SHARE_FOR_EXACTNESS = 0.25  # One point or one dual may take this share of the time that is left.
_LEAST_SECONDS = 2


class UnfitError(CheckError):
    """A point is no witness. The message says why, and calls the point "it"."""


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


def _loosened(model: Model, broken: Sequence[Breach]) -> Iterator[tuple[str, Model]]:
    """Drop the broken rows. That may leave the model unbounded, so then widen them instead."""
    kept = np.setdiff1d(np.arange(model.rows), [each.place for each in broken])
    if (dropped := model.named().select(kept, np.arange(model.columns))).nonzeros:
        yield "dropped", dropped
    lower, upper = model.row_lower.copy(), model.row_upper.copy()
    for each in broken:
        size = max(1.0, abs(float(each.value)), abs(model.matrix[[each.place]]).max())
        sides, outward = (upper, 1) if each.value > each.limit else (lower, -1)
        room = exact(float(f"{WIDENING * size:.0e}"))
        sides[each.place] = side_at(
            each.limit + outward * (math.floor(each.amount / room) + 1) * room, outward
        )
    yield "widened", replace(model, row_lower=lower, row_upper=upper)


def gravity(trial: Trial) -> float:
    """It is infinite for a failure, the severity for a doubt, and -1 for an answer that is right."""
    return math.inf if trial.failures else max((each.severity for each in trial.doubts), default=-1)


@dataclass
class Inquiry:
    """An inquiry gathers evidence on a user's model, and judges the solver's answer again by it."""

    trials: Trials
    trial: Trial  # It has the evidence that tells most against the answer so far.
    time_limit: float
    deadline: float
    unfit: list[str] = field(default_factory=list)  # These say why points against the answer do not count.
    loosened: tuple[str, list[str]] | None = None  # The trial's model has these rows "dropped" or "widened".
    _duals: dict[Model, Exacts | None] = field(default_factory=dict)

    @property
    def has_witness(self) -> bool:
        return self.trial.evidence.witness is not None

    def hear(self, points: Iterable[tuple[str, Floats]]) -> None:
        """Try points until one refutes the answer. A failure that needs no witness takes the first."""
        seen = set()
        for source, values in points:
            if values.tobytes() not in seen and self._is_against(values):
                seen.add(values.tobytes())
                try:
                    self.consider(source, values)
                except UnfitError as error:
                    self.unfit.append(f"{source} has a point against it, but {error.message}")
            if self.has_witness and self.trial.failures:
                return

    def consider(self, source: str, values: Floats) -> None:
        """Make a witness of a point. If that refutes nothing, try without the rows that it breaks."""
        model = self.trial.model
        _require_nearly_feasible(model, values)
        if (witness := exact_point(model, values, self._seconds)) is not None:
            judged = self._judged(self.trial, witness)
            if gravity(judged) > gravity(self.trial) or not self.has_witness:
                self.trial = judged
        if self.trial.failures or (
            witness is not None and not self._judged(self.trial, values.tolist()).failures
        ):
            return
        point = tidied(model, values)
        broken = list(breaches(model, point))
        if not broken or any(each.of != "row" for each in broken):
            return
        for how, loosened in _loosened(model, broken):
            trial = self._judged(
                self.trials.solve(loosened, Evidence("feasible", point), self.time_limit), point
            )
            if trial.faults:
                self.trial, self.loosened = (
                    trial,
                    (how, [model.names_of_rows()[each.place] for each in broken]),
                )
                return
        worst = max(broken, key=lambda each: each.amount)
        self.unfit.append(
            f"the point from {source} breaks {worst.named(model)} by {float(worst.amount):.3g}; with the "
            "rows that it breaks dropped or widened, the solver's answer is right"
        )

    @property
    def _seconds(self) -> float:
        return max(_LEAST_SECONDS, _SHARE_FOR_EXACTNESS * (self.deadline - time.monotonic()))

    def _is_against(self, values: Floats) -> bool:
        """Judge as if the point were exact, to see whether it is worth making it so."""
        return bool(self.trial.failures) or gravity(self._judged(self.trial, values.tolist())) > gravity(
            self.trial
        )

    def _judged(self, trial: Trial, point: Exacts) -> Trial:
        if "unbounded" not in trial.claim.status:
            return trial.rejudged(Evidence("feasible", point))
        if trial.model not in self._duals:
            self._duals[trial.model] = bounding_dual(trial.model, self._seconds)
        dual = self._duals[trial.model]
        return trial.rejudged(Evidence("feasible" if dual is None else "bounded", point, dual=dual))
