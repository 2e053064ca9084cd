"""Judging an answer on an LP whose optimum is unknown: by violation and cost, never by distance."""

import re
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from sparktope.lp.point_measure import PointMeasure
from sparktope.lp.solutions.solution import Solution
from sparktope.models.model import Floats, Model
from sparktope.runs.judging.blame import excess_cost, false_objective, violation
from sparktope.runs.record import Judgement
from sparktope.solvers.plugin import Promise
from sparktope.triage.feasible_lp import FeasibleLp

Kind = Literal["infeasible", "unbounded", "crash", "gave-up", "violation", "cost", "objective"]


@dataclass(frozen=True)
class Symptom:
    """Two are equal if the solver failed in the same way."""

    kind: Kind
    wording: str = ""  # the status or signal, less any numbers, which may count iterations or rows
    evidence: str = field(default="", compare=False)

    @property
    def is_in_the_point(self) -> bool:
        return self.kind in ("violation", "cost", "objective")


def symptoms_of(claim: Solution | Judgement, lp: FeasibleLp, promise: Promise) -> list[Symptom]:
    """The gravest first. The promise's allowances are those for this LP, whatever it was cut from."""
    wording = re.sub(r"[-+]?\d[\d.]*(e[-+]?\d+)?", "", claim.message)
    if isinstance(claim, Judgement):
        return [Symptom("crash", wording, claim.message)] if claim.blame == "solver" else []
    match claim.status:
        case "infeasible" | "unbounded" | "gave-up":
            return [Symptom(claim.status, wording, claim.message)]
        case "timeout" | "stopped":
            return []
    measure, slack = measure_in(lp.arrays, claim.values), claim.value_slack
    known = float(lp.arrays.cost @ lp.point)
    findings = [violation(measure, promise, slack), excess_cost(measure, promise, known, slack)]
    if claim.objective is not None:
        printing = claim.objective_slack + slack * measure.total_cost
        findings.append(false_objective(claim.objective, measure.objective, promise, printing))
    return [Symptom(each.kind, evidence=each.evidence) for each in findings if each.is_fault]


def excesses(lp: Model, values: Floats) -> tuple[Floats, Floats]:
    """By how much each row is violated, and each column's bounds."""
    activity = lp.matrix @ values
    rows = np.maximum(activity - lp.row_upper, lp.row_lower - activity)
    return rows.clip(min=0), np.maximum(values - lp.upper, lp.lower - values).clip(min=0)


def measure_in(lp: Model, values: Floats) -> PointMeasure:
    """What `measure_point` gives for a file."""
    with np.errstate(all="ignore"):
        rows, bounds = excesses(lp, values)
        return PointMeasure(
            objective=float(lp.cost @ values),
            row_violation=float(rows.max()),
            bound_violation=float(bounds.max()),
            l2_violation=float(np.sqrt(rows @ rows + bounds @ bounds)),
            largest_side=float(np.abs(lp.row_upper).max(initial=1)),
            l2_sides=float(np.sqrt(lp.row_upper @ lp.row_upper + len(values))),
            columns=len(values),
            nonzeros=lp.matrix.nnz,
            longest_row=int(abs(lp.matrix).sum(axis=1).max(initial=1)),
            total_cost=float(np.abs(lp.cost).sum()),
        )
