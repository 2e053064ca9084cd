"""Results of format 1 say nothing of blame. They are classed from the fields that they have."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sparktope.benchmarking.runs.record import Blame, Record
from sparktope.judging.checks import check_cost, check_feasibility, check_objective
from sparktope.judging.findings import Finding
from sparktope.judging.measure import CostTerms, Facts, PointMeasure, Violations
from sparktope.models.result import Result
from sparktope.solvers.plugin import Promise

# At their default options. None of the first seven promises less than this, whatever its method.
_PROMISES = {
    **dict.fromkeys(("highs", "glpsol", "clp", "scip", "glop", "cplex", "gurobi", "command"), Promise()),
    "pdlp": Promise(gap=1e-6, relative_primal=1e-6, relative_gap=1e-6, norm="l2"),
}
_GAVE_UP = r"status ABNORMAL|Gurobi ended with status 1[23]\b|status 'Unknown'|status 'non-optimal'"
_CRASHED = r"killed by signal (4|6|7|8|11) "


def classed(record: Record) -> Record:
    blame = _blame(record)
    solved: bool | None = record.verdict == "correct"
    if not solved and record.distance is not None and record.distance < 0.5:
        solved = None if blame == "unknown" else blame == "tolerance"
    return record.model_copy(update={"blame": blame, "solved": solved})


def _blame(record: Record) -> Blame | None:
    if record.verdict == "error":
        crashed, gave_up = (re.search(sign, record.message) for sign in (_CRASHED, _GAVE_UP))
        return "solver" if crashed else "gave-up" if gave_up else None
    if record.claim != "optimal":
        return "solver" if record.claim else None
    at_best, said = _at_best(record), Result(objective=record.claimed_objective, objective_slack=1)

    def fails(
        check: Callable[[Result, Facts, Promise], Iterator[Finding]], measure: PointMeasure, promise: Promise
    ) -> bool:
        return any(each.is_fault for each in check(said, Facts("optimal", record.optimum, measure), promise))

    # How many digits it was printed with is not recorded, so only a gross difference counts.
    if at_best and fails(check_objective, at_best, Promise(1e-2)):
        return "solver"
    if record.verdict == "correct":
        return None
    promise = None if record.options else _PROMISES.get(record.plugin)
    if promise is None or at_best is None:
        return "unknown"
    l2_violation = at_best.l2_violation * (record.rows + record.columns) ** 0.5
    at_worst = replace(at_best, l2_violation=l2_violation, l2_sides=record.columns**0.5)
    if fails(check_feasibility, at_best, promise) or fails(check_cost, at_best, promise):
        return "solver"
    return "unknown" if fails(check_feasibility, at_worst, promise) else "tolerance"


def _at_best(record: Record) -> PointMeasure | None:
    """Only the largest violation is recorded, so the L2 norms are known to lie between two extremes."""
    if record.objective_value is None or record.row_violation is None or record.bound_violation is None:
        return None
    largest = max(record.row_violation, record.bound_violation)
    return PointMeasure(
        objective=record.objective_value,
        row_violation=record.row_violation,
        bound_violation=record.bound_violation,
        l2_violation=largest,
        violations=Violations(np.array([largest])),
        largest_side=record.nonzeros,
        l2_sides=record.nonzeros + record.columns,
        columns=record.columns,
        nonzeros=record.nonzeros,
        cost_terms=CostTerms(np.zeros(0)),
    )
