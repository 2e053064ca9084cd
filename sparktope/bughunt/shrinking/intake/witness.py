"""From a point in doubles, a user's or another solver's, to a witness that can bear an accusation."""

from pathlib import Path

import numpy as np

from sparktope.bughunt.shrinking.intake.rational import exact_point, tidied
from sparktope.errors import CheckError, InputError, Place
from sparktope.judging.measuring import excesses
from sparktope.models.evidence import Exacts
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
    """A point is no witness. The message says why, of "it"."""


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
    """What a solution file holds, under the model's own names or else as we respell them."""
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
