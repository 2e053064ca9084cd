"""This plugin runs COIN-OR's clp. Options are its parameters, and `method` names the action that solves."""

from collections.abc import Iterator
from dataclasses import replace

from sparktope.solvers.executables import find_program, printed_version
from sparktope.solvers.options import as_word, switches_of
from sparktope.solvers.plugin import (
    Answer,
    Clock,
    OptionError,
    Options,
    Plugin,
    Promise,
    Snippet,
    Switch,
    Task,
)
from sparktope.solvers.plugins import coin

_ACTIONS = {"auto": "-solve", "dual": "-dualSimplex", "primal": "-primalSimplex", "barrier": "-barrier"}
_SLOPPY_GAP = 1e-4  # The barrier method may accept a point that leaves so large a gap.


def version() -> str:
    return printed_version(["clp", "-quit"], r"[Vv]ersion:? ([^\s,]+)")


def promise(options: Options) -> Promise:
    parameters, action = _parameters_and_action(options)
    lp, (crossover,) = coin.lp_promise("clp", parameters), coin.settings("clp", parameters, "crossover")
    if action == "-barrier" and crossover == "off":
        relative = max(lp.primal, min(100 * lp.primal, 1e-5))
        return replace(lp, gap=_SLOPPY_GAP, relative_primal=relative, relative_gap=_SLOPPY_GAP)
    return lp


def solve(task: Task, clock: Clock) -> Answer:
    return coin.solve("Clp", find_program("clp"), *_parameters_and_action(task.options), task, clock)


def _parameters_and_action(options: Options) -> tuple[Options, str]:
    parameters = dict(options)
    method = as_word(parameters.pop("method", "auto"))
    if method not in _ACTIONS:
        raise OptionError(f"Clp's method is one of {', '.join(_ACTIONS)}, not '{method}'")
    return parameters, _ACTIONS[method]


def switches() -> list[Switch]:
    return [
        *switches_of("method", {"method": ("primal", "dual", "barrier")}),
        *coin.taken_switches("clp", list(simplex_switches())),
    ]


def simplex_switches() -> Iterator[Switch]:
    """List the switches of Clp's simplex method, which CBC has too."""
    yield Switch("presolve", "off", "presolve")
    yield Switch("passPresolve", 1, "presolve", "one pass of presolve")
    yield Switch("substitution", 0, "presolve", "no substitution of implied free columns")
    yield from switches_of("scaling", {"scaling": ("off", "equilibrium", "geometric")})
    methods = {
        "dualPivot": ("dantzig", "steepest"),
        "primalPivot": ("dantzig", "exact", "steepest"),
        "crash": ("on",),
        "perturbation": ("off",),
        "sparseFactor": ("off",),
    }
    yield from switches_of("method", methods)
    yield from switches_of("seed", {"randomSeed": (1, 2)})  # With 0 it would use the time of day.


def snippet(task: Task) -> Snippet:
    return coin.snippet(["clp"], *_parameters_and_action(task.options), task)


PLUGIN = Plugin(
    version,
    solve,
    install="apt-get install coinor-clp",
    promise=promise,
    accuracy=coin.accuracy,
    switches=switches,
    snippet=snippet,
    caveats=coin.CAVEATS,
)
