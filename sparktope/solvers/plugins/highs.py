"""HiGHS, through highspy."""

from typing import Any

from sparktope.solvers.options import as_type_of, refuse_time_limit
from sparktope.solvers.plugin import (
    Answer,
    Clock,
    Option,
    OptionError,
    Plugin,
    Size,
    SolverError,
    Status,
    Task,
)

_STATUSES: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnboundedOrInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kTimeLimit": "timeout",
    "kMemoryLimit": "memout",
}


def version() -> str:
    import highspy

    return str(highspy.Highs().version())


def solve(task: Task, clock: Clock) -> Answer:
    import highspy

    highs = highspy.Highs()
    refuse_time_limit(task.options, "time_limit")
    for name, value in {"threads": 1, **task.options}.items():
        _set_option(highs, name, value)
    if highs.readModel(str(task.model)).name == "kError":
        raise SolverError("HiGHS could not read the file")
    clock.read(Size(highs.getNumRow(), highs.getNumCol(), highs.getNumNz()))
    highs.setOptionValue("time_limit", clock.remaining)
    highs.run()
    clock.stop()

    ending = highs.getModelStatus()
    if ending.name not in _STATUSES:
        raise SolverError(f"HiGHS ended with the status '{highs.modelStatusToString(ending)}'")
    info = highs.getInfo()
    counts = (
        getattr(info, f"{method}_iteration_count") for method in ("simplex", "ipm", "crossover", "pdlp")
    )
    optimal = ending.name == "kOptimal"
    return Answer(
        _STATUSES[ending.name],
        info.objective_function_value,
        names=highs.allVariableNames() if optimal else (),
        values=highs.getSolution().col_value if optimal else (),
        iterations=sum(max(0, count) for count in counts),
        solved_in_presolve=highs.getModelPresolveStatus().name == "kReducedToEmpty",
    )


def _set_option(highs: Any, name: str, value: Option) -> None:
    """HiGHS does not raise: it returns an error and carries on with the default."""
    status, default = highs.getOptionValue(name)
    if status.name != "kOk":
        raise OptionError(f"HiGHS has no option '{name}'")
    if highs.setOptionValue(name, as_type_of(default, name, value)).name != "kOk":
        raise OptionError(f"HiGHS does not accept '{value}' for option '{name}'")


PLUGIN = Plugin(version, solve, install="pip install highspy")
