"""CPLEX, through its Python package, with whatever licence it has."""

from functools import cache, reduce
from typing import Any

from sparktope.solvers.log import logged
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
    UnavailableError,
)

_LIMITED_SIZE = 1000
_OUT_OF_MEMORY, _TOO_LARGE = 1001, 1016
_STATUSES: dict[int, Status] = {
    1: "optimal",
    2: "unbounded",
    3: "infeasible",
    4: "infeasible",  # or unbounded
    5: "optimal",  # "with infeasibilities after unscaling": still CPLEX's answer, so it is judged
    11: "timeout",
}


@cache
def _size_limited() -> bool:
    """Asked of an empty model, so that no time or memory goes on reading an LP that would be refused."""
    import cplex

    with cplex.Cplex() as model:
        model.set_results_stream(None)
        model.set_error_stream(None)
        model.set_log_stream(None)
        model.variables.add(obj=[1.0] * (_LIMITED_SIZE + 1))
        try:
            model.solve()
        except cplex.exceptions.CplexSolverError as error:
            if error.args[2] != _TOO_LARGE:
                raise UnavailableError(f"CPLEX cannot solve anything: {error}") from error
            return True
    return False


def version() -> str:
    import cplex

    return str(cplex.Cplex().get_version()) + (" (size-limited)" if _size_limited() else "")


def solve(task: Task, clock: Clock) -> Answer:
    import cplex

    if _size_limited() and max(task.size.rows or 0, task.size.columns or 0) > _LIMITED_SIZE:
        raise UnavailableError(f"this CPLEX licence is limited to {_LIMITED_SIZE} rows and columns")
    refuse_time_limit(task.options, "timelimit")
    model = cplex.Cplex()
    for name, value in {"threads": 1, **task.options}.items():
        _set_option(model, name, value)
    try:
        model.read(str(task.model))
        rows = model.linear_constraints
        clock.read(Size(rows.get_num(), model.variables.get_num(), rows.get_num_nonzeros()))
        model.parameters.timelimit.set(clock.remaining)
        model.solve()
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] == _OUT_OF_MEMORY:
            return Answer("memout")
        raise (UnavailableError if error.args[2] == _TOO_LARGE else SolverError)(str(error)) from error
    clock.stop()

    solution = model.solution
    status = _STATUSES.get(solution.get_status())
    if status is None:
        raise SolverError(f"CPLEX ended with the status '{solution.get_status_string()}'")
    iterations = max(solution.progress.get_num_iterations(), solution.progress.get_num_barrier_iterations())
    if status != "optimal":
        return Answer(status, iterations=iterations)
    return Answer(
        status,
        solution.get_objective_value(),
        names=model.variables.get_names(),
        values=solution.get_values(),
        iterations=iterations,
        solved_in_presolve=logged("All rows and columns eliminated"),
    )


def _set_option(model: Any, name: str, value: Option) -> None:
    import cplex

    try:
        parameter = reduce(getattr, name.split("."), model.parameters)
        wanted = as_type_of(parameter.default(), name, value)
    except AttributeError as error:
        raise OptionError(f"CPLEX has no parameter '{name}'") from error
    try:
        parameter.set(wanted)
    except cplex.exceptions.CplexError as error:
        raise OptionError(f"CPLEX does not accept '{value}' for parameter '{name}'") from error


PLUGIN = Plugin(version, solve, install="pip install cplex", restricted=True)
