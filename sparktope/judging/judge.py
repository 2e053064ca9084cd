"""The judge is a list of independent checks, each of which holds a result against the facts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sparktope.judging import checks
from sparktope.judging.certificates import check_duals, check_ray
from sparktope.judging.findings import Finding
from sparktope.judging.measure import PointMeasure
from sparktope.judging.subject import Subject
from sparktope.models.result import Result
from sparktope.models.solutions.solution import NO_VALUES
from sparktope.solvers.plugin import Promise

# The gravest come first.
CHECKS = (
    checks.check_status,
    checks.check_feasibility,
    checks.check_integrality,
    checks.check_cost,
    checks.check_objective,
    checks.check_bound,
    check_duals,
    check_ray,
)

NO_STATUS = (
    "the solution file states no status, so its point was taken as called optimal: "
    "if the solver was stopped, this is no fault, and the file should say so"
)
NO_CLAIM = "the solution file states no status, which claims nothing about a model that has no optimum"


@dataclass(frozen=True, eq=False)
class Assessment:
    claim: Result  # This is the solver's result, unless its file had too little in it to claim anything.
    findings: list[Finding]  # There is one for each thing that was checked, even if it was right.
    measure: PointMeasure | None  # It is that of a point that was called optimal.
    promise: Promise

    @cached_property
    def faults(self) -> list[Finding]:
        """The gravest comes first."""
        faults = [each for each in self.findings if each.is_fault]
        return [
            each
            if self.claim.states_status or each.kind not in ("violation", "cost")
            else replace(each, evidence=f"{each.evidence}; {NO_STATUS}")
            for each in faults
        ]

    @property
    def doubts(self) -> list[Finding]:
        """The one that is nearest to a fault comes first."""
        return sorted((each for each in self.findings if each.is_doubtful), key=lambda each: -each.severity)

    @property
    def failures(self) -> list[Finding]:
        """These are the faults, or else an honest failure to answer."""
        if self.faults or self.claim.status not in ("gave-up", "timeout"):
            return self.faults
        if self.claim.status == "gave-up":
            return [checks.worded("gave-up", self.claim)]
        return [Finding("timeout", evidence=self.claim.message)]


@np.errstate(all="ignore")
def assess(result: Result, subject: Subject, promise: Promise) -> Assessment:
    if not result.states_status and subject.evidence.status in ("infeasible", "unbounded"):
        result = Result("stopped", message=NO_CLAIM)
    facts = subject.facts(result)
    findings = [finding for check in CHECKS for finding in check(result, facts, promise)]
    if not result.lists_values and any(each.is_fault for each in findings) and result.status == "optimal":
        # The file may have meant no point at all, rather than 0.
        return assess(Result("error", message=NO_VALUES), subject, promise)
    return Assessment(result, findings, facts.measure, promise)
