"""SCIP, with SoPlex as its LP solver, through PySCIPOpt."""

from typing import Any

from sparktope.models.status import UNFINISHED
from sparktope.solvers.options import as_type_of, refuse_time_limit
from sparktope.solvers.plugin import (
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
    Switch,
    Task,
    ending_message,
)
from sparktope.solvers.plugins.scip_switches import switches_among

_STATUSES: dict[str, Status] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "inforunbd": "infeasible-or-unbounded",
    "unbounded": "unbounded",
    "timelimit": "timeout",
    "memlimit": "memout",
    "unknown": "gave-up",
}
_FINEST = 1e-10  # SoPlex, built without GMP, takes this in place of any smaller tolerance


def version() -> str:
    import pyscipopt

    model = pyscipopt.Model()
    return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"


def accuracy(tolerance: float) -> Options:
    if tolerance < _FINEST:
        raise OptionError(f"its LP solver goes no finer than {_FINEST:g}")
    return {"numerics/feastol": tolerance, "numerics/dualfeastol": tolerance}


def promise(options: Options) -> Promise:
    """A violation is relative to the row's side, and costs within `epsilon` count as equal."""
    actual = _configured(options).getParam
    primal = max(_FINEST, actual("numerics/feastol") * max(1, actual("numerics/checkfeastolfac")))
    dual = max(_FINEST, actual("numerics/dualfeastol"))
    return Promise(
        primal,
        dual,
        gap=actual("numerics/epsilon"),
        relative_primal=primal,
        integrality=primal,
        integer_gap=actual("limits/absgap") + actual("numerics/sumepsilon"),
        relative_integer_gap=actual("limits/gap") + actual("numerics/epsilon"),
    )


def switches() -> list[Switch]:
    return list(switches_among(_configured({}).getParams()))


def solve(task: Task, clock: Clock) -> Answer:
    model = _configured(task.options)
    try:
        model.readProblem(str(task.model))
    except OSError as error:
        raise SolverError(f"SCIP could not read the file: {error}") from error
    clock.read(Size(model.getNConss(), model.getNVars()))
    model.setParam("limits/time", clock.remaining)
    try:
        model.optimize()
    except Exception as error:  # PySCIPOpt has no class for this one
        if "error in LP solver" not in str(error):
            raise
        return Answer("gave-up", message=ending_message("SCIP", "gave-up", "an error in its LP solver"))
    clock.stop()

    ending = model.getStatus()
    status = _STATUSES.get(ending, "stopped" if ending.endswith("limit") else None)
    if ending == "gaplimit" and task.has_integers:  # what other solvers call optimal, and the promise counts
        status = "optimal"
    if status is None:
        raise SolverError(f"SCIP ended with the status '{ending}'")
    message = ending_message("SCIP", status, f"the status '{ending}'")
    if status != "optimal" and not (status in UNFINISHED and model.getNSols()):
        return Answer(status, message=message)
    columns, best = model.getVars(), model.getBestSol()
    return Answer(
        status,
        model.getSolObjVal(best),
        names=[column.name for column in columns],
        values=[best[column] for column in columns],
        iterations=model.getNLPIterations(),
        solved_in_presolve=status == "optimal" and model.getNNodes() == 0,
        message=message,
    )


def _configured(options: Options) -> Any:
    import pyscipopt

    model = pyscipopt.Model()
    refuse_time_limit(options, "limits/time")
    for name, value in {"lp/threads": 1, **options}.items():
        _set_option(model, name, value)
    return model


def _set_option(model: Any, name: str, value: Option) -> None:
    try:
        default = model.getParam(name)
    except KeyError as error:
        raise OptionError(f"SCIP has no parameter '{name}'") from error
    try:
        model.setParam(name, as_type_of(default, name, value))
    except (ValueError, TypeError, OverflowError) as error:
        raise OptionError(f"SCIP does not accept '{value}' for parameter '{name}'") from error


PLUGIN = Plugin(
    version,
    solve,
    install="pip install pyscipopt",
    promise=promise,
    accuracy=accuracy,
    integers=True,
    reads_sense=True,
    switches=switches,
)
