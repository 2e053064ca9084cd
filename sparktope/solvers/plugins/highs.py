"""HiGHS, through highspy."""

from typing import Any

from sparktope.solvers.options import as_type_of, refuse_time_limit
from sparktope.solvers.plugin import (
    UNFINISHED,
    Answer,
    Clock,
    Option,
    OptionError,
    Options,
    Plugin,
    Promise,
    Size,
    SolverError,
    Status,
    Task,
    ending_message,
)

_STATUSES: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnboundedOrInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kTimeLimit": "timeout",
    "kMemoryLimit": "memout",
    "kUnknown": "gave-up",
    "kNotset": "gave-up",  # as when its ratio test fails
    "kPresolveError": "gave-up",
    "kSolveError": "gave-up",
    "kPostsolveError": "gave-up",
    "kIterationLimit": "stopped",
    "kObjectiveBound": "stopped",
    "kObjectiveTarget": "stopped",
}
_KKT_DEFAULT = 1e-7  # any other value of `kkt_tolerance` takes the place of all the tolerances
_TOLERANCES = (
    "primal_feasibility",
    "primal_residual",
    "dual_feasibility",
    "dual_residual",
    "optimality",
    "ipm_optimality",
    "pdlp_optimality",
)


def version() -> str:
    import highspy

    return str(highspy.Highs().version())


def accuracy(tolerance: float) -> Options:
    return {f"{name}_tolerance": tolerance for name in _TOLERANCES}


def promise(options: Options) -> Promise:
    """Absolute for a basic solution, and otherwise relative: see the page on KKT in HiGHS's guide."""
    actual = _configured(options).getOptions()

    def largest(*names: str) -> float:
        if actual.kkt_tolerance != _KKT_DEFAULT:
            return float(actual.kkt_tolerance)
        return float(max(getattr(actual, f"{name}_tolerance") for name in names))

    first_order = "pdlp" in actual.solver
    if not first_order and (actual.solver not in ("ipm", "ipx", "hipo") or actual.run_crossover == "on"):
        return Promise(largest("primal_feasibility"), largest("dual_feasibility"))
    primal = largest("primal_feasibility", "primal_residual")
    gap = largest("optimality", "pdlp_optimality" if first_order else "ipm_optimality")
    dual = largest("dual_feasibility", "dual_residual")
    return Promise(primal, dual, gap, primal, gap, "l2" if first_order else "max")


def solve(task: Task, clock: Clock) -> Answer:
    highs = _configured(task.options)
    if highs.readModel(str(task.model)).name == "kError":
        raise SolverError("HiGHS could not read the file")
    clock.read(Size(highs.getNumRow(), highs.getNumCol(), highs.getNumNz()))
    highs.setOptionValue("time_limit", clock.remaining)
    highs.run()
    clock.stop()

    ending = highs.getModelStatus()
    status, words = _STATUSES.get(ending.name), f"the status '{highs.modelStatusToString(ending)}'"
    if status is None:
        raise SolverError(f"HiGHS ended with {words}")
    info, solution = highs.getInfo(), highs.getSolution()
    counts = (
        getattr(info, f"{method}_iteration_count") for method in ("simplex", "ipm", "crossover", "pdlp")
    )
    has_point = status == "optimal" or (status in UNFINISHED and solution.value_valid)
    return Answer(
        status,
        info.objective_function_value,
        names=highs.allVariableNames() if has_point else (),
        values=solution.col_value if has_point else (),
        iterations=sum(max(0, count) for count in counts),
        solved_in_presolve=highs.getModelPresolveStatus().name == "kReducedToEmpty",
        message=ending_message("HiGHS", status, words),
    )


def _configured(options: Options) -> Any:
    import highspy

    highs = highspy.Highs()
    refuse_time_limit(options, "time_limit")
    for name, value in {"threads": 1, **options}.items():
        _set_option(highs, name, value)
    return highs


def _set_option(highs: Any, name: str, value: Option) -> None:
    """HiGHS does not raise: it returns an error and carries on with the default."""
    status, default = highs.getOptionValue(name)
    if status.name != "kOk":
        raise OptionError(f"HiGHS has no option '{name}'")
    if highs.setOptionValue(name, as_type_of(default, name, value)).name != "kOk":
        raise OptionError(f"HiGHS does not accept '{value}' for option '{name}'")


PLUGIN = Plugin(version, solve, install="pip install highspy", promise=promise, accuracy=accuracy)
