"""This plugin calls GLOP, the simplex solver of OR-Tools."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from sparktope.solvers.log import last_logged, last_logged_number, logged
from sparktope.solvers.options import offered, refuse_time_limit, switches_of
from sparktope.solvers.plugin import Answer, Clock, Option, Options, Promise, Status, Switch, Task
from sparktope.solvers.plugins import obligations, or_tools

# The model builder says INFEASIBLE also where GLOP cannot tell, and UNBOUNDED for "dual infeasible".
# Only the log has GLOP's own status, and only these statuses tell the two cases apart.
_PROVEN: dict[str, Status] = {
    "PRIMAL_INFEASIBLE": "infeasible",
    "DUAL_UNBOUNDED": "infeasible",
    "PRIMAL_UNBOUNDED": "unbounded",
}
_THRESHOLDS = obligations.Thresholds(
    zero={"drop_magnitude": 1e-30, "drop_tolerance": 1e-14, "preprocessor_zero_tolerance": 1e-9},
    infinity={"max_valid_magnitude": 1e30},
)


def accuracy(tolerance: float) -> Options:
    return {f"{kind}_feasibility_tolerance": tolerance for kind in ("primal", "dual", "solution")}


def promise(options: Options) -> Promise:
    """GLOP's last act is to check the unscaled solution, relative to each bound and cost."""
    actual = _parameters(options)
    check = actual.solution_feasibility_tolerance
    primal = dual = max(check, _THRESHOLDS.coarsened(partial(getattr, actual)).largest_zero)
    if not actual.change_status_to_imprecise:  # A failure of the check then changes nothing.
        primal = max(primal, actual.primal_feasibility_tolerance)
        dual = max(dual, actual.dual_feasibility_tolerance)
    return Promise(primal, dual, relative_primal=primal, relative_gap=check, norm="row")


def switches() -> list[Switch]:
    presolve = {"use_preprocessing": (False,), "use_implied_free_preprocessor": (False,)}
    methods: dict[str, Sequence[Option]] = {
        "use_dual_simplex": (True,),
        "solve_dual_problem": ("ALWAYS_DO", "NEVER_DO"),
        "initial_basis": ("NONE", "BIXBY", "MAROS"),
        "feasibility_rule": ("DANTZIG", "DEVEX"),
        "optimization_rule": ("DANTZIG", "DEVEX"),
        "exploit_singleton_column_in_initial_basis": (False,),
        "use_middle_product_form_update": (False,),
        "use_transposed_matrix": (False,),
        "use_dedicated_dual_feasibility_algorithm": (False,),
        "perturb_costs_in_dual_simplex": (True,),
        "dual_price_prioritize_norm": (True,),
    }
    scaling: dict[str, Sequence[Option]] = {
        "use_scaling": (False,),
        "cost_scaling": ("NO_COST_SCALING", "MEAN_COST_SCALING", "MEDIAN_COST_SCALING"),
    }
    candidates = [
        *switches_of("presolve", presolve),
        *switches_of("method", methods),
        *switches_of("scaling", scaling),
        *switches_of("seed", {"random_seed": (2, 3)}),
    ]
    return offered(candidates, lambda each: hasattr(_parameters({}), each.option))


def solve(task: Task, clock: Clock) -> Answer:
    parameters = _parameters(task.options)
    coarse = _THRESHOLDS.coarsened(partial(getattr, parameters))
    coarse.require_intact(task, clock)
    model, solver = or_tools.run("glop", parameters, task, clock)
    ending, iterations = solver.status().name, last_logged_number(r"^iterations: (\d+)")
    own_ending = last_logged(r"^status: (\w+)")
    words = f"the status {own_ending or ending}"
    status: Status
    if ending == "OPTIMAL":
        status = "optimal"
    elif ending in ("INFEASIBLE", "UNBOUNDED"):
        status = _PROVEN.get(own_ending, "infeasible-or-unbounded")
    elif limit := _limit_reached(parameters, iterations, ending, clock):
        status, words = "stopped", f"{words}, at its limit on {limit}"
    # There is no status for a time-out. GLOP stops early if a step as long as its longest would overrun.
    elif clock.ran_out or (ending != "ABNORMAL" and clock.remaining < solver.wall_time()):
        status = "timeout"
    else:
        status = "gave-up"
    presolved = status == "optimal" and logged("Presolved problem: 0 rows, 0 columns")
    answer = Answer(
        status, iterations=iterations, solved_in_presolve=None if iterations is None else presolved
    )
    return coarse.applied_to(or_tools.completed(answer, "GLOP", words, task, model, solver))


def _limit_reached(parameters: Any, iterations: int | None, ending: str, clock: Clock) -> str:
    """Name the limit that GLOP reached. Without a log, an early stop is put down to any limit that is set."""
    early = ending != "ABNORMAL" and not clock.ran_out
    if parameters.max_number_of_iterations >= 0 and (
        early if iterations is None else iterations >= parameters.max_number_of_iterations
    ):
        return "iterations"
    work = last_logged(r"^deterministic_time: (\S+)")
    if parameters.max_deterministic_time < math.inf and (
        float(work) >= parameters.max_deterministic_time if work else early
    ):
        return "deterministic time"
    has_limit = math.isfinite(parameters.objective_lower_limit) or math.isfinite(
        parameters.objective_upper_limit
    )
    return "the objective" if has_limit and early else ""


def _parameters(options: Options) -> Any:
    from ortools.glop.parameters_pb2 import GlopParameters

    refuse_time_limit(options, "max_time_in_seconds")
    return or_tools.filled(GlopParameters(), options)


PLUGIN = or_tools.plugin_for(
    "glop", _parameters, solve, promise=promise, accuracy=accuracy, switches=switches
)
