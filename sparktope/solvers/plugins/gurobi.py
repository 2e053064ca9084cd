"""This plugin calls Gurobi through gurobipy, with whatever licence that finds."""

import math
import shutil
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import takewhile
from typing import Any

from sparktope.solvers.log import logged
from sparktope.solvers.options import as_type_of, refuse_time_limit, switches_of
from sparktope.solvers.plugin import (
    FORMATS,
    Answer,
    Caveat,
    Clock,
    Option,
    OptionError,
    Options,
    Plugin,
    Promise,
    Size,
    Snippet,
    SolverError,
    Status,
    Switch,
    Task,
    UnavailableError,
    ending_message,
)
from sparktope.solvers.plugins import obligations, snippets

_LIMITED_SIZE = 2000
_OUT_OF_MEMORY, _TOO_LARGE = 10001, 10010
_STATUSES: dict[str, Status] = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "INF_OR_UNBD": "infeasible-or-unbounded",
    "UNBOUNDED": "infeasible-or-unbounded",  # It has a ray, but says nothing of a feasible point.
    "TIME_LIMIT": "timeout",
    "MEM_LIMIT": "memout",
    "NUMERIC": "gave-up",
    "SUBOPTIMAL": "gave-up",
    **dict.fromkeys(("ITERATION_LIMIT", "WORK_LIMIT", "USER_OBJ_LIMIT", "CUTOFF"), "stopped"),
    **dict.fromkeys(("NODE_LIMIT", "SOLUTION_LIMIT", "LOCALLY_OPTIMAL", "LOCALLY_INFEASIBLE"), "stopped"),
}
_TOLERANCES = ("FeasibilityTol", "OptimalityTol", "BarConvTol", "PDHGAbsTol", "PDHGRelTol", "PDHGConvTol")
_SIMPLEX, _PDHG = (0, 1), 6  # These are values of `Method`.
_CAVEATS = (
    Caveat(
        "Gurobi warned of the size of this model's numbers.", log=r"Warning: Model contains (large|small)"
    ),
    Caveat(
        "Gurobi ignores each coefficient under 1e-13, and warned of it here.", log=r"Warning.*\(< 1e-13\)"
    ),
    Caveat("Gurobi warned that its point breaks its tolerances.", log=r"Warning: (max|unscaled) .*violation"),
)


@cache
def _environment() -> Any:
    import gurobipy

    try:
        return gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        raise UnavailableError(f"Gurobi has no usable licence: {error}") from error


@cache
def _size_limited() -> bool:
    """Try the licence on an empty model, so that no time goes on reading an LP that it would refuse."""
    import gurobipy

    with gurobipy.Model(env=_environment()) as model:
        model.addVars(_LIMITED_SIZE + 1)
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            if error.errno != _TOO_LARGE:
                raise UnavailableError(f"Gurobi cannot solve anything: {error}") from error
            return True
    return False


def version() -> str:
    import gurobipy

    return ".".join(map(str, gurobipy.gurobi.version())) + (" (size-limited)" if _size_limited() else "")


def accuracy(tolerance: float) -> Options:
    import gurobipy

    return {
        name: tolerance for name in _TOLERANCES if hasattr(gurobipy.GRB.Param, name)
    }  # Old ones lack PDHG.


def promise(options: Options) -> Promise:
    import gurobipy

    with gurobipy.Model(env=_environment()) as model:
        _configure(model, options)
        actual = model.Params
        gaps = {"integer_gap": actual.MIPGapAbs, "relative_integer_gap": actual.MIPGap}
        return replace(_lp_promise(actual), integrality=actual.IntFeasTol, **gaps)


def _lp_promise(actual: Any) -> Promise:
    primal = actual.FeasibilityTol
    dual = actual.OptimalityTol * max(1, actual.ObjScale)  # Gurobi divides the costs by that scale.
    if actual.Method in _SIMPLEX or (actual.Crossover != 0 and actual.SolutionTarget != 1):
        return Promise(primal, dual)
    if actual.Method == _PDHG:
        absolute, relative, gap = actual.PDHGAbsTol, actual.PDHGRelTol, actual.PDHGConvTol
        return Promise(absolute, absolute + relative, gap, relative, gap, "l2")
    return Promise(primal, dual, actual.BarConvTol, max(primal, actual.BarConvTol), actual.BarConvTol)


def switches() -> list[Switch]:
    return [
        *switches_of("presolve", {"Presolve": (0, 2), "Aggregate": (0,), "DualReductions": (0,)}),
        Switch("Symmetry", 0, "presolve", only="mip"),
        *switches_of("method", {"Method": (0, 1, 2)}),
        Switch("InfUnbdInfo", 1, "method", "with a ray for an LP that has no optimum", "lp"),
        *switches_of("scaling", {"ScaleFlag": (0, 2)}),
        *switches_of("cuts", {"Cuts": (0, 2)}, "mip"),
        Switch("Heuristics", 0, "heuristics", only="mip"),
        *switches_of("seed", {"Seed": (1, 2)}),
    ]


def solve(task: Task, clock: Clock) -> Answer:
    import gurobipy

    if _size_limited() and max(task.size.rows or 0, task.size.columns or 0) > _LIMITED_SIZE:
        raise UnavailableError(f"this Gurobi licence is limited to {_LIMITED_SIZE} rows and columns")
    try:
        with gurobipy.read(str(task.model), env=_environment()) as model:
            _configure(model, {"OutputFlag": 1, "Threads": 1, **task.options})
            if task.has_integers and getattr(model.Params, "OptimalityTarget", 0) == 1:
                raise UnavailableError("under option 'OptimalityTarget' Gurobi takes no integer columns")
            added = _range_columns(model, task)
            clock.read(Size(model.NumConstrs, model.NumVars - added, int(model.DNumNZs) - added))
            model.setParam("TimeLimit", clock.remaining)
            model.optimize()
            clock.stop()
            answer = _answer(model, task, model.NumVars - added)
            if task.wants_certificates and not task.has_integers:
                answer = _with_certificate(answer, model, model.NumVars - added)
            if abs(cutoff := model.Params.Cutoff) < gurobipy.GRB.INFINITY:
                return obligations.under_cutoff(answer, "Cutoff", model.ModelSense * cutoff, model.ModelSense)
            return answer
    except gurobipy.GurobiError as error:
        if error.errno == _OUT_OF_MEMORY:
            return Answer("memout")
        raise (UnavailableError if error.errno == _TOO_LARGE else SolverError)(f"Gurobi: {error}") from error


def _range_columns(model: Any, task: Task) -> int:
    """Gurobi makes a range an equation with a column of its own. Those columns come last."""
    if model.NumVars == task.size.columns:
        return 0
    names = reversed(model.getAttr("VarName"))
    return len(list(takewhile(lambda name: name.startswith("MPS_Rg"), names)))


def _answer(model: Any, task: Task, columns: int) -> Answer:
    import gurobipy

    ending = next((name for name in _STATUSES if getattr(gurobipy.GRB, name, None) == model.Status), None)
    if ending is None:
        raise SolverError(f"Gurobi ended with status {model.Status}")
    status = _STATUSES[ending]
    answer = Answer(
        status,
        iterations=int(model.IterCount + model.BarIterCount + getattr(model, "PDHGIterCount", 0)),
        message=ending_message("Gurobi", status, f"status {model.Status}, {ending}"),
        nodes=int(model.NodeCount) if task.has_integers else None,
    )
    if not obligations.owes_a_point(status, task):
        return answer
    if task.has_integers:
        answer = replace(answer, bound=obligations.finite_bound(getattr(model, "ObjBound", math.inf)))
    if not model.SolCount:
        return answer
    logs = model.Params.OutputFlag and model.Params.LogToConsole
    return replace(
        answer,
        objective=model.ObjVal,
        names=model.getAttr("VarName")[:columns],
        values=model.getAttr("X")[:columns],
        solved_in_presolve=logged("Presolve: All rows and columns removed") if logs else None,
    )


def _with_certificate(answer: Answer, model: Any, columns: int) -> Answer:
    """Gurobi has a ray only under `InfUnbdInfo`. A positive `FarkasDual` uses a row's upper side."""
    import gurobipy

    with suppress(gurobipy.GurobiError):
        if answer.status == "optimal":
            return replace(answer, duals=model.getAttr("Pi"))
        if model.Params.InfUnbdInfo and answer.status == "infeasible":
            return replace(answer, ray=[-each for each in model.getAttr("FarkasDual")])
        if model.Params.InfUnbdInfo and model.Status == gurobipy.GRB.UNBOUNDED:
            return replace(
                answer, ray=model.getAttr("UnbdRay")[:columns], names=model.getAttr("VarName")[:columns]
            )
    return answer


def _configure(model: Any, options: Options) -> None:
    refuse_time_limit(options, "TimeLimit")
    for name, value in options.items():
        _set_option(model, name, value)
    if model.Params.IgnoreNames:
        raise obligations.changes_the_problem("IgnoreNames")


def _set_option(model: Any, name: str, value: Option) -> None:
    """Gurobi moves a value that is out of range to the nearest one allowed, so read it back."""
    import gurobipy

    try:
        info = None if "*" in name or "?" in name else model.getParamInfo(name)
        if info is None:
            raise OptionError(f"Gurobi has no parameter '{name}'")
        wanted = as_type_of(info[1](), name, value)
        model.setParam(name, wanted)
    except gurobipy.GurobiError as error:
        raise OptionError(f"Gurobi does not accept parameter '{name}': {error}") from error
    if model.getParamInfo(name)[2] != wanted:
        raise OptionError(f"Gurobi does not accept '{value}' for parameter '{name}'")


def snippet(task: Task) -> Snippet:
    lines = [
        "import gurobipy",
        f"model = gurobipy.read({task.model.name!r})",
        *(
            f"model.setParam({name!r}, {value!r})"
            for name, value in snippets.settings(task, "Threads", "TimeLimit")
        ),
        "model.optimize()",
        "print('status', model.Status, model.ObjVal if model.SolCount else None)",
        *["print('bound', getattr(model, 'ObjBound', None))"] * task.has_integers,
    ]
    point = ["print({column.VarName: column.X for column in model.getVars() if model.SolCount})"]
    if task.wants_certificates:
        point += [
            "for name in ('Pi', 'FarkasDual'):",
            "    print(name, [getattr(row, name, None) for row in model.getConstrs()])",
            "print('UnbdRay', [getattr(column, 'UnbdRay', None) for column in model.getVars()])",
        ]
    return snippets.python_snippet(lines, point)


PLUGIN = Plugin(
    version,
    solve,
    formats=FORMATS if shutil.which("gzip") else ("mps", "lp"),  # Gurobi unpacks with that program.
    install="pip install gurobipy",
    restricted=True,
    promise=promise,
    accuracy=accuracy,
    integers=True,
    switches=switches,
    snippet=snippet,
    caveats=_CAVEATS,
)
