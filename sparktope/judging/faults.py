"""What counts as false. Each accusation rests on something that the solver's authors can check."""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from sparktope.errors import CompilerBugError
from sparktope.judging.allowances import Finding, excess_cost, false_objective, fractionality, violation
from sparktope.judging.measure import PointMeasure
from sparktope.judging.measuring import measure_point
from sparktope.models.evidence import Evidence, Exacts, Known, exact
from sparktope.models.exact import cost_of, first_broken
from sparktope.models.model import Floats, Model
from sparktope.models.result import Result
from sparktope.models.solutions.solution import NO_VALUES
from sparktope.solvers.plugin import Promise

# The last two are failures, but nothing false.
Kind = Literal[
    "infeasible", "unbounded", "crash", "hang", "violation", "cost", "objective", "gave-up", "timeout"
]
NO_STATUS = (
    "the solution file states no status, so its point was taken as called optimal: "
    "if the solver was stopped, this is no fault, and the file should say so"
)
_REFUTED_BY: dict[str, tuple[Kind, tuple[Known, ...]]] = {
    "infeasible": ("infeasible", ("optimal", "bounded", "feasible", "unbounded")),
    "unbounded": ("unbounded", ("optimal", "bounded")),
    "infeasible-or-unbounded": ("infeasible", ("optimal", "bounded")),
}


@dataclass(frozen=True)
class Fault:
    """Two are equal if the solver failed in the same way."""

    kind: Kind
    wording: str = ""  # the message or signal, less any numbers, which may count iterations or rows
    evidence: str = field(default="", compare=False)

    @property
    def is_in_the_point(self) -> bool:
        return self.kind in ("violation", "cost", "objective")


def faults_of(
    claim: Result,
    known: Known,
    promise: Promise,
    measure: PointMeasure | None = None,
    witness_cost: float | None = None,
) -> list[Fault]:
    """The gravest first. `measure` is of the point that was called optimal; without it, that point passes."""
    if claim.status in ("crashed", "hang"):
        return [_worded("crash" if claim.status == "crashed" else "hang", claim)]
    if claim.status in _REFUTED_BY:
        kind, refuting = _REFUTED_BY[claim.status]
        return [_worded(kind, claim)] if known in refuting else []
    if claim.status != "optimal" or measure is None:
        return []
    doubt = "" if claim.states_status else f"; {NO_STATUS}"
    return [
        Fault(each.kind, evidence=each.evidence + doubt * (each.kind != "objective"))
        for each in findings(claim, promise, measure, witness_cost)
        if each.is_fault
    ]


def findings(
    claim: Result, promise: Promise, measure: PointMeasure, witness_cost: float | None
) -> list[Finding]:
    """Each way in which a point that was called optimal can be false, whether it is or not."""
    slack = claim.value_slack
    found = [violation(measure, promise, slack)]
    if measure.integer_violation is not None:
        found.append(fractionality(measure, promise, slack))
    if witness_cost is not None:
        found.append(excess_cost(measure, promise, witness_cost, slack))
    if claim.objective is not None and math.isfinite(claim.objective) and math.isfinite(measure.objective):
        printing = claim.objective_slack + slack * measure.total_cost
        found.append(false_objective(claim.objective, measure, promise, printing))
    return found


def shortfall(claim: Result) -> Fault | None:
    """An honest failure to answer."""
    if claim.status == "gave-up":
        return _worded("gave-up", claim)
    return Fault("timeout", evidence=claim.message) if claim.status == "timeout" else None


def _worded(kind: Kind, claim: Result) -> Fault:
    """Where "infeasible or unbounded" is false, "infeasible" is the same fault, and only plainer."""
    return Fault(kind, re.sub(r"[-+]?\d[\d.]*(e[-+]?\d+)?", "", claim.message).strip(), claim.message)


def judge(
    claim: Result, model: Model, evidence: Evidence, promise: Promise
) -> tuple[Result, list[Fault], PointMeasure | None]:
    """For a model in memory: the claim as it counts, its faults, and the measure of its point."""
    if claim.status != "optimal":
        return claim, faults_of(claim, evidence.status, promise), None
    if evidence.status == "unbounded":
        evidence = Evidence("feasible", better_witness(model, evidence, claim.values))
    witness = None if evidence.witness is None else evidence.point
    witness_cost = None if witness is None else float(model.cost @ witness) + model.constant
    measure = measure_point(model, claim.values, witness)
    _stand_corrected(model, evidence, claim.values, measure)
    faults = faults_of(claim, evidence.status, promise, measure, witness_cost)
    if faults and not claim.lists_values:  # then it may have meant no point at all, rather than 0
        return Result("error", message=NO_VALUES), [], None
    return claim, faults, measure


def better_witness(model: Model, evidence: Evidence, point: Floats) -> Exacts:
    """The witness of an unbounded model, moved along the ray until it beats a point by far."""
    assert evidence.witness is not None and evidence.ray is not None
    theirs = model.sign * float(model.cost @ point)
    gain = -model.sign * (cost_of(model, evidence.ray) - exact(model.constant))
    ours = model.sign * (cost_of(model, evidence.witness) - exact(model.constant))
    target = math.floor(theirs - max(1, abs(theirs))) if abs(theirs) < 1e300 else ours
    steps = max(0, math.ceil(Fraction(ours - target) / gain))
    return [value + steps * step for value, step in zip(evidence.witness, evidence.ray, strict=True)]


def _stand_corrected(model: Model, evidence: Evidence, point: Floats, measure: PointMeasure) -> None:
    """A point that beats our answer within a tolerance is no news. One that does so exactly shows our bug."""
    optimum = evidence.optimum if evidence.status == "optimal" else None
    if optimum is None and evidence.status != "infeasible":
        return
    value = measure.objective
    if optimum is not None and not model.sign * (optimum - value) > 1e-9 * max(1, abs(value)):
        return
    rounded = [
        round(each) if whole else Fraction(each).limit_denominator(10**5)
        for each, whole in zip(point.tolist(), model.integer.tolist(), strict=True)
    ]
    if not first_broken(model, rounded) and (
        optimum is None or model.sign * (optimum - cost_of(model, rounded)) > 0
    ):
        ours = "is infeasible" if optimum is None else f"has the optimum {optimum}"
        raise CompilerBugError(
            f"our reference is wrong: we say that a model {ours}, but the solver's point is exactly "
            f"feasible and costs {cost_of(model, rounded)}"
        )
