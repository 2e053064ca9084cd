"""Checking what a plugin or a function has returned, and turning it into plain values and files."""

import math
from array import array
from collections.abc import Iterable
from typing import Any

from sparktope.errors import nearest
from sparktope.models.status import ANSWERS, UNFINISHED
from sparktope.solvers.job import Outcome, Parcel, packed
from sparktope.solvers.plugin import Answer, SolverError, Task


def outcome_of(answer: object, task: Task) -> Outcome:
    """Check an answer and convert it to plain types, since the plugin's own types may need its library."""
    if not isinstance(answer, Answer):
        example = 'Answer("optimal", values=x)'
        raise SolverError(f"it returned a {type(answer).__name__}, and not an Answer such as {example}")
    if not isinstance(answer.status, str) or answer.status not in ANSWERS:
        hint = nearest(str(answer.status), ANSWERS)
        raise SolverError(f"the plugin gave the unknown status '{answer.status}'; {hint}")
    is_optimal, file = answer.status == "optimal", answer.file and task.scratch / answer.file
    values = None if file or answer.status not in ("optimal", *UNFINISHED) else _numbers(answer, "values")
    if is_optimal and not file and values is None:
        raise SolverError("the answer is 'optimal', but its values are None")
    # A solver that broke down may leave infinities, which must not hide what it said.
    has_point = values is not None and (is_optimal or (len(values) > 0 and all(map(math.isfinite, values))))
    if is_optimal and math.isinf(_number(answer, "objective") or 0) and all(map(math.isfinite, values or ())):
        raise SolverError(f"the answer is 'optimal', but its objective value is {answer.objective}")
    point = values if has_point else None
    has_file = bool(file) and answer.status in ("optimal", *UNFINISHED)
    duals, ray = _numbers(answer, "duals"), _numbers(answer, "ray")
    return Outcome(
        ending=answer.status,
        message=str(answer.message),
        names=_packed_names(_names(answer, "names"), len(point), task) if point is not None else None,
        values=packed(point, task.scratch / ".values") if point is not None else None,
        file=file if has_file else None,
        objective=_number(answer, "objective") if is_optimal else None,  # Otherwise it means nothing.
        objective_slack=_number(answer, "objective_slack") or 0,
        iterations=_count(answer, "iterations"),
        solved_in_presolve=None if answer.solved_in_presolve is None else bool(answer.solved_in_presolve),
        bound=_number(answer, "bound"),
        bound_slack=_number(answer, "bound_slack") or 0,
        nodes=_count(answer, "nodes"),
        duals=None if duals is None else tuple(duals),
        ray=None if ray is None else tuple(ray),
        row_names=_names(answer, "row_names") if duals or ray else (),
        ray_names=_names(answer, "names") if ray else (),
    )


def require_values(answer: Answer) -> None:
    """Without names, an empty point has been forgotten. With an empty list of names, it is 0 everywhere."""
    if isinstance(answer.names, tuple) and not answer.names and not _numbers(answer, "values"):
        _number(answer, "objective")
        raise SolverError("the answer is 'optimal', but has no point; write Answer(\"optimal\", values=x)")


def _number(answer: Answer, field: str) -> float | None:
    given: Any = getattr(answer, field)
    try:
        return None if given is None else float(given)
    except (TypeError, ValueError, OverflowError):
        hint = "; give the point as values=x" * (field == "objective")
        raise SolverError(
            f"the answer's {field} is a {type(given).__name__}, and not one number{hint}"
        ) from None


def _count(answer: Answer, field: str) -> int | None:
    """Return a count, or None for the -1, 2**64 - 1 or NaN that a library gives when it has none."""
    number = _number(answer, field)
    return int(number) if number is not None and 0 <= number < 2**53 else None


def _numbers(answer: Answer, field: str) -> "array[float] | None":
    given: Any = getattr(answer, field)
    if len(shape := getattr(given, "shape", (0,))) != 1:
        raise SolverError(f"the answer's field '{field}' has the shape {shape}, and must have one dimension")
    try:
        if isinstance(given, dict | set | bytes):
            raise TypeError(f"it is a {type(given).__name__}")
        return None if given is None else array("d", given)
    except (TypeError, ValueError, OverflowError) as error:
        raise SolverError(f"the answer's field '{field}' is not a sequence of numbers: {error}") from None


def _names(answer: Answer, field: str) -> tuple[str, ...]:
    given = getattr(answer, field)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise SolverError(
            f"the answer's field '{field}' is {given!r:.40}, and not a sequence of names; "
            "leave it out if the numbers are in the model's order"
        )
    return tuple(map(str, given))


def _packed_names(names: tuple[str, ...], values: int, task: Task) -> Parcel | None:
    """Pack a point's names, if it has any. An empty point counts as named, and is 0 in every column."""
    if names or not values:
        if len(names) != values:
            raise SolverError(f"the plugin gave {len(names)} names for {values} values")
        return packed("\n".join(names).encode(), task.scratch / ".names")
    if task.size.columns not in (None, values):
        raise SolverError(f"the plugin gave {values} values without names for {task.size.columns} columns")
    return None
