"""Results of format 1 say nothing of blame. They are classed from the fields that they have."""

import re
from dataclasses import replace

from sparktope.benchmarking.runs.record import Blame, Record
from sparktope.judging.allowances import excess_cost, false_objective, violation
from sparktope.judging.measure import Breaches, PointMeasure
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
    stated, at_best = record.claimed_objective, _at_best(record)
    # How many digits it was printed with is not recorded, so only a gross difference counts.
    if stated is not None and at_best and false_objective(stated, at_best, Promise(1e-2), 1).is_fault:
        return "solver"
    if record.verdict == "correct":
        return None
    promise = None if record.options else _PROMISES.get(record.plugin)
    if promise is None or at_best is None:
        return "unknown"
    l2_violation = at_best.l2_violation * (record.rows + record.columns) ** 0.5
    at_worst = replace(at_best, l2_violation=l2_violation, l2_sides=record.columns**0.5)
    if violation(at_best, promise).is_fault or excess_cost(at_best, promise, record.optimum).is_fault:
        return "solver"
    return "unknown" if violation(at_worst, promise).is_fault else "tolerance"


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
        breaches=Breaches.of_units(largest, 0),
        largest_side=record.nonzeros,
        l2_sides=record.nonzeros + record.columns,
        columns=record.columns,
        nonzeros=record.nonzeros,
        total_cost=0,
    )
