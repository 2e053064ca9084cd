"""Verdicts, and whose fault they are. One rests on the whole vector, never on the objective value."""

import logging
import math
from pathlib import Path
from typing import Any

import numpy as np

from sparktope.directory.instance_files import checked_path, read_reference
from sparktope.directory.manifest import File, Instance
from sparktope.directory.outputs import decode_outputs
from sparktope.errors import CheckError, InputError
from sparktope.lp.point_measure import PointMeasure
from sparktope.lp.solutions.solution import Solution, Vector
from sparktope.runs.judging.blame import excess_cost, false_objective, violation
from sparktope.runs.record import Blame, Judgement, Verdict
from sparktope.solvers.plugin import Promise

_log = logging.getLogger(__name__)


def judge(
    directory: Path,
    instance: Instance,
    solution: Solution,
    tolerance: float,
    promise: Promise,
    model: File | None = None,
) -> Judgement:
    """`model` is the file to measure violations in, if one has been checked already."""
    if not 0 <= tolerance < 0.5:
        raise InputError(f"a tolerance of {tolerance:g} cannot tell 0 from 1", hint="give one like 1e-6")
    if solution.status == "timeout":
        return Judgement(
            verdict="timeout", message=solution.message or "the solver stopped at its time limit"
        )
    if solution.status in ("infeasible", "unbounded"):
        message = f"called {solution.status}, but the LP has an optimum, of {instance.optimum}"
        return Judgement(verdict="wrong", claim=solution.status, blame="solver", message=message)

    facts: dict[str, Any] = {}
    measure = None
    if solution.has_values:
        facts, measure = _examine(directory, instance, solution, tolerance, model)
    if solution.status == "optimal":
        return _judge_optimal(instance, solution, tolerance, promise, facts, measure)
    gave_up = solution.status == "gave-up"
    notes = [solution.message or ("it could not get an accurate answer" if gave_up else "it did not finish")]
    if facts:
        notes.append(f"its last point is {facts['distance']:.2g} from the optimum")
    return Judgement(verdict="error", blame="gave-up" if gave_up else None, message="; ".join(notes), **facts)


def _judge_optimal(
    instance: Instance,
    solution: Solution,
    tolerance: float,
    promise: Promise,
    facts: dict[str, Any],
    measure: PointMeasure | None,
) -> Judgement:
    wrong, fractional, slack = facts["wrong_columns"], facts["fractional_columns"], solution.value_slack
    verdict: Verdict = "fractional" if fractional else "wrong" if wrong else "correct"
    blame: Blame | None = None
    notes = []
    if wrong:
        counts = f"{wrong} of {instance.columns} columns differ from the reference"
        notes.append(f"{counts}, and {fractional} are neither 0 nor 1" if fractional else counts)
    if wrong and measure:
        findings = violation(measure, promise, slack), excess_cost(measure, promise, instance.optimum, slack)
        faults = [finding for finding in findings if finding.is_fault]
        blame, opening = (
            ("solver", "far outside its promise") if faults else ("tolerance", "within its promise")
        )
        notes.append(f"{opening}: " + ", and ".join(finding.evidence for finding in faults or findings))
    solved = not wrong or (blame == "tolerance" and facts["distance"] < 0.5)

    stated, value = _finite(solution.objective), facts["objective_value"]
    if stated is not None and value is not None:
        printing = solution.objective_slack + (slack * measure.total_cost if measure else 0)
        if (finding := false_objective(stated, value, promise, printing)).is_fault:
            blame = "solver"
            notes.insert(0, finding.evidence)
    if solution.rounded and slack > tolerance:
        notes.append(
            f"the file has too few digits for a tolerance of {tolerance:g}: a value may be off by {slack:.1g}"
        )
    claims: dict[str, Any] = {"claim": "optimal", "claimed_objective": stated, "promise": promise}
    return Judgement(verdict=verdict, blame=blame, solved=solved, message="; ".join(notes), **facts | claims)


def _examine(
    directory: Path, instance: Instance, solution: Solution, tolerance: float, model: File | None
) -> tuple[dict[str, Any], PointMeasure | None]:
    """The fields of a judgement that describe a point."""
    values = solution.values
    distances = np.abs(values - read_reference(directory, instance))
    wrong = np.flatnonzero(distances > tolerance)
    from_a_bit = np.minimum(np.abs(values[wrong]), np.abs(values[wrong] - 1))
    measure, objective, row, bound = None, float(instance.optimum), 0.0, 0.0
    # The reference itself is known to fit, so most solves need not read the LP again.
    if distances.any() or (solution.value_slack and solution.objective not in (None, objective)):
        objective = row = bound = math.nan
        if measure := _measure(checked_path(directory, model or instance.models()[0]), values):
            objective, row, bound = measure.objective, measure.row_violation, measure.bound_violation
    outputs = decode_outputs(instance.output_columns, values)
    return {
        "objective_value": _finite(objective),
        "objective_error": _finite(abs(objective - instance.optimum)),
        "row_violation": _finite(row),
        "bound_violation": _finite(bound),
        "distance": float(distances.max(initial=0)),
        "fractional_columns": int(np.count_nonzero(from_a_bit > tolerance)),
        "wrong_columns": len(wrong),
        "first_wrong_column": int(wrong[0]) if len(wrong) else None,
        "decoded_outputs": outputs,
        "answer_right": outputs == instance.outputs,
    }, measure


def _measure(path: Path, values: Vector) -> PointMeasure | None:
    """The verdict can do without it, and then nobody is blamed."""
    from sparktope.lp.violations import measure_point  # slow to import

    try:
        with np.errstate(all="ignore"):
            return measure_point(path, values)
    except CheckError as error:
        _log.warning("violations are not measured: %s", str(error).splitlines()[0])
        return None


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None
