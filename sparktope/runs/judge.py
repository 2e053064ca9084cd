"""Verdicts. One rests on the whole vector, never on the objective value."""

import logging
import math
from pathlib import Path

import numpy as np

from sparktope.directory.instance_files import checked_path, read_reference
from sparktope.directory.manifest import File, Instance, read_manifest
from sparktope.directory.outputs import decode_outputs
from sparktope.directory.settings import read_settings
from sparktope.errors import CheckError, InputError
from sparktope.lp.solutions.solution import Solution, Vector, read_solution
from sparktope.runs.record import Judgement, Verdict

_log = logging.getLogger(__name__)


def check(
    directory: str | Path, instance: str, solution: str | Path, *, tolerance: float | None = None
) -> Judgement:
    """Judge a solution file, made anywhere, of one of a directory's LPs."""
    directory = Path(directory)
    chosen = read_manifest(directory).instance(instance)
    tolerance = read_settings(directory).tolerance if tolerance is None else tolerance
    return judge(directory, chosen, read_solution(Path(solution), chosen.columns), tolerance)


def judge(
    directory: Path, instance: Instance, solution: Solution, tolerance: float, model: File | None = None
) -> Judgement:
    """`model` is the file to measure violations in, if one has been checked already."""
    if not 0 <= tolerance < 0.5:
        raise InputError(f"a tolerance of {tolerance:g} cannot tell 0 from 1", hint="give one like 1e-6")
    match solution.status:
        case "timeout":
            return Judgement(verdict="timeout", message="the solver stopped at its time limit")
        case "unfinished":
            return Judgement(verdict="error", message="the solution file says that the solver did not finish")
        case "infeasible" | "unbounded" as claim:
            return Judgement(
                verdict="wrong", claim=claim, message=f"called {claim}, but the LP has an optimum"
            )

    values = solution.values
    distances = np.abs(values - read_reference(directory, instance))
    wrong = np.flatnonzero(distances > tolerance)
    fractional = int(
        np.count_nonzero(np.minimum(np.abs(values[wrong]), np.abs(values[wrong] - 1)) > tolerance)
    )
    verdict: Verdict = "fractional" if fractional else "wrong" if len(wrong) else "correct"
    objective, row_violation, bound_violation = float(instance.optimum), 0.0, 0.0
    if distances.any():  # the reference itself is known to fit, so most solves need not read the LP again
        objective, row_violation, bound_violation = _measure(directory, instance, values, model)
    outputs = decode_outputs(instance.output_columns, values)
    counts = f"{len(wrong)} of {len(values)} columns differ from the reference"
    return Judgement(
        verdict=verdict,
        message={"fractional": f"{counts}, and {fractional} are neither 0 nor 1", "wrong": counts}.get(
            verdict, ""
        ),
        claim="optimal",
        claimed_objective=_finite(solution.objective),
        objective_value=_finite(objective),
        objective_error=_finite(abs(objective - instance.optimum)),
        row_violation=_finite(row_violation),
        bound_violation=_finite(bound_violation),
        distance=float(distances.max(initial=0)),
        fractional_columns=fractional,
        wrong_columns=len(wrong),
        first_wrong_column=int(wrong[0]) if len(wrong) else None,
        decoded_outputs=outputs,
        answer_right=outputs == instance.outputs,
    )


def _measure(
    directory: Path, instance: Instance, values: Vector, model: File | None
) -> tuple[float, float, float]:
    """The objective value and the largest violations. The verdict can do without them."""
    from sparktope.lp.violations import measure_point  # slow to import

    path = checked_path(directory, model or instance.models()[0])
    try:
        with np.errstate(all="ignore"):
            point = measure_point(path, values)
    except CheckError as error:
        _log.warning("violations are not measured: %s", str(error).splitlines()[0])
        return math.nan, math.nan, math.nan
    return point.objective, point.row_violation, point.bound_violation


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None
