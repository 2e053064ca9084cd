"""COIN-OR's program cbc, a release or a development build. Its options are its parameters."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from sparktope.solvers.executables import find_program, printed, printed_version
from sparktope.solvers.options import switches_of
from sparktope.solvers.plugin import Answer, Clock, Options, Plugin, Promise, Switch, Task
from sparktope.solvers.plugins import coin
from sparktope.solvers.plugins.clp import simplex_switches

_TOLERANCES = (
    "primalTolerance",
    "dualTolerance",
    "integerTolerance",
    "allowableGap",
    "increment",
    "ratioGap",
)
_CUTS = "gomory probing knapsack clique mixedIntegerRounding flowCover twoMir zeroHalf oddwheel impliedClique"
_MORE_CUTS = "GMI liftAndProject reduceAndSplit residualCapacity"  # which some versions leave off
_HEURISTICS = "feasibilityPump feasibilityJump greedyHeuristic roundingHeuristic DivingCoefficient Rins"
_MORE_HEURISTICS = "Rens Dins combineSolutions DivingFractional DivingGuided DivingVectorLength"
_REDUCTIONS = (
    "coefStrengthening rowReductions singletonBounds clqstrengthen cgraph boundPropLevel nodeBoundProp"
)


def plugin_for(program: Callable[[], str], version: Callable[[], str], install: str, command: str) -> Plugin:
    """`program` finds the build, and `command` is what the reader of a bug report types to run it."""
    return Plugin(
        version,
        partial(_solve, program),
        install=install,
        promise=partial(_promise, program),
        accuracy=coin.accuracy,
        integers=True,
        switches=partial(_switches, program),
        snippet=lambda task: coin.snippet(command.split(), task.options, "-solve", task),
    )


def version_of(program: str) -> str:
    return printed_version([program, "-quit"], r"(?m)^(?:Version:|CBC) (devel \(.*?\)|\S+)")


def _promise(program: Callable[[], str], options: Options) -> Promise:
    """It seeks only points that are better by `increment`. The ratio is to the larger of cost and bound."""
    primal, dual, integrality, gap, increment, ratio = map(
        float, coin.settings(program(), options, *_TOLERANCES)
    )
    return Promise(
        primal,
        dual,
        integrality=integrality,
        integer_gap=gap + max(increment, 0),
        relative_integer_gap=ratio / max(1 - ratio, 1e-9),
    )


def _solve(program: Callable[[], str], task: Task, clock: Clock) -> Answer:
    return coin.solve("CBC", program(), task.options, "-solve", task, clock)


def _switches(program: Callable[[], str]) -> list[Switch]:
    listed = printed([program(), "-allCommands", "all", "-?"])
    known = set(re.sub(r"[()]", "", listed).lower().split())
    return [each for each in (*simplex_switches(), *_integer_switches()) if each.option.lower() in known]


def _integer_switches() -> Iterator[Switch]:
    off = ("off",)
    presolve = {"preprocess": ("off", "on", "equal"), **dict.fromkeys(_REDUCTIONS.split(), off)}
    yield from switches_of("presolve", presolve, "mip")
    cuts = {f"{name}Cuts": ("off", "forceOn") for name in _CUTS.split()}
    cuts |= {f"{name}Cuts": ("off", "on") for name in _MORE_CUTS.split()}
    yield from switches_of("cuts", {"cutsOnOff": ("off", "root"), **cuts}, "mip")
    heuristics = dict.fromkeys(["heuristicsOnOff", *_HEURISTICS.split()], off)
    yield from switches_of("heuristics", heuristics | dict.fromkeys(_MORE_HEURISTICS.split(), ("on",)), "mip")
    yield from switches_of("method", {"nodeStrategy": ("depth",), "strongBranching": (0,)}, "mip")
    yield from switches_of("seed", {"randomCbcSeed": (1, 2)}, "mip")


PLUGIN = plugin_for(
    partial(find_program, "cbc"), partial(version_of, "cbc"), "apt-get install coinor-cbc", "cbc"
)
