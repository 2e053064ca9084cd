"""This plugin calls SCIP, with SoPlex as its LP solver, through PySCIPOpt."""

import re
from dataclasses import replace
from typing import Any

from sparktope.solvers.options import as_type_of, offered, refuse_time_limit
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
    SwitchKind,
    Task,
    ending_message,
)
from sparktope.solvers.plugins import obligations, snippets

_STATUSES: dict[str, Status] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "inforunbd": "infeasible-or-unbounded",
    "unbounded": "unbounded",
    "timelimit": "timeout",
    "memlimit": "memout",
    "unknown": "gave-up",
}
_FINEST = 1e-10  # SoPlex, built without GMP, takes this in place of any smaller tolerance.
# A linear constraint can be passed to any of these handlers.
_HANDLERS = "linear|knapsack|setppc|logicor|varbound|and|or|xor|bounddisjunction|components"
_REDUCTIONS = (
    "presolpairwise|presolusehashing|dualpresolving|aggregatevariables|simplifyinequalities|singletonstuffing"
    "|detectcutoffbound|detectlowerbound|detectpartialobjective|rangedrowpropagation|rangedrowartcons"
    "|extractcliques|disaggregation|negatedclique|implications|strengthen|cliqueshrinking|usebdwidening"
    "|upgrade/(knapsack|setppc|logicor|varbound|xor)"
)
# These act only on nonlinear or indicator constraints, or after an earlier solve or a partial solution.
_IDLE = re.compile(
    r"\w+/(flower|rlt|minor|disjunctive|obbt|nlobbt|padm|ofins|reoptsols|trivialnegation|completesol|indicator"
    r"|indicatordiving|nlpdiving|undercover|subnlp|mpec|multistart)/.*"
)
# Each entry has a pattern of parameters, and the value that turns such a part of SCIP off.
_PARTS: tuple[tuple[str, Option, SwitchKind], ...] = (
    (r"presolving(/\w+)?/maxrounds", 0, "presolve"),
    (r"presolving/donot(mult)?aggr", True, "presolve"),
    (r"propagating/\w+/maxprerounds|propagating/maxrounds(root)?", 0, "presolve"),
    (r"propagating/\w+/freq", -1, "presolve"),
    (rf"constraints/({_HANDLERS})/maxprerounds", 0, "presolve"),
    (rf"constraints/({_HANDLERS})/({_REDUCTIONS})", False, "presolve"),
    (r"misc/allow(strong|weak)dualreds|lp/presolving", False, "presolve"),
    (r"misc/usesymmetry", 0, "presolve"),
    (r"separating/maxrounds(root)?", 0, "cuts"),
    (r"separating/\w+/freq", -1, "cuts"),
    (r"conflict/enable", False, "cuts"),
    (r"heuristics/\w+/freq", -1, "heuristics"),
    (r"presolving/maxrestarts", 0, "restarts"),
    (r"misc/scaleobj", False, "scaling"),
)
_ONLY_WITH_INTEGERS = re.compile(
    r"separating/|conflict/|heuristics/(?!trivial/)|constraints/(?!linear/(?!upgrade)|components|varbound)"
    r"|\w+/(maxrestarts|inttobinary|gateextraction|implics|probing|redcost|rootredcost)"
)
_OTHERS = (
    Switch("lp/initalgorithm", "p", "method", "the primal simplex method at the root"),
    Switch("lp/initalgorithm", "d", "method", "the dual simplex method at the root"),
    Switch("lp/resolvealgorithm", "p", "method", "the primal simplex method from a basis", "mip"),
    Switch("lp/pricing", "s", "method", "steepest-edge pricing"),
    Switch("lp/pricing", "d", "method", "Devex pricing"),
    Switch("branching/pscost/priority", 100_000, "method", "branching on pseudocosts", "mip"),
    Switch("branching/inference/priority", 100_000, "method", "branching on inferences", "mip"),
    Switch("lp/scaling", 0, "scaling", "no scaling"),
    Switch("lp/scaling", 2, "scaling", "aggressive scaling"),
    *(Switch("randomization/randomseedshift", seed, "seed") for seed in (1, 2, 3)),
    *(Switch("randomization/permutationseed", seed, "seed") for seed in (1, 2)),
    Switch("randomization/lpseed", 1, "seed"),
)
_THRESHOLDS = obligations.Thresholds(
    zero={"numerics/epsilon": 1e-9}, infinity={"numerics/infinity": 1e20, "numerics/hugeval": 1e15}
)
# SCIP's duals are those of its last LP, which is the model only if nothing has changed it or cut it short.
_FOR_DUALS = {
    "presolving/maxrounds": 0,
    "propagating/maxroundsroot": 0,
    "misc/usesymmetry": 0,
    "lp/disablecutoff": 1,
}
_CAVEATS = (
    Caveat(
        "SCIP takes numbers that differ by at most `numerics/epsilon`, which is 1e-9, for equal.",
        cure=Switch("numerics/epsilon", 1e-13, "scaling"),
    ),
    Caveat("SCIP warned of numerical troubles in an LP.", log="numerical troubles"),
    Caveat(
        "SCIP warned that its best point is not feasible in the original problem.",
        log="not feasible in original problem",
    ),
)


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
    finest = max(_FINEST, _THRESHOLDS.coarsened(actual).largest_zero)
    primal = max(finest, actual("numerics/feastol") * max(1, actual("numerics/checkfeastolfac")))
    dual = max(finest, actual("numerics/dualfeastol"))
    return Promise(
        primal,
        dual,
        gap=actual("numerics/epsilon"),
        relative_primal=primal,
        norm="row",
        integrality=primal,
        integer_gap=actual("limits/absgap") + actual("numerics/sumepsilon"),
        relative_integer_gap=actual("limits/gap") + actual("numerics/epsilon"),
    )


def switches() -> list[Switch]:
    defaults, candidates = _configured({}).getParams(), []
    for pattern, value, kind in _PARTS:
        # A pattern that matches no parameter stands for itself, so that its loss is reported.
        for name in list(filter(re.compile(pattern).fullmatch, defaults)) or [pattern]:
            if defaults.get(name) != value and not _IDLE.fullmatch(name):
                candidates.append(
                    Switch(name, value, kind, only="mip" if _ONLY_WITH_INTEGERS.match(name) else None)
                )
    return offered([*candidates, *_OTHERS], lambda each: each.option in defaults)


def solve(task: Task, clock: Clock) -> Answer:
    model = _configured(task.options)
    coarse = _THRESHOLDS.coarsened(model.getParam)
    coarse.require_intact(task, clock)
    try:
        model.readProblem(str(task.model))
    except OSError as error:
        raise SolverError(f"SCIP could not read the file: {error}") from error
    clock.read(Size(model.getNConss(), model.getNVars()))
    model.setParam("limits/time", clock.remaining)
    try:
        model.optimize()
    except Exception as error:  # PySCIPOpt has no class for this error.
        if "error in LP solver" not in str(error):
            raise
        return Answer("gave-up", message=ending_message("SCIP", "gave-up", "an error in its LP solver"))
    clock.stop()
    answer = coarse.applied_to(_answer(model, task))
    if "limits/softtime" in task.options:
        answer = obligations.under_own_time_limit(answer, "limits/softtime", clock)
    return _with_certificate(answer, model) if task.wants_certificates and not task.has_integers else answer


def _answer(model: Any, task: Task) -> Answer:
    ending = model.getStatus()
    status = _STATUSES.get(ending, "stopped" if ending.endswith("limit") else None)
    if ending == "gaplimit" and task.has_integers:  # Others call this optimal, and the promise has the gap.
        status = "optimal"
    if status is None:
        raise SolverError(f"SCIP ended with the status '{ending}'")
    answer = Answer(
        status,
        iterations=model.getNLPIterations() if model.getStageName() in ("SOLVING", "SOLVED") else None,
        message=ending_message("SCIP", status, f"the status '{ending}'"),
        nodes=model.getNTotalNodes() if task.has_integers else None,
    )
    if not obligations.owes_a_point(status, task):
        return answer
    if task.has_integers and not model.isInfinity(abs(model.getDualbound())):
        answer = replace(answer, bound=model.getDualbound())
    if not model.getNSols():
        return answer
    columns, best = model.getVars(), model.getBestSol()
    return replace(
        answer,
        objective=model.getSolObjVal(best),
        names=[column.name for column in columns],
        values=[best[column] for column in columns],
        solved_in_presolve=status == "optimal" and model.getNNodes() == 0,
    )


def _with_certificate(answer: Answer, model: Any) -> Answer:
    """SCIP offers no proof of infeasibility. It turns a row of one term into a bound, which has no dual."""
    if answer.status == "unbounded" and model.hasPrimalRay():
        columns = model.getVars()
        return replace(
            answer, names=[each.name for each in columns], ray=list(map(model.getPrimalRayVal, columns))
        )
    if answer.status != "optimal" or any(model.getParam(name) != value for name, value in _FOR_DUALS.items()):
        return answer
    rows = model.getConss(transformed=False)
    if not model.getNLPIterations() or any(model.getConsNVars(row) == 1 for row in rows):
        return answer
    return replace(answer, duals=list(map(model.getDualSolVal, rows)))


def _configured(options: Options) -> Any:
    import pyscipopt

    model = pyscipopt.Model()
    refuse_time_limit(options, "limits/time")
    if "constraints/countsols/active" in options:  # It counts the points, and then rejects each one.
        raise obligations.changes_the_problem("constraints/countsols/active")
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


def snippet(task: Task) -> Snippet:
    settings = snippets.settings(task, "lp/threads", "limits/time")
    lines = [
        "import pyscipopt",
        "model = pyscipopt.Model()",
        *(f"model.setParam({name!r}, {value!r})" for name, value in settings),
        f"model.readProblem({task.model.name!r})",
        "model.optimize()",
        "best = model.getBestSol() if model.getNSols() else None",
        "print(model.getStatus(), best and model.getSolObjVal(best))",
        *["print('bound', model.getDualbound())"] * task.has_integers,
    ]
    point = ["print(best and {column.name: best[column] for column in model.getVars()})"]
    if task.wants_certificates:
        point += [
            "if model.hasPrimalRay():",
            "    print('ray', {column.name: model.getPrimalRayVal(column) for column in model.getVars()})",
        ]
        if task.options.keys() >= _FOR_DUALS.keys():
            point += [
                "rows = model.getConss(False) if best else []",
                "print('duals', {row.name: model.getDualSolVal(row) for row in rows})",
            ]
    return snippets.python_snippet(lines, point)


PLUGIN = Plugin(
    version,
    solve,
    install="pip install pyscipopt",
    promise=promise,
    accuracy=accuracy,
    integers=True,
    reads_sense=True,
    switches=switches,
    snippet=snippet,
    caveats=_CAVEATS,
)
