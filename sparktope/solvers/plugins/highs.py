"""HiGHS, through highspy."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sparktope.models.status import UNFINISHED
from sparktope.solvers.options import as_type_of, as_word, refuse_time_limit, switches_of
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
from sparktope.solvers.plugins import snippets

_STATUSES: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnboundedOrInfeasible": "infeasible-or-unbounded",
    "kUnbounded": "unbounded",
    "kTimeLimit": "timeout",
    "kMemoryLimit": "memout",
    "kUnknown": "gave-up",
    "kNotset": "gave-up",  # as when its ratio test fails
    "kPresolveError": "gave-up",
    "kSolveError": "gave-up",
    "kPostsolveError": "gave-up",
    "kIterationLimit": "stopped",
    "kSolutionLimit": "stopped",  # on nodes, leaves or improving points
    "kObjectiveBound": "stopped",
    "kObjectiveTarget": "stopped",
}
_KKT_DEFAULT = 1e-7  # any other value of `kkt_tolerance` takes the place of all the tolerances
_QUIET = {"output_flag": False}  # HiGHS logs an error when asked for an option that it lacks
_TOLERANCES = (
    "primal_feasibility",
    "primal_residual",
    "dual_feasibility",
    "dual_residual",
    "optimality",
    "ipm_optimality",
    "pdlp_optimality",
)
_USUAL_HEURISTICS = ("feasibility_jump", "rins", "rens", "root_reduced_cost")


def version() -> str:
    import highspy

    return str(highspy.Highs().version())


def accuracy(tolerance: float) -> Options:
    with _configured(_QUIET) as highs:
        return dict.fromkeys(_tolerances(highs, *_TOLERANCES), tolerance)


def promise(options: Options) -> Promise:
    """One tolerance serves for the rows, the integrality and the pruning of a MIP."""
    with _configured({**options, **_QUIET}) as highs:
        integrality = _value(highs, "mip_feasibility_tolerance")
        return replace(
            _lp_promise(highs),
            integrality=integrality,
            integer_gap=_value(highs, "mip_abs_gap") + integrality,
            relative_integer_gap=_value(highs, "mip_rel_gap"),
        )


def _lp_promise(highs: Any) -> Promise:
    """Absolute for a basic solution, and otherwise relative: see the page on KKT in HiGHS's guide."""

    def largest(*names: str) -> float:
        if (common := _value(highs, "kkt_tolerance")) not in (None, _KKT_DEFAULT):
            return float(common)
        return max(_tolerances(highs, *names).values())

    solver = _value(highs, "solver")
    first_order = "pdlp" in solver
    if not first_order and (solver not in ("ipm", "ipx", "hipo") or _value(highs, "run_crossover") == "on"):
        return Promise(largest("primal_feasibility"), largest("dual_feasibility"))
    primal = largest("primal_feasibility", "primal_residual")
    gap = largest("optimality", "pdlp_optimality" if first_order else "ipm_optimality")
    dual = largest("dual_feasibility", "dual_residual")
    return Promise(primal, dual, gap, primal, gap, "l2" if first_order else "max")


def _tolerances(highs: Any, *names: str) -> dict[str, float]:
    """Those of them that this release has, by their full names."""
    options = [f"{name}_tolerance" for name in names]
    options += ["pdlp_d_gap_tol"] if "pdlp_optimality" in names else []  # as it was called up to 1.10
    return {option: value for option in options if (value := _value(highs, option)) is not None}


def switches() -> list[Switch]:
    with _configured(_QUIET) as highs:
        changes = [each for each in _candidates() if _value(highs, each.option) not in (None, each.value)]
        return [each for each in changes if highs.setOptionValue(each.option, each.value).name == "kOk"]


def _candidates() -> Iterator[Switch]:
    yield Switch("presolve", "off", "presolve")
    for bit, rule in _presolve_rules():
        yield Switch("presolve_rule_off", 1 << bit, "presolve", f"without the rule '{rule}'")
    presolve = {
        "mip_root_presolve_only": (True,),
        "mip_lifting_for_probing": (1,),
        "mip_detect_symmetry": (False,),
    }
    yield from switches_of("presolve", presolve, "mip")
    # Given a solver, releases before 1.12 ignore integrality.
    yield Switch("solver", "ipm", "method", "the interior-point method, with crossover", "lp")
    yield Switch("simplex_strategy", 4, "method", "the primal simplex method", "lp")
    for method in ("dual", "primal"):
        for value, pricing in enumerate(("Dantzig", "Devex", "steepest-edge")):
            option = f"simplex_{method}_edge_weight_strategy"
            yield Switch(option, value, "method", f"{pricing} pricing in the {method} simplex method", "lp")
    yield Switch("mip_lp_solver", "ipm", "method", "the interior-point method at the root", "mip")
    yield Switch("mip_pscost_minreliable", 0, "method", "no strong branching", "mip")
    for value, scaling in (
        (0, "no scaling"),
        (3, "forced equilibration"),
        (4, "scaling by the largest value"),
    ):
        yield Switch("simplex_scale_strategy", value, "scaling", scaling, "lp")
    yield Switch("mip_allow_cut_separation_at_nodes", False, "cuts", only="mip")
    heuristics = {
        "mip_heuristic_effort": (0.0, 1.0),
        **{f"mip_heuristic_run_{name}": (False,) for name in _USUAL_HEURISTICS},
        **{f"mip_heuristic_run_{name}": (True,) for name in ("zi_round", "shifting")},
        "mip_find_analytic_centre": (False,),
    }
    yield from switches_of("heuristics", heuristics, "mip")
    yield Switch("mip_allow_restart", False, "restarts", only="mip")
    yield from switches_of("seed", {"random_seed": (1, 2, 3)})


def _presolve_rules() -> list[tuple[int, str]]:
    """The bits differ between releases. With all of them set, presolve logs each that it can do without."""
    import highspy

    highs = highspy.Highs()
    with TemporaryDirectory(prefix="sparktope-") as folder:
        log = Path(folder, "log")
        highs.setOptionValue("threads", 1)  # the first use fixes that number for the process
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        highs.setOptionValue("presolve_rule_off", 2**30 - 1)
        highs.addVar(0, 1)
        highs.addRow(0, 1, 1, [0], [2])
        highs.presolve()
        highs.setOptionValue("log_file", "")  # which closes it
        rules = re.findall(r"(?m)^ +Rule +(\d+) \(.*?\): (.+)", log.read_text())
    return [(int(bit), rule.strip()) for bit, rule in rules]


def solve(task: Task, clock: Clock) -> Answer:
    with _configured(task.options) as highs:
        if highs.readModel(str(task.model)).name == "kError":
            raise SolverError("HiGHS could not read the file")
        clock.read(Size(highs.getNumRow(), highs.getNumCol(), highs.getNumNz()))
        highs.setOptionValue("time_limit", clock.remaining)
        highs.run()
        clock.stop()
        return _answer(highs, task)


def _answer(highs: Any, task: Task) -> Answer:
    ending = highs.getModelStatus()
    status, words = _STATUSES.get(ending.name), f"the status '{highs.modelStatusToString(ending)}'"
    if status is None:
        raise SolverError(f"HiGHS ended with {words}")
    info, solution = highs.getInfo(), highs.getSolution()
    if task.has_integers and status in ("optimal", "unbounded") and info.mip_node_count < 0:
        raise UnavailableError("under these options HiGHS ignores integrality")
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


@contextmanager
def _configured(options: Options) -> Iterator[Any]:
    import highspy

    refuse_time_limit(options, "time_limit")
    highs = highspy.Highs()
    _restart_threads(highs, options)
    try:
        for name, value in {"threads": 1, **options}.items():
            _set_option(highs, name, value)
        yield highs
    finally:
        _restart_threads(highs, options)
        if hasattr(highs, "callbacks"):
            highs.callbacks = []  # in some releases they refer back to it, and so keep it alive


def _restart_threads(highs: Any, options: Options) -> None:
    """A process has one pool of them, and HiGHS refuses to solve with another number than it holds."""
    if "threads" in options and hasattr(highs, "resetGlobalScheduler"):
        highs.resetGlobalScheduler(True)


def _value(highs: Any, name: str) -> Any:
    """`None` if this release has no such option."""
    status, value = highs.getOptionValue(name)
    return value if status.name == "kOk" else None


def _set_option(highs: Any, name: str, value: Option) -> None:
    """HiGHS does not raise: it returns an error and carries on with the default."""
    if (default := _value(highs, name)) is None:
        raise OptionError(f"HiGHS has no option '{name}'")
    if highs.setOptionValue(name, as_type_of(default, name, value)).name != "kOk":
        raise OptionError(f"HiGHS does not accept '{value}' for option '{name}'")


def snippet(task: Task) -> Snippet:
    settings = snippets.settings(task, "threads", "time_limit")
    lines = [
        "import highspy",
        "highs = highspy.Highs()",
        *(f"highs.setOptionValue({name!r}, {as_word(value)!r})" for name, value in settings),
        f"highs.readModel({task.model.name!r})",
        "highs.run()",
        "print(highs.getModelStatus().name, highs.getInfo().objective_function_value)",
        *["print('bound', highs.getInfo().mip_dual_bound)"] * task.has_integers,
    ]
    return snippets.python_snippet(
        lines, ["print(dict(zip(highs.allVariableNames(), highs.getSolution().col_value)))"]
    )


PLUGIN = Plugin(
    version,
    solve,
    install="pip install highspy",
    promise=promise,
    accuracy=accuracy,
    integers=True,
    reads_sense=True,
    switches=switches,
    snippet=snippet,
)
