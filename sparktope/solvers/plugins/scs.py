"""This plugin calls SCS, a first-order solver for cone programs. Options are its settings."""

from typing import Any

from sparktope.solvers.options import refuse_time_limit
from sparktope.solvers.plugin import (
    ARRAYS,
    Answer,
    Caveat,
    Clock,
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

_SOLVED, _SOLVED_INACCURATE = 1, 2
_STATUSES: dict[int, Status] = {
    _SOLVED: "optimal",
    -1: "infeasible-or-unbounded",  # It has shown only that the dual is infeasible.
    -2: "infeasible",
    **dict.fromkeys((_SOLVED_INACCURATE, -3, -4, -6, -7), "gave-up"),  # It gives a guess, or has failed.
}
_DEFAULT_TOLERANCE = 1e-4  # SCS has no way to read a setting back.
_THRESHOLDS = obligations.Thresholds(rays={"eps_infeas": 1e-7})
_CAVEATS = (
    Caveat(
        "SCS accepts a ray that is right to within `eps_infeas`, so it may miss points that are very large.",
        cure=Switch("eps_infeas", 1e-14, "method"),
    ),
)


def version() -> str:
    import scs

    return str(scs.__version__)


def accuracy(tolerance: float) -> Options:
    return {"eps_abs": tolerance, "eps_rel": tolerance}


def promise(options: Options) -> Promise:
    settings = _settings(options)
    absolute, relative = (float(settings.get(name, _DEFAULT_TOLERANCE)) for name in ("eps_abs", "eps_rel"))
    return Promise(absolute, absolute + relative, absolute, relative, relative)


def switches() -> list[Switch]:
    return [
        Switch("normalize", False, "scaling"),
        Switch("adaptive_scale", False, "scaling"),
        Switch("acceleration_lookback", 0, "method", "no Anderson acceleration"),
    ]


def solve(task: Task, clock: Clock) -> Answer:
    with clock.preparing():
        import scs

        settings, program = _settings(task.options), cone_program(task)
    clock.read(program.size)
    data = {"A": program.matrix, "b": program.sides, "c": program.cost}
    solver = scs.SCS(data, {"z": program.equations, "l": program.inequalities}, **settings)
    solver.update(time_limit_secs=clock.remaining)  # Its limit leaves out the factorisation just made.
    solution = solver.solve(warm_start=False)
    clock.stop()

    info = solution["info"]
    code, words = info["status_val"], f"the status '{info['status']}'"
    if code not in _STATUSES:
        raise SolverError(f"SCS ended with {words}")
    status = _STATUSES[code]
    if "time_limit" in words:
        status = "timeout"
    elif "max_iters" in words and "max_iters" in settings:  # At its default limit, it has given up.
        status = "stopped"
    has_point = code in (_SOLVED, _SOLVED_INACCURATE) and obligations.owes_a_point(status, task)
    answer = Answer(
        status,
        info["pobj"],
        values=solution["x"].tolist() if has_point else (),
        iterations=info["iter"],
        message=ending_message("SCS", status, words),
    )
    if task.wants_certificates:
        answer = program.with_certificate(answer, solution["x"], solution["y"])
    return _THRESHOLDS.coarsened(lambda name: settings.get(name, 0)).applied_to(answer)


def _settings(options: Options) -> dict[str, Any]:
    """Try the options on a tiny LP, which also loads the library for linear systems that they choose."""
    import numpy as np
    import scs
    from scipy.sparse import csc_matrix

    refuse_time_limit(options, "time_limit_secs")
    settings = {name: snippets.literal(value) for name, value in options.items()}
    tiny = {"A": csc_matrix(np.ones((1, 1))), "b": np.ones(1), "c": -np.ones(1)}
    try:
        scs.SCS(tiny, {"l": 1}, **settings | {"verbose": False})
    except (TypeError, ValueError, OverflowError, ImportError) as error:
        raise OptionError(f"SCS does not accept an option: {error}") from error
    return settings


def snippet(task: Task) -> Snippet:
    settings = {name: snippets.literal(value) for name, value in task.options.items()}
    lines = [
        "import scs",
        *cone_program_lines(task.model.name),
        f"settings = {settings | {'time_limit_secs': task.time_limit}!r}",
        "solver = scs.SCS(dict(A=A, b=b, c=c), dict(z=zeros, l=len(b) - zeros), **settings)",
        "solution = solver.solve(warm_start=False)",
        "print(solution['info']['status'], solution['info']['pobj'])",
    ]
    point = [
        "print(solution['x'].tolist())",
        *["print('y', solution['y'].tolist())"] * task.wants_certificates,
    ]
    return snippets.python_snippet(lines, point)


PLUGIN = Plugin(
    version,
    solve,
    (ARRAYS,),
    "pip install scs",
    promise=promise,
    accuracy=accuracy,
    switches=switches,
    snippet=snippet,
    caveats=_CAVEATS,
)
