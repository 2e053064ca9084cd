"""This plugin runs COIN-OR's cbc, a release or a development build. Options are cbc's parameters."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from sparktope.solvers.executables import find_program, printed_version
from sparktope.solvers.options import switches_of
from sparktope.solvers.plugin import Answer, Caveat, Clock, Options, Plugin, Promise, Switch, Task
from sparktope.solvers.plugins import coin
from sparktope.solvers.plugins.clp import simplex_switches

_TOLERANCES = ("integerTolerance", "allowableGap", "increment", "ratioGap")
_CUTS = "gomory probing knapsack clique mixedIntegerRounding flowCover twoMir zeroHalf"
_MORE_CUTS = "GMI liftAndProject reduceAndSplit residualCapacity"  # Some versions leave these off.
_HEURISTICS = "feasibilityPump greedyHeuristic roundingHeuristic DivingCoefficient Rins"
_MORE_HEURISTICS = "Rens Dins combineSolutions DivingFractional DivingGuided DivingVectorLength"
_CAVEATS = (
    *coin.CAVEATS,
    Caveat(
        "CBC warned of a possible tolerance issue after its preprocessing, and suggested a solve without it.",
        log="possible tolerance issue",
    ),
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
        caveats=_CAVEATS,
        snippet=lambda task: coin.snippet(command.split(), task.options, "-solve", task),
    )


def version_of(program: str) -> str:
    return printed_version([program, "-quit"], r"(?m)^(?:Version:|CBC) (devel \(.*?\)|\S+)")


def _promise(program: Callable[[], str], options: Options) -> Promise:
    """CBC seeks only points better by `increment`. Its `ratioGap` is of the larger of cost and bound."""
    integrality, gap, increment, ratio = map(float, coin.settings(program(), options, *_TOLERANCES))
    return replace(
        coin.lp_promise(program(), options),
        integrality=integrality,
        integer_gap=gap + max(increment, 0),
        relative_integer_gap=ratio / max(1 - ratio, 1e-9),
    )


def _solve(program: Callable[[], str], task: Task, clock: Clock) -> Answer:
    return coin.solve("CBC", program(), task.options, "-solve", task, clock)


def _switches(program: Callable[[], str]) -> list[Switch]:
    is_release = version_of(program()).startswith("2.")
    candidates = [*simplex_switches(), *_integer_switches(), *(() if is_release else _development_switches())]
    return coin.taken_switches(program(), candidates)


def _integer_switches() -> Iterator[Switch]:
    off = ("off",)
    yield from switches_of("presolve", {"preprocess": ("off", "on", "equal")}, "mip")
    cuts = {f"{name}Cuts": ("off", "forceOn") for name in _CUTS.split()}
    cuts |= {f"{name}Cuts": ("off", "on") for name in _MORE_CUTS.split()}
    yield from switches_of("cuts", {"cutsOnOff": ("off", "root"), **cuts}, "mip")
    heuristics = dict.fromkeys(["heuristicsOnOff", *_HEURISTICS.split()], off)
    yield from switches_of("heuristics", heuristics | dict.fromkeys(_MORE_HEURISTICS.split(), ("on",)), "mip")
    yield from switches_of("method", {"nodeStrategy": ("depth",), "strongBranching": (0,)}, "mip")
    yield from switches_of("seed", {"randomCbcSeed": (1, 2)}, "mip")


def _development_switches() -> Iterator[Switch]:
    """The releases of the 2.10 series have none of these."""
    off = ("off",)
    yield from switches_of("presolve", dict.fromkeys(("boundPropLevel", "singletonBounds"), off))
    reductions = "coefStrengthening rowReductions clqstrengthen cgraph nodeBoundProp"
    yield from switches_of("presolve", dict.fromkeys(reductions.split(), off), "mip")
    yield from switches_of(
        "cuts", dict.fromkeys(("oddwheelCuts", "impliedCliqueCuts"), ("off", "forceOn")), "mip"
    )
    yield Switch("feasibilityJump", "off", "heuristics", only="mip")


PLUGIN = plugin_for(
    partial(find_program, "cbc"), partial(version_of, "cbc"), "apt-get install coinor-cbc", "cbc"
)
