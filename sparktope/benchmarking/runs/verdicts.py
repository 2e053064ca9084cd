"""The judge's assessment becomes a verdict, in the terms that results are stored in.

A built LP has only one optimum, so its verdict rests on the whole vector. A MIP, like any model in memory,
may have many, so its verdict rests on the point's feasibility and cost.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from sparktope.benchmarking.directory.manifest import decode_outputs
from sparktope.benchmarking.runs.record import Blame, Claim, Judgement, Verdict
from sparktope.benchmarking.runs.subjects import BuiltLP
from sparktope.errors import InputError
from sparktope.judging.judge import NO_STATUS, Assessment, assess
from sparktope.judging.measure import PointMeasure
from sparktope.judging.subject import Subject
from sparktope.models.exact import cost_of, first_broken
from sparktope.models.result import Result
from sparktope.models.solutions.solution import NO_VALUES
from sparktope.models.status import CLAIMS, INFINITE, UNFINISHED

_BESIDE_THE_POINT = ("objective", "bound", "duals", "ray")  # These can be false in a correct answer.
_UNFINISHED_MESSAGES = {
    "timeout": "the solver stopped at its time limit",
    "gave-up": "it could not get an accurate answer",
    "stopped": "it did not finish",
}


def verdict_on(subject: Subject, assessment: Assessment, tolerance: float) -> Judgement:
    """`tolerance` is how far a column of a built LP may be from the reference in a correct answer."""
    if not 0 <= tolerance < 0.5:
        raise InputError(f"a tolerance of {tolerance:g} cannot tell 0 from 1", hint="give one like 1e-6")
    claim = assessment.claim
    if claim.status == "optimal":
        if isinstance(subject, BuiltLP):
            judgement = _on_optimal_lp(subject, assessment, tolerance)
        else:
            judgement = _on_optimal(subject, assessment)
        if not claim.lists_values and (judgement.verdict != "correct" or judgement.blame):
            return Judgement(verdict="error", message=NO_VALUES)  # It may have meant no point, rather than 0.
    elif claim.status in CLAIMS:
        judgement = _on_no_optimum(subject, assessment)
    elif claim.status in UNFINISHED:
        judgement = _on_unfinished(subject, assessment, tolerance)
    else:  # A hang is a fault only once it has been repeated.
        verdicts: dict[str, Verdict] = {"hang": "timeout", "memout": "memout", "unavailable": "unavailable"}
        blame: Blame | None = "solver" if claim.status == "crashed" else None
        return Judgement(verdict=verdicts.get(claim.status, "error"), blame=blame, message=claim.message)
    return _with_other_findings(judgement, subject, assessment)


def _with_other_findings(judgement: Judgement, subject: Subject, assessment: Assessment) -> Judgement:
    """Add the bound, the false statements that leave the verdict as it is, and any doubts."""
    claim, amiss = assessment.claim, [each for each in assessment.findings if not each.is_right]
    false = [each.evidence for each in assessment.faults if each.kind in _BESIDE_THE_POINT]
    blame = "solver" if false else judgement.blame
    doubts = [] if blame == "solver" else [each.evidence for each in amiss]
    notes = [note for note in (*false, *doubts) if note not in judgement.message]
    notes.append(judgement.message.removeprefix(f"{NO_STATUS}; ") if false else judgement.message)
    fields: dict[str, Any] = {
        "blame": blame,
        "doubtful": bool(doubts),
        "message": "; ".join(filter(None, notes)),
    }
    if not isinstance(subject, BuiltLP) and claim.bound is not None and abs(claim.bound) < INFINITE:
        gap = _relative_excess(subject, claim.bound)
        fields |= {"dual_bound": claim.bound, "dual_gap": None if gap is None else 0.0 - gap}
    return judgement.model_copy(update=fields)


def _on_no_optimum(subject: Subject, assessment: Assessment) -> Judgement:
    status, optimum = assessment.claim.status, subject.evidence.optimum
    claim: Claim = "unbounded" if status == "unbounded" else "infeasible"
    if not any(each.kind in ("infeasible", "unbounded") for each in assessment.faults):
        return Judgement(verdict="correct", solved=True, claim=claim)
    truth = f"the model is {subject.evidence.status}"
    if isinstance(subject, BuiltLP):
        truth = f"the LP has an optimum, of {subject.instance.optimum}"
    elif optimum is not None:
        truth = f"the model has an optimum, of {float(optimum):.15g}"
    message = f"called {status.replace('-', ' ')}, but {truth}"
    return Judgement(verdict="wrong", claim=claim, blame="solver", message=message)


def _on_unfinished(subject: Subject, assessment: Assessment, tolerance: float) -> Judgement:
    """The solver claims nothing of its last point, so that is measured but never blamed."""
    claim, fields = assessment.claim, {}
    notes = [claim.message or _UNFINISHED_MESSAGES[claim.status]]
    if isinstance(subject, BuiltLP):
        if claim.has_values and claim.status != "timeout":
            fields = _lp_point_fields(subject, claim, subject.measure(claim), tolerance)
            notes.append(f"its last point is {fields['distance']:.2g} from the optimum")
    elif claim.has_values and claim.lists_values:
        # Judging it as if it were called optimal also shows whether it beats our own optimum.
        point = assess(replace(claim, status="optimal", states_status=True), subject, assessment.promise)
        fields = _point_fields(subject, point.measure)
        if broken := [each.evidence for each in point.faults if each.kind == "violation"]:
            fields |= {"objective_value": None, "objective_error": None, "primal_gap": None}
            notes.append(f"its last point does not count, as it is {broken[0]}")
        elif fields["primal_gap"] is not None:
            notes.append(f"its best point costs {fields['objective_value']:.10g}")
    if not isinstance(subject, BuiltLP) and (optimum := subject.evidence.optimum) is not None:
        if claim.bound is not None and abs(claim.bound) < INFINITE:
            notes.append(f"its bound is {claim.bound:.10g}")
        if notes[1:]:
            notes.append(f"the optimum is {float(optimum):.15g}")
    verdict: Verdict = "timeout" if claim.status == "timeout" else "error"
    blame: Blame | None = "gave-up" if claim.status == "gave-up" else None
    return Judgement(verdict=verdict, blame=blame, message="; ".join(notes), **fields)


def _on_optimal(subject: Subject, assessment: Assessment) -> Judgement:
    """A point is correct if it is feasible and costs the optimum, within the solver's promise."""
    claim, promise, measure = assessment.claim, assessment.promise, assessment.measure
    assert measure is not None
    fields = _point_fields(subject, measure) | _claimed_fields(assessment)
    of_the_point = [each for each in assessment.findings if each.kind in ("violation", "cost")]
    amiss = [each for each in of_the_point if not each.is_right]
    error, gap = fields["objective_error"] or 0, fields["primal_gap"] or 0
    # Through a big M, a slip within the tolerances can buy a cost that no feasible point has.
    is_too_good = subject.evidence.status == "infeasible" or (gap < 0 and error >= 0.5)
    if not amiss and not is_too_good:
        message = (
            f"within its promise, though its cost is {error:.6g} from the optimum" if error >= 0.5 else ""
        )
        return Judgement(verdict="correct", solved=True, message=message, **fields)
    is_fractional = measure.fractionality > (promise.integrality if amiss else 0)
    verdict: Verdict = "fractional" if is_fractional else "wrong"
    if faults := [each.evidence for each in amiss if each.is_fault]:
        notes = [NO_STATUS] * (not claim.states_status) + [
            "far outside its promise: " + ", and ".join(faults)
        ]
        return Judgement(verdict=verdict, blame="solver", message="; ".join(notes), **fields)
    message = f"{'doubtful' if amiss else 'within its promise'}: "
    message += ", and ".join(each.evidence for each in amiss or of_the_point)
    rounded = [round(value) for value in np.nan_to_num(claim.values).tolist()]
    solved = (
        not first_broken(subject.model, rounded)
        and cost_of(subject.model, rounded) == subject.evidence.optimum
    )
    return Judgement(verdict=verdict, blame="tolerance", solved=solved, message=message, **fields)


def _point_fields(subject: Subject, measure: PointMeasure | None) -> dict[str, Any]:
    """Work out the fields of a judgement that describe a point of a model in memory."""
    assert measure is not None
    optimum = subject.evidence.optimum
    fields = {
        "objective_value": measure.objective,
        "objective_error": None if optimum is None else abs(measure.objective - optimum),
        "primal_gap": _relative_excess(subject, measure.objective),
        "row_violation": measure.row_violation,
        "bound_violation": measure.bound_violation,
        "integrality_violation": measure.integer_violation,
    }
    return {name: _finite(value) for name, value in fields.items()}


def _relative_excess(subject: Subject, cost: float) -> float | None:
    """Return by how much a cost is worse than the optimum, over the optimum's size or over 1."""
    if (optimum := subject.evidence.optimum) is None:
        return None
    return subject.model.sign * (cost - float(optimum)) / max(1, abs(float(optimum)))


def _claimed_fields(assessment: Assessment) -> dict[str, Any]:
    stated = _finite(assessment.claim.objective)
    return {"claim": "optimal", "claimed_objective": stated, "promise": assessment.promise}


def _on_optimal_lp(lp: BuiltLP, assessment: Assessment, tolerance: float) -> Judgement:
    claim, fields = assessment.claim, _lp_point_fields(lp, assessment.claim, assessment.measure, tolerance)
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
        unblamed = "within its promise" if all(each.is_right for each in of_the_point) else "doubtful"
        blame, opening = ("solver", "far outside its promise") if faults else ("tolerance", unblamed)
        notes.append(f"{opening}: " + ", and ".join(each.evidence for each in faults or of_the_point))
        if faults and not claim.states_status:
            notes.insert(0, NO_STATUS)
    solved = not wrong or (blame == "tolerance" and fields["distance"] < 0.5)
    if claim.rounded and slack > tolerance:
        notes.append(
            f"the file has too few digits for a tolerance of {tolerance:g}: a value may be off by {slack:.1g}"
        )
    fields |= _claimed_fields(assessment)
    return Judgement(verdict=verdict, blame=blame, solved=solved, message="; ".join(notes), **fields)


def _lp_point_fields(
    lp: BuiltLP, claim: Result, measure: PointMeasure | None, tolerance: float
) -> dict[str, Any]:
    """Work out the fields of a judgement that describe a point of a built LP."""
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
