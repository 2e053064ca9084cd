"""This plugin calls PDLP, the first-order solver of OR-Tools."""

import math
from dataclasses import replace
from operator import attrgetter
from typing import Any

from sparktope.solvers.options import refuse_time_limit
from sparktope.solvers.plugin import (
    Answer,
    Caveat,
    Clock,
    Options,
    Promise,
    SolverError,
    Status,
    Switch,
    Task,
)
from sparktope.solvers.plugins import obligations, or_tools

_REASONS: dict[str, Status] = {
    "OPTIMAL": "optimal",
    "PRIMAL_INFEASIBLE": "infeasible",
    "PRIMAL_OR_DUAL_INFEASIBLE": "infeasible-or-unbounded",
    "DUAL_INFEASIBLE": "infeasible-or-unbounded",
    "TIME_LIMIT": "timeout",
    "ITERATION_LIMIT": "stopped",
    "KKT_MATRIX_PASS_LIMIT": "stopped",
    "NUMERICAL_ERROR": "gave-up",
}
_KINDS = ("absolute", "relative")
_THRESHOLDS = obligations.Thresholds(
    infinity={"infinite_constraint_bound_threshold": math.inf},
    rays={f"termination_criteria.eps_{side}_infeasible": 1e-8 for side in ("primal", "dual")},
)
_CAVEATS = (
    Caveat("PDLP warned of the range of this model's numbers.", log="WARNING: .*largest"),
    *(
        Caveat(
            f"PDLP accepts a ray that is right to within `{name}`, and so may miss a large point.",
            cure=Switch(name, 1e-14, "method"),
        )
        for name in _THRESHOLDS.rays
    ),
)


def accuracy(tolerance: float) -> Options:
    return {
        f"termination_criteria.simple_optimality_criteria.eps_optimal_{kind}": tolerance for kind in _KINDS
    }


def promise(options: Options) -> Promise:
    """PDLP's criteria for optimality can be given in detail, simply, or in two older fields."""
    from ortools.pdlp.solvers_pb2 import OPTIMALITY_NORM_L2

    criteria = _parameters(options).termination_criteria
    style = criteria.WhichOneof("optimality_criteria")
    given = getattr(criteria, style) if style else criteria

    def both(measure: str) -> list[float]:
        prefix = f"eps_optimal_{measure}" if style == "detailed_optimality_criteria" else "eps_optimal"
        return [getattr(given, f"{prefix}_{kind}") for kind in _KINDS]

    (primal, relative_primal), (gap, relative_gap) = both("primal_residual"), both("objective_gap")
    l2 = criteria.optimality_norm == OPTIMALITY_NORM_L2
    return Promise(
        primal, sum(both("dual_residual")), gap, relative_primal, relative_gap, "l2" if l2 else "max"
    )


def switches() -> list[Switch]:
    return [
        Switch("l_inf_ruiz_iterations", 0, "scaling", "no Ruiz scaling"),
        Switch("l2_norm_rescaling", False, "scaling"),
        Switch("linesearch_rule", "MALITSKY_POCK_LINESEARCH_RULE", "method"),
        Switch("restart_strategy", "EVERY_MAJOR_ITERATION", "restarts"),
    ]


def solve(task: Task, clock: Clock) -> Answer:
    from ortools.pdlp.solve_log_pb2 import SolveLog, TerminationReason

    parameters = _parameters(task.options)
    coarse = _THRESHOLDS.coarsened(lambda name: attrgetter(name)(parameters))
    coarse.require_intact(task, clock)
    model, solver = or_tools.run("pdlp", parameters, task, clock)
    log = SolveLog.FromString(solver.response().solver_specific_info)  # The status alone says too little.
    reason = TerminationReason.Name(log.termination_reason).removeprefix("TERMINATION_REASON_")
    if reason not in _REASONS:
        raise SolverError(f"PDLP ended with the reason {reason} {solver.status_string()}".strip())
    answer = Answer(_REASONS[reason], iterations=log.iteration_count)
    answer = or_tools.completed(answer, "PDLP", f"the reason {reason}", task, model, solver)
    if task.wants_certificates and not parameters.presolve_options.use_glop:  # No ray survives presolve.
        answer = _with_ray(answer, reason, model, solver.response())
    return coarse.applied_to(answer)


def _with_ray(answer: Answer, reason: str, model: Any, response: Any) -> Answer:
    """A ray takes the place of the solution. For a maximum, OR-Tools negates the duals, even a ray's."""
    if reason == "PRIMAL_INFEASIBLE":
        ray = [-each if model.maximize() else each for each in response.dual_value]
        return replace(answer, ray=ray, row_names=or_tools.row_names(model))
    if reason == "DUAL_INFEASIBLE":
        names = list(map(model.var_name, range(model.num_variables())))
        return replace(answer, ray=list(response.variable_value), names=names)
    return answer


def _parameters(options: Options) -> Any:
    from ortools.pdlp.solvers_pb2 import PrimalDualHybridGradientParams

    refuse_time_limit(options, "termination_criteria.time_sec_limit")
    return or_tools.filled(PrimalDualHybridGradientParams(num_threads=1), options)


PLUGIN = or_tools.plugin_for(
    "pdlp", _parameters, solve, promise=promise, accuracy=accuracy, switches=switches, caveats=_CAVEATS
)
