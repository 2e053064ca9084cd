"""This plugin calls Clarabel, an interior-point solver. Options are the fields of its settings."""

from typing import Any

from sparktope.solvers.options import as_type_of, refuse_time_limit
from sparktope.solvers.plugin import (
    ARRAYS,
    Answer,
    Caveat,
    Clock,
    CrashError,
    OptionError,
    Options,
    Plugin,
    Promise,
    Snippet,
    SolverError,
    Status,
    Switch,
    Task,
    ending_message,
)
from sparktope.solvers.plugins import obligations, snippets
from sparktope.solvers.plugins.cones import cone_program, cone_program_lines

_STATUSES: dict[str, Status] = {
    "Solved": "optimal",
    "PrimalInfeasible": "infeasible",
    "DualInfeasible": "infeasible-or-unbounded",
    "MaxTime": "timeout",
    "MaxIterations": "stopped",
    "AlmostSolved": "gave-up",
    "AlmostPrimalInfeasible": "gave-up",
    "AlmostDualInfeasible": "gave-up",
    "InsufficientProgress": "gave-up",
    "NumericalError": "gave-up",
}
_THRESHOLDS = obligations.Thresholds(
    rays={"tol_infeas_abs": 1e-8, "tol_infeas_rel": 1e-8, "tol_ktratio": 1e-6}
)
_CAVEATS = (
    Caveat(
        "Clarabel accepts a ray that is right to within `tol_infeas_rel`, so it may miss points that are "
        "very large.",
        cure=Switch("tol_infeas_rel", 1e-14, "method"),
    ),
)


def version() -> str:
    import clarabel

    return str(clarabel.__version__)


def accuracy(tolerance: float) -> Options:
    return dict.fromkeys(("tol_feas", "tol_gap_abs", "tol_gap_rel"), tolerance)


def promise(options: Options) -> Promise:
    """Clarabel's residual is relative to the sum of three norms: of the sides, the point and the slack.

    In the unit box each is about as large as a promise's scale, at most.
    """
    actual = _settings(options)
    feasible = actual.tol_feas
    return Promise(feasible, feasible, actual.tol_gap_abs, 3 * feasible, actual.tol_gap_rel, "l2")


def switches() -> list[Switch]:
    return [Switch("equilibrate_enable", False, "scaling"), Switch("presolve_enable", False, "presolve")]


def solve(task: Task, clock: Clock) -> Answer:
    with clock.preparing():
        import clarabel
        from scipy.sparse import csc_matrix

        settings, program = _settings(task.options), cone_program(task)
        no_squares = csc_matrix((len(program.cost),) * 2)
        cones = [clarabel.ZeroConeT(program.equations), clarabel.NonnegativeConeT(program.inequalities)]
    clock.read(program.size)
    settings.time_limit = clock.remaining
    try:
        solver = clarabel.DefaultSolver(
            no_squares, program.cost, program.matrix, program.sides, cones, settings
        )
        solution = solver.solve()
    except BaseException as error:  # A panic in Rust is not an `Exception`.
        if type(error).__name__ == "PanicException":
            raise CrashError(f"Clarabel panicked: {error}") from error
        if "Bad settings" in str(error):
            raise OptionError(f"Clarabel does not accept an option: {error}") from error
        raise
    clock.stop()

    ending = str(solution.status)
    if ending not in _STATUSES:
        raise SolverError(f"Clarabel ended with the status {ending}")
    status, words = _STATUSES[ending], f"the status {ending}"
    # At a limit too, Clarabel says "almost" if looser tolerances are met.
    if status == "gave-up" and solution.solve_time > settings.time_limit:
        status = "timeout"
    elif status == "gave-up" and "max_iter" in task.options and solution.iterations >= settings.max_iter:
        status, words = "stopped", f"{words}, at its limit on iterations"
    is_ray = ending.endswith("Infeasible")
    answer = Answer(
        status,
        solution.obj_val,
        values=solution.x if obligations.owes_a_point(status, task) and not is_ray else (),
        iterations=solution.iterations,
        message=ending_message("Clarabel", status, words),
    )
    if task.wants_certificates:
        answer = program.with_certificate(answer, solution.x, solution.z)
    return _THRESHOLDS.coarsened(lambda name: getattr(settings, name)).applied_to(answer)


def _settings(options: Options) -> Any:
    import clarabel

    refuse_time_limit(options, "time_limit")
    settings = clarabel.DefaultSettings()
    for name, value in {"max_threads": 1, **options}.items():
        default = getattr(settings, name, None)
        if name.startswith("_") or not isinstance(default, bool | int | float | str):
            raise OptionError(f"Clarabel has no option '{name}'")
        try:
            setattr(settings, name, as_type_of(default, name, value))
        except (TypeError, ValueError, OverflowError) as error:
            raise OptionError(f"Clarabel does not accept '{value}' for option '{name}'") from error
    return settings


def snippet(task: Task) -> Snippet:
    settings = snippets.settings(task, "max_threads", "time_limit")
    lines = [
        "import clarabel",
        *cone_program_lines(task.model.name),
        "settings = clarabel.DefaultSettings()",
        *(f"setattr(settings, {name!r}, {value!r})" for name, value in settings),
        "cones = [clarabel.ZeroConeT(zeros), clarabel.NonnegativeConeT(len(b) - zeros)]",
        "P = sparse.csc_matrix((len(c), len(c)))",
        "solution = clarabel.DefaultSolver(P, c, A, b, cones, settings).solve()",
        "print(solution.status, solution.obj_val)",
    ]
    point = ["print(solution.x)", *["print('z', solution.z)"] * task.wants_certificates]
    return snippets.python_snippet(lines, point)


PLUGIN = Plugin(
    version,
    solve,
    (ARRAYS,),
    "pip install clarabel",
    promise=promise,
    accuracy=accuracy,
    switches=switches,
    snippet=snippet,
    caveats=_CAVEATS,
)
