"""SCIP, with SoPlex as its LP solver, through PySCIPOpt."""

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
    "optimal": "optimal",
    "infeasible": "infeasible",
    "inforunbd": "infeasible",
    "unbounded": "unbounded",
    "timelimit": "timeout",
    "memlimit": "memout",
}


def version() -> str:
    import pyscipopt

    model = pyscipopt.Model()
    return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"


def solve(task: Task, clock: Clock) -> Answer:
    import pyscipopt

    model = pyscipopt.Model()
    refuse_time_limit(task.options, "limits/time")
    for name, value in {"lp/threads": 1, **task.options}.items():
        _set_option(model, name, value)
    try:
        model.readProblem(str(task.model))
    except OSError as error:
        raise SolverError(f"SCIP could not read the file: {error}") from error
    clock.read(Size(model.getNConss(), model.getNVars()))
    model.setParam("limits/time", clock.remaining)
    model.optimize()
    clock.stop()

    status = _STATUSES.get(model.getStatus())
    if status is None:
        raise SolverError(f"SCIP ended with the status '{model.getStatus()}'")
    if status != "optimal":
        return Answer(status)
    columns, best = model.getVars(), model.getBestSol()
    return Answer(
        status,
        model.getObjVal(),
        names=[column.name for column in columns],
        values=[best[column] for column in columns],
        iterations=model.getNLPIterations(),
        solved_in_presolve=model.getNNodes() == 0,
    )


def _set_option(model: Any, name: str, value: Option) -> None:
    try:
        default = model.getParam(name)
    except KeyError as error:
        raise OptionError(f"SCIP has no parameter '{name}'") from error
    try:
        model.setParam(name, as_type_of(default, name, value))
    except (ValueError, TypeError, OverflowError) as error:
        raise OptionError(f"SCIP does not accept '{value}' for parameter '{name}'") from error


PLUGIN = Plugin(version, solve, install="pip install pyscipopt")
