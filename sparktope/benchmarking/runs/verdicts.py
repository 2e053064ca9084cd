"""The verdict on a built LP, whose only optimum is known. It rests on the whole vector."""

import logging
import math
from pathlib import Path
from typing import Any

import numpy as np

from sparktope.benchmarking.directory.instance_files import checked_path, read_reference
from sparktope.benchmarking.directory.manifest import File, Instance, decode_outputs
from sparktope.benchmarking.runs.record import Blame, Judgement, Said, Verdict
from sparktope.errors import CheckError, InputError
from sparktope.judging.faults import NO_STATUS, faults_of, findings
from sparktope.judging.measure import PointMeasure
from sparktope.judging.measuring import measure_in_file
from sparktope.models.result import Result
from sparktope.models.solutions.solution import NO_VALUES, Vector
from sparktope.models.status import CLAIMS, UNFINISHED
from sparktope.solvers.plugin import Promise

_log = logging.getLogger(__name__)


def verdict_on(
    directory: Path,
    instance: Instance,
    claim: Result,
    tolerance: float,
    promise: Promise,
    model: File | None = None,
) -> Judgement:
    """`model` is the file to measure violations in, if one has been checked already."""
    if not 0 <= tolerance < 0.5:
        raise InputError(f"a tolerance of {tolerance:g} cannot tell 0 from 1", hint="give one like 1e-6")
    if claim.status in ("timeout", "hang"):  # a hang is a fault only once it has been repeated
        return Judgement(verdict="timeout", message=claim.message or "the solver stopped at its time limit")
    refuted = faults_of(claim, "optimal", promise)
    if claim.status not in (*CLAIMS, *UNFINISHED):
        verdict: Verdict = claim.status if claim.status in ("memout", "unavailable") else "error"
        return Judgement(verdict=verdict, blame="solver" if refuted else None, message=claim.message)
    if refuted:
        message = f"called {claim.status.replace('-', ' ')}, but the LP has an optimum, of {instance.optimum}"
        said: Said = "unbounded" if claim.status == "unbounded" else "infeasible"
        return Judgement(verdict="wrong", claim=said, blame="solver", message=message)

    facts: dict[str, Any] = {}
    measure = None
    if claim.has_values:
        facts, measure = _examine(directory, instance, claim, tolerance, model)
    if claim.status == "optimal":
        judgement = _on_optimal(instance, claim, tolerance, promise, facts, measure)
        if not claim.lists_values and (judgement.verdict != "correct" or judgement.blame):
            return Judgement(verdict="error", message=NO_VALUES)  # it may have meant no point, rather than 0
        return judgement
    gave_up = claim.status == "gave-up"
    notes = [claim.message or ("it could not get an accurate answer" if gave_up else "it did not finish")]
    if facts:
        notes.append(f"its last point is {facts['distance']:.2g} from the optimum")
    return Judgement(verdict="error", blame="gave-up" if gave_up else None, message="; ".join(notes), **facts)


def _on_optimal(
    instance: Instance,
    solution: Result,
    tolerance: float,
    promise: Promise,
    facts: dict[str, Any],
    measure: PointMeasure | None,
) -> Judgement:
    wrong, fractional, slack = facts["wrong_columns"], facts["fractional_columns"], solution.value_slack
    verdict: Verdict = "fractional" if fractional else "wrong" if wrong else "correct"
    found = findings(solution, promise, measure, instance.optimum) if measure else []
    of_the_point = [each for each in found if each.kind != "objective"]
    blame: Blame | None = None
    notes = []
    if wrong:
        counts = f"{wrong} of {instance.columns} columns differ from the reference"
        notes.append(f"{counts}, and {fractional} are neither 0 nor 1" if fractional else counts)
    if wrong and measure:
        faults = [each for each in of_the_point if each.is_fault]
        blame, opening = (
            ("solver", "far outside its promise") if faults else ("tolerance", "within its promise")
        )
        notes.append(f"{opening}: " + ", and ".join(each.evidence for each in faults or of_the_point))
        if faults and not solution.states_status:
            notes.insert(0, NO_STATUS)
    solved = not wrong or (blame == "tolerance" and facts["distance"] < 0.5)

    for each in found:
        if each.kind == "objective" and each.is_fault:
            blame = "solver"
            notes = [each.evidence, *(note for note in notes if note != NO_STATUS)]
    if solution.rounded and slack > tolerance:
        notes.append(
            f"the file has too few digits for a tolerance of {tolerance:g}: a value may be off by {slack:.1g}"
        )
    claims: dict[str, Any] = {
        "claim": "optimal",
        "claimed_objective": _finite(solution.objective),
        "promise": promise,
    }
    return Judgement(verdict=verdict, blame=blame, solved=solved, message="; ".join(notes), **facts | claims)


def _examine(
    directory: Path, instance: Instance, solution: Result, tolerance: float, model: File | None
) -> tuple[dict[str, Any], PointMeasure | None]:
    """The fields of a judgement that describe a point."""
    values = solution.values
    distances = np.abs(values - read_reference(directory, instance))
    wrong = np.flatnonzero(distances > tolerance)
    from_a_bit = np.minimum(np.abs(values[wrong]), np.abs(values[wrong] - 1))
    measure, objective, row, bound = None, float(instance.optimum), 0.0, 0.0
    # The reference itself is known to fit, so most solves need not read the LP again.
    stated = objective if solution.objective is None else solution.objective
    if distances.any() or not math.isclose(stated, objective, rel_tol=1e-7, abs_tol=1e-7):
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
    try:
        return measure_in_file(path, values)
    except CheckError as error:
        _log.warning("violations are not measured: %s", str(error).splitlines()[0])
        return None


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None
