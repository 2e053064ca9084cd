"""This plugin calls CPLEX through its Python package, with whatever licence that finds."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, reduce
from typing import Any

from sparktope.solvers.log import last_logged_number, logged
from sparktope.solvers.options import as_type_of, refuse_time_limit, switches_of
from sparktope.solvers.plugin import (
    Answer,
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

_LIMITED_SIZE = 1000
_OUT_OF_MEMORY, _TOO_LARGE, _NODE_UNSOLVED = 1001, 1016, 3019
_STATUSES: dict[int, Status] = {  # Those over 100 are a MIP's.
    **dict.fromkeys((1, 101, 102), "optimal"),  # 102 is within the gap.
    **dict.fromkeys((3, 103), "infeasible"),
    **dict.fromkeys((2, 4, 118, 119), "infeasible-or-unbounded"),  # 2 and 118 have a ray, but no point.
    # It met numerical difficulties, or its point is infeasible once unscaled, or grew too large.
    **dict.fromkeys((5, 6, 20, 109, 110, 115), "gave-up"),
    **dict.fromkeys((11, 107, 108), "timeout"),
    **dict.fromkeys((111, 112, 116, 117), "memout"),
    # It reached a limit on iterations, the objective, ticks, solutions or nodes.
    **dict.fromkeys((10, 12, 21, 22, 25, 104, 105, 106, 113, 114, 131, 132), "stopped"),
}
_SIMPLEX, _NETWORK, _NO_BASIS = (1, 2), 3, 2  # These are values of `lpmethod`, and one of `solutiontype`.


@cache
def _size_limited() -> bool:
    """Try the licence on an empty model, so that no time goes on reading an LP that it would refuse."""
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


def accuracy(tolerance: float) -> Options:
    names = ("simplex.tolerances.feasibility", "simplex.tolerances.optimality", "barrier.convergetol")
    return dict.fromkeys(names, tolerance)


def promise(options: Options) -> Promise:
    with _configured(options) as model:
        mip = model.parameters.mip.tolerances
        return replace(
            _lp_promise(model.parameters),
            integrality=mip.integrality.get(),
            integer_gap=mip.absmipgap.get() + max(0, mip.objdifference.get()),
            relative_integer_gap=mip.mipgap.get() + mip.relobjdifference.get(),
        )


def _lp_promise(actual: Any) -> Promise:
    primal, dual = actual.simplex.tolerances.feasibility.get(), actual.simplex.tolerances.optimality.get()
    if actual.lpmethod.get() == _NETWORK:
        network = actual.network.tolerances
        return Promise(max(primal, network.feasibility.get()), max(dual, network.optimality.get()))
    no_crossover = actual.solutiontype.get() == _NO_BASIS or actual.barrier.crossover.get() < 0
    if actual.lpmethod.get() in _SIMPLEX or not no_crossover:
        return Promise(primal, dual)
    barrier = actual.barrier.convergetol.get()
    return Promise(primal, dual, barrier, max(primal, barrier), barrier)


def switches() -> list[Switch]:
    return [
        *switches_of("presolve", {"preprocessing.presolve": (0,), "preprocessing.aggregator": (0,)}),
        Switch("preprocessing.reduce", 1, "presolve", "no dual reductions"),
        Switch("preprocessing.symmetry", 0, "presolve", only="mip"),
        *switches_of("method", {"lpmethod": (1, 2, 4)}, "lp"),
        Switch("read.scale", -1, "scaling", "no scaling"),
        Switch("mip.cuts.gomory", -1, "cuts", "no Gomory cuts", "mip"),
        Switch("mip.strategy.heuristicfreq", -1, "heuristics", "no heuristics at the nodes", "mip"),
        *switches_of("seed", {"randomseed": (1, 2)}),
    ]


def solve(task: Task, clock: Clock) -> Answer:
    import cplex

    if _size_limited() and max(task.size.rows or 0, task.size.columns or 0) > _LIMITED_SIZE:
        raise UnavailableError(f"this CPLEX licence is limited to {_LIMITED_SIZE} rows and columns")
    with _configured(task.options) as model:
        try:
            model.read(str(task.model))
            rows = model.linear_constraints
            clock.read(Size(rows.get_num(), model.variables.get_num(), rows.get_num_nonzeros()))
            model.parameters.timelimit.set(clock.remaining)
            model.solve()
        except cplex.exceptions.CplexSolverError as error:
            if error.args[2] == _OUT_OF_MEMORY:
                return Answer("memout")
            if error.args[2] == _NODE_UNSOLVED:
                status: Status = "stopped" if any(".limits." in each for each in task.options) else "gave-up"
                return Answer(status, message=ending_message("CPLEX", status, "an LP that it left unsolved"))
            raise (UnavailableError if error.args[2] == _TOO_LARGE else SolverError)(str(error)) from error
        clock.stop()
        answer = _answer(model, task)
        if task.wants_certificates and not task.has_integers:
            return _with_certificate(answer, model)
        if task.has_integers and task.options.keys() & {"simplex.limits.lowerobj", "simplex.limits.upperobj"}:
            return obligations.withdrawn(answer, "a limit on the objective may have cut a node's LP short")
        sign = model.objective.get_sense()  # It is 1 to minimise, and -1 to maximise.
        option = f"mip.tolerances.{'upper' if sign > 0 else 'lower'}cutoff"
        if task.has_integers and option in task.options:
            return obligations.under_cutoff(answer, option, sign * float(task.options[option]), sign)
        return answer


def _answer(model: Any, task: Task) -> Answer:
    solution = model.solution
    status = _STATUSES.get(solution.get_status())
    words = f"status {solution.get_status()}, '{solution.get_status_string()}'"
    if status is None:
        raise SolverError(f"CPLEX ended with {words}")
    iterations = (
        solution.progress.get_num_iterations() if task.has_integers else _iterations(solution.progress)
    )
    answer = Answer(
        status,
        iterations=iterations,
        message=ending_message("CPLEX", status, words),
        nodes=solution.progress.get_num_nodes_processed() if task.has_integers else None,
    )
    if not obligations.owes_a_point(status, task):
        return answer
    if task.has_integers:
        answer = replace(answer, bound=obligations.finite_bound(solution.MIP.get_best_objective()))
    if not solution.get_solution_type():
        return answer
    return replace(
        answer,
        objective=solution.get_objective_value(),
        names=list(map(_as_in_the_file, model.variables.get_names())),
        values=solution.get_values(),
        solved_in_presolve=logged("All rows and columns eliminated"),
    )


def _with_certificate(answer: Answer, model: Any) -> Answer:
    """CPLEX's signs are ours. It raises an error if it has no ray, as when its presolve settled the LP."""
    import cplex

    model.set_error_stream(None)
    solution = model.solution
    with suppress(cplex.exceptions.CplexSolverError):
        if answer.status == "optimal":
            return replace(answer, duals=solution.get_dual_values())
        if answer.status == "infeasible":
            return replace(answer, ray=solution.advanced.dual_farkas()[0])
        if solution.get_status() == solution.status.unbounded:
            names = list(map(_as_in_the_file, model.variables.get_names()))
            return replace(answer, ray=solution.advanced.get_ray(), names=names)
    return answer


def _as_in_the_file(name: str) -> str:
    """CPLEX reads its files as Latin-1."""
    return name.encode("latin-1", "replace").decode(errors="replace")


def _iterations(progress: Any) -> int:
    """After the barrier method, CPLEX's total leaves out crossover, and the simplex run that may follow it.

    Only the log has that run, as of its last line of progress.
    """
    total, barrier = progress.get_num_iterations(), progress.get_num_barrier_iterations()
    if not barrier:
        return int(total)
    steps = ("primal_push", "primal_exchange", "dual_push", "dual_exchange")
    crossover = sum(getattr(progress, f"get_num_{step}")() for step in steps)
    return int(barrier + crossover + (last_logged_number(r"^Iteration: +(\d+)") or 0))


def _configured(options: Options) -> Any:
    import cplex

    model = cplex.Cplex()
    refuse_time_limit(options, "timelimit")
    for name, value in {"threads": 1, **options}.items():
        _set_option(model, name, value)
    return model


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


def snippet(task: Task) -> Snippet:
    settings = snippets.settings(task, "threads", "timelimit")
    lines = [
        "from operator import attrgetter",
        "import cplex",
        "model = cplex.Cplex()",
        *(f"attrgetter({name!r})(model.parameters).set({value!r})" for name, value in settings),
        f"model.read({task.model.name!r})",
        "model.solve()",
        "found, has_point = model.solution, model.solution.get_solution_type() > 0",
        "print(found.get_status_string(), has_point and found.get_objective_value())",
        *["print('bound', has_point and found.MIP.get_best_objective())"] * task.has_integers,
    ]
    point = ["print(has_point and dict(zip(model.variables.get_names(), found.get_values())))"]
    if task.wants_certificates and not task.has_integers:
        point += [
            "asks = {1: found.get_dual_values, 2: found.advanced.get_ray, 3: found.advanced.dual_farkas}",
            "try:",
            "    print('duals or ray', asks[found.get_status()]())",
            "except (KeyError, cplex.exceptions.CplexSolverError):",
            "    print('no duals and no ray')",
        ]
    return snippets.python_snippet(lines, point)


PLUGIN = Plugin(
    version,
    solve,
    install="pip install cplex",
    restricted=True,
    promise=promise,
    accuracy=accuracy,
    integers=True,
    reads_sense=True,
    switches=switches,
    snippet=snippet,
)
