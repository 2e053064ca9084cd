"""This plugin calls HiGHS through highspy."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sparktope.solvers.log import logged
from sparktope.solvers.options import (
    LackingSwitchesWarning,
    as_type_of,
    as_word,
    offered,
    refuse_time_limit,
    switches_of,
)
from sparktope.solvers.plugin import (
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

_STATUSES: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnboundedOrInfeasible": "infeasible-or-unbounded",
    "kUnbounded": "unbounded",
    "kTimeLimit": "timeout",
    "kMemoryLimit": "memout",
    "kUnknown": "gave-up",
    "kNotset": "gave-up",  # It ends so when its ratio test fails.
    "kPresolveError": "gave-up",
    "kSolveError": "gave-up",
    "kPostsolveError": "gave-up",
    "kIterationLimit": "stopped",
    "kSolutionLimit": "stopped",  # The limit may be on nodes, leaves or improving points.
    "kObjectiveBound": "stopped",
    "kObjectiveTarget": "stopped",
}
_KKT_DEFAULT = 1e-7  # Any other value of `kkt_tolerance` takes the place of all the tolerances.
_QUIET = {"output_flag": False}  # HiGHS logs an error when asked for an option that it lacks.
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
_USER_SCALES = ("user_bound_scale", "user_objective_scale")  # They are exponents of 2.
_THRESHOLDS = obligations.Thresholds(
    zero={"small_matrix_value": 1e-9},
    infinity={"infinite_cost": 1e20, "infinite_bound": 1e20, "large_matrix_value": 1e15},
)
_DROPS = "HiGHS ignores each matrix entry of at most `small_matrix_value` in size, and warned of it here."
_FAR_BELOW = r"\S+e-(1[2-9]|[2-9]\d|\d{3}),"  # No setting keeps an entry that is so small.
_CAVEATS = (
    Caveat(
        _DROPS,
        log=rf"\|values?\| in \[(?!{_FAR_BELOW}).*: ignored",
        cure=Switch("small_matrix_value", 1e-12, "scaling"),
    ),
    Caveat(_DROPS, log=rf"\|values?\| in \[{_FAR_BELOW}.*: ignored"),
    Caveat(
        "HiGHS warned that this model has excessively large bounds or sides, by which it means over 1e6.",
        log=r"excessively large (column |row )?bounds",
    ),
    Caveat(
        "HiGHS warned that this model has excessively large costs, by which it means over 1e6.",
        log="excessively large costs",
    ),
    Caveat(
        "HiGHS warned that this model has excessively small costs, bounds or sides, by which it means "
        "under 1e-4.",
        log="excessively small",
    ),
)


def version() -> str:
    import highspy

    return str(highspy.Highs().version())


def accuracy(tolerance: float) -> Options:
    with _configured(_QUIET) as highs:
        return dict.fromkeys(_tolerances(highs, *_TOLERANCES), tolerance)


def promise(options: Options) -> Promise:
    """One tolerance serves for a MIP's rows, integrality and pruning. All hold after the user's scaling."""
    with _configured({**options, **_QUIET}) as highs:
        lp, integrality = _lp_promise(highs), _value(highs, "mip_feasibility_tolerance")
        sides, costs = (2.0 ** min(max(0, -(_value(highs, name) or 0)), 1000) for name in _USER_SCALES)
        zero = _THRESHOLDS.coarsened(partial(_value, highs)).largest_zero
        return replace(
            lp,
            primal=max(lp.primal * sides, zero),
            dual=max(lp.dual * costs, zero),
            integrality=integrality * sides,
            integer_gap=(_value(highs, "mip_abs_gap") + integrality) * costs * sides,
            relative_integer_gap=_value(highs, "mip_rel_gap"),
        )


def _lp_promise(highs: Any) -> Promise:
    """The tolerances are absolute for a basic solution and otherwise relative, says HiGHS's guide on KKT."""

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
    """Give the full names and the values of those of these tolerances that this release has."""
    options = [f"{name}_tolerance" for name in names]
    options += ["pdlp_d_gap_tol"] if "pdlp_optimality" in names else []  # It had this name up to 1.10.
    return {option: value for option in options if (value := _value(highs, option)) is not None}


def switches() -> list[Switch]:
    with _configured(_QUIET) as highs:
        changes = [each for each in _candidates() if _value(highs, each.option) != each.value]
        return offered(changes, lambda each: highs.setOptionValue(each.option, each.value).name == "kOk")


def _candidates() -> Iterator[Switch]:
    yield Switch("presolve", "off", "presolve")
    if not (rules := _presolve_rules()):
        warnings.warn("presolve_rule_off", LackingSwitchesWarning, stacklevel=1)
    for bit, rule in rules:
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
    """Find each presolve rule's bit, which differs between releases. Presolve logs the rules that are off."""
    import highspy

    highs = highspy.Highs()
    with TemporaryDirectory(prefix="sparktope-") as folder:
        log = Path(folder, "log")
        highs.setOptionValue("threads", 1)  # The first use fixes that number for the process.
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        highs.setOptionValue("presolve_rule_off", 2**30 - 1)
        highs.addVar(0, 1)
        highs.addRow(0, 1, 1, [0], [2])
        highs.presolve()
        highs.setOptionValue("log_file", "")  # This closes the file.
        rules = re.findall(r"(?m)^ +Rule +(\d+) \(.*?\): (.+)", log.read_text())
    return [(int(bit), rule.strip()) for bit, rule in rules]


def solve(task: Task, clock: Clock) -> Answer:
    with _configured(task.options) as highs:
        coarse = _THRESHOLDS.coarsened(partial(_value, highs))
        coarse.require_intact(task, clock)
        if highs.readModel(str(task.model)).name == "kError":
            if logged(r"\|values?\| in \[.*\] (greater than|at/above)"):
                raise UnavailableError("HiGHS takes no matrix entry as large as `large_matrix_value`")
            raise SolverError("HiGHS could not read the file")
        clock.read(Size(highs.getNumRow(), highs.getNumCol(), highs.getNumNz()))
        highs.setOptionValue("time_limit", clock.remaining)
        highs.run()
        clock.stop()
        answer = coarse.applied_to(_answer(highs, task))
        if task.wants_certificates and not task.has_integers:
            answer = _with_certificate(answer, highs)
        if task.has_integers and (cutoff := _value(highs, "objective_bound")) < math.inf:
            # Older releases apply this cutoff to the objective that they minimise. Newer ones have reset it.
            return obligations.under_cutoff(
                answer, "objective_bound", cutoff, int(highs.getObjectiveSense()[1])
            )
        return answer


def _answer(highs: Any, task: Task) -> Answer:
    ending = highs.getModelStatus()
    status, words = _STATUSES.get(ending.name), f"the status '{highs.modelStatusToString(ending)}'"
    if status is None:
        raise SolverError(f"HiGHS ended with {words}")
    info, solution = highs.getInfo(), highs.getSolution()
    has_searched = task.has_integers and info.mip_node_count >= 0
    if task.has_integers and status in ("optimal", "unbounded") and not has_searched:
        raise UnavailableError("under these options HiGHS ignores integrality")
    counts = (
        getattr(info, f"{method}_iteration_count") for method in ("simplex", "ipm", "crossover", "pdlp")
    )
    may_have_point = obligations.owes_a_point(status, task)
    has_point = status == "optimal" or (may_have_point and solution.value_valid)
    return Answer(
        status,
        info.objective_function_value,
        names=highs.allVariableNames() if has_point else (),
        values=solution.col_value if has_point else (),
        iterations=sum(max(0, count) for count in counts),
        solved_in_presolve=highs.getModelPresolveStatus().name == "kReducedToEmpty",
        message=ending_message("HiGHS", status, words),
        bound=obligations.finite_bound(info.mip_dual_bound)
        if has_searched and may_have_point and status != "gave-up"
        else None,
        nodes=info.mip_node_count if has_searched else None,
    )


def _with_certificate(answer: Answer, highs: Any) -> Answer:
    """HiGHS's signs are ours. Asked for a ray that it does not have, it would solve the LP again."""
    if answer.status == "optimal":
        solution = highs.getSolution()
        return replace(answer, duals=solution.row_dual if solution.dual_valid else None)
    kind = {"infeasible": "Dual", "unbounded": "Primal"}.get(answer.status)
    exists = getattr(highs, f"get{kind}RayExist", None)  # Old releases cannot be asked.
    if exists is None or not exists()[1]:
        return answer
    _, has_ray, ray = getattr(highs, f"get{kind}Ray")()
    return replace(answer, ray=ray if has_ray else None, names=highs.allVariableNames())


@contextmanager
def _configured(options: Options) -> Iterator[Any]:
    import highspy

    refuse_time_limit(options, "time_limit")
    highs = highspy.Highs()
    for name in options.keys() & {"user_cost_scale", "user_bound_scale"}:
        if _value(highs, "user_objective_scale") is None:  # Older releases do not undo the scaling.
            raise obligations.changes_the_problem(name)
    _restart_threads(highs, options)
    try:
        for name, value in {"threads": 1, **options}.items():
            _set_option(highs, name, value)
        yield highs
    finally:
        _restart_threads(highs, options)
        if hasattr(highs, "callbacks"):
            highs.callbacks = []  # In some releases they refer back to the solver, and so keep it alive.


def _restart_threads(highs: Any, options: Options) -> None:
    """A process has one pool of threads, and HiGHS refuses to solve with any other number of them."""
    if "threads" in options and hasattr(highs, "resetGlobalScheduler"):
        highs.resetGlobalScheduler(True)


def _value(highs: Any, name: str) -> Any:
    """Give an option's value, or `None` if this release has no such option."""
    status, value = highs.getOptionValue(name)
    return value if status.name == "kOk" else None


def _set_option(highs: Any, name: str, value: Option) -> None:
    """HiGHS does not raise: it returns an error and carries on with the default."""
    if (default := _value(highs, name)) is None:
        raise OptionError(f"HiGHS has no option '{name}'")
    if highs.setOptionValue(name, as_type_of(default, name, value)).name != "kOk":
        raise OptionError(f"HiGHS does not accept '{value}' for option '{name}'")


def snippet(task: Task) -> Snippet:
    import highspy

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
    point = ["print(dict(zip(highs.allVariableNames(), highs.getSolution().col_value)))"]
    if task.wants_certificates:
        point += ["print('duals', dict(zip(highs.getLp().row_names_, highs.getSolution().row_dual)))"]
        point += [
            f"print('{kind} ray', highs.get{kind}RayExist()[1] and highs.get{kind}Ray()[2])"
            for kind in ("Dual", "Primal")
            if hasattr(highspy.Highs, f"get{kind}RayExist")
        ]
    return snippets.python_snippet(lines, point)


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
    caveats=_CAVEATS,
)
