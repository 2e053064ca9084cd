"""The verdict on a built LP, whose only optimum is known. It rests on the whole vector."""

import math
from typing import Any

import numpy as np

from sparktope.benchmarking.directory.manifest import decode_outputs
from sparktope.benchmarking.runs.built_lp import BuiltLP
from sparktope.benchmarking.runs.record import Blame, Judgement, Verdict
from sparktope.errors import InputError
from sparktope.judging.judge import NO_STATUS, Assessment
from sparktope.judging.measure import PointMeasure
from sparktope.models.result import Result
from sparktope.models.solutions.solution import NO_VALUES
from sparktope.models.status import CLAIMS, UNFINISHED


def verdict_on(lp: BuiltLP, assessment: Assessment, tolerance: float) -> Judgement:
    """Put the judge's assessment in the terms that results are stored in."""
    if not 0 <= tolerance < 0.5:
        raise InputError(f"a tolerance of {tolerance:g} cannot tell 0 from 1", hint="give one like 1e-6")
    claim, optimum = assessment.claim, lp.instance.optimum
    if claim.status in ("timeout", "hang"):  # A hang is a fault only once it has been repeated.
        return Judgement(verdict="timeout", message=claim.message or "the solver stopped at its time limit")
    if claim.status == "optimal":
        judgement = _on_optimal(lp, assessment, tolerance)
        if not claim.lists_values and (judgement.verdict != "correct" or judgement.blame):
            return Judgement(verdict="error", message=NO_VALUES)  # It may have meant no point, rather than 0.
        return judgement
    if claim.status in CLAIMS:
        message = f"called {claim.status.replace('-', ' ')}, but the LP has an optimum, of {optimum}"
        if claim.status == "unbounded":
            return Judgement(verdict="wrong", claim="unbounded", blame="solver", message=message)
        return Judgement(verdict="wrong", claim="infeasible", blame="solver", message=message)
    if claim.status not in UNFINISHED:
        verdict: Verdict = claim.status if claim.status in ("memout", "unavailable") else "error"
        blame: Blame | None = "solver" if claim.status == "crashed" else None
        return Judgement(verdict=verdict, blame=blame, message=claim.message)

    gave_up = claim.status == "gave-up"
    notes = [claim.message or ("it could not get an accurate answer" if gave_up else "it did not finish")]
    if fields := _point_fields(lp, claim, lp.measure(claim), tolerance) if claim.has_values else {}:
        notes.append(f"its last point is {fields['distance']:.2g} from the optimum")
    return Judgement(
        verdict="error", blame="gave-up" if gave_up else None, message="; ".join(notes), **fields
    )


def _on_optimal(lp: BuiltLP, assessment: Assessment, tolerance: float) -> Judgement:
    claim, fields = assessment.claim, _point_fields(lp, assessment.claim, assessment.measure, tolerance)
    wrong, fractional, slack = fields["wrong_columns"], fields["fractional_columns"], claim.value_slack
    verdict: Verdict = "fractional" if fractional else "wrong" if wrong else "correct"
    of_the_point = [each for each in assessment.findings if each.kind in ("violation", "cost")]
    blame: Blame | None = None
    notes = []
    if wrong:
        counts = f"{wrong} of {lp.instance.columns} columns differ from the reference"
        notes.append(f"{counts}, and {fractional} are neither 0 nor 1" if fractional else counts)
    if wrong and assessment.measure:
        faults = [each for each in of_the_point if each.is_fault]
        blame, opening = (
            ("solver", "far outside its promise") if faults else ("tolerance", "within its promise")
        )
        notes.append(f"{opening}: " + ", and ".join(each.evidence for each in faults or of_the_point))
        if faults and not claim.states_status:
            notes.insert(0, NO_STATUS)
    solved = not wrong or (blame == "tolerance" and fields["distance"] < 0.5)
    for each in assessment.faults:
        if each.kind in ("objective", "bound"):
            blame = "solver"
            notes = [each.evidence, *(note for note in notes if note != NO_STATUS)]
    if claim.rounded and slack > tolerance:
        notes.append(
            f"the file has too few digits for a tolerance of {tolerance:g}: a value may be off by {slack:.1g}"
        )
    fields |= {
        "claim": "optimal",
        "claimed_objective": _finite(claim.objective),
        "promise": assessment.promise,
    }
    return Judgement(verdict=verdict, blame=blame, solved=solved, message="; ".join(notes), **fields)


def _point_fields(
    lp: BuiltLP, claim: Result, measure: PointMeasure | None, tolerance: float
) -> dict[str, Any]:
    """Work out the fields of a judgement that describe a point."""
    values, instance = claim.values, lp.instance
    distances = np.abs(values - lp.reference)
    wrong = np.flatnonzero(distances > tolerance)
    from_a_bit = np.minimum(np.abs(values[wrong]), np.abs(values[wrong] - 1))
    objective, row, bound = (float(instance.optimum), 0.0, 0.0) if lp.is_reference(claim) else [math.nan] * 3
    if measure:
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
    }


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None
