"""The settings of SCIP that a hunt may vary, drawn from the parameters of the installed version."""

import re
from collections.abc import Iterator, Mapping

from sparktope.solvers.plugin import Option, Switch, SwitchKind

# The handlers that a linear constraint can become.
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
# A pattern of names, and the value that turns such a part off. Parts that are off already are left so.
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


def switches_among(defaults: Mapping[str, Option]) -> Iterator[Switch]:
    for pattern, value, kind in _PARTS:
        for name in filter(re.compile(pattern).fullmatch, defaults):
            if defaults[name] != value and not _IDLE.fullmatch(name):
                yield Switch(name, value, kind, only="mip" if _ONLY_WITH_INTEGERS.match(name) else None)
    yield from (switch for switch in _OTHERS if switch.option in defaults)
