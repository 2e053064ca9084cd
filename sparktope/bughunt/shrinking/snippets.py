"""A few lines that run a solver on the small model as its plugin does, but without Sparktope."""

import math
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sparktope.bughunt.shrinking.library_calls import LIBRARIES, Call
from sparktope.machine import anonymous
from sparktope.solvers.config import SolverConfig, filled, plugin_of
from sparktope.solvers.plugin import Options
from sparktope.solvers.plugins import clp, coin, glpsol, qsopt_ex
from sparktope.solvers.registry import BUILT_IN, load_plugin

_ANSWER = "answer.sol"


class Snippet(NamedTuple):
    language: str
    code: str


def options_in_force(config: SolverConfig) -> Options:
    """Someone else's plugin is never imported here, so what it makes of an accuracy is not known."""
    built_in = plugin_of(config) in BUILT_IN
    translate = load_plugin(plugin_of(config)).accuracy if built_in else None
    options = {**(translate(config.accuracy) if translate and config.accuracy else {}), **config.options}
    return {name: anonymous(value) if isinstance(value, str) else value for name, value in options.items()}


def snippet_for(
    config: SolverConfig, model: str, seconds: float, show_point: bool, *, has_integers: bool = False
) -> Snippet | None:
    """It prints the ending and the objective value, and a MIP's bound. `None` for someone else's plugin."""
    plugin, call = plugin_of(config), Call(model, options_in_force(config), seconds, has_integers)
    if config.command:
        return _shell(_command(config, call))
    if plugin in _PROGRAMS:
        words, heading = _PROGRAMS[plugin](call)
        return _shell(words, None if show_point else heading)
    if plugin not in LIBRARIES:
        return None
    *lines, point = LIBRARIES[plugin](call)
    return Snippet("python", "\n".join([*lines, point] if show_point else lines))


def _shell(words: Sequence[str], lines: int | None = None) -> Snippet:
    return Snippet("sh", f"{shlex.join(words)}\n{f'head -n {lines}' if lines else 'cat'} {_ANSWER}")


def _command(config: SolverConfig, call: Call) -> list[str]:
    known = {
        "model": call.model,
        "solution": _ANSWER,
        "time_limit": f"{call.seconds:g}",
        "accuracy": config.accuracy,
    }
    words = (Path(word).name if Path(word).is_absolute() else anonymous(word) for word in config.command)
    return filled(words, known)


# Each of these gives a command, and the number of lines of its solution file that come before the point.


def _glpsol(call: Call) -> tuple[list[str], int]:
    return ["glpsol", *glpsol.arguments(call.model, call.options, call.seconds), "-w", _ANSWER], 8


def _clp(call: Call) -> tuple[list[str], int]:
    return _coin(["clp"], *clp.parameters_and_action(call.options), call)


def _cbc(call: Call) -> tuple[list[str], int]:
    return _coin(["cbc"], call.options, "-solve", call)


def _cbcbox(call: Call) -> tuple[list[str], int]:
    return _coin(["python", "-m", "cbcbox"], call.options, "-solve", call)


def _coin(program: list[str], parameters: Options, action: str, call: Call) -> tuple[list[str], int]:
    reading = coin.reading(call.model, parameters, call.seconds)
    # A crash may lie in either way of writing the answer, so the lines use both, as the plugin does.
    writing = ["-printingOptions", "all", "-solution", _ANSWER, "-saveSolution", "answer.bin"]
    return [*program, *reading, action, *writing], 1


def _qsopt_ex(call: Call) -> tuple[list[str], int]:
    flags = ["-R", str(math.ceil(call.seconds)), *qsopt_ex.flags(call.options)]
    return ["esolver", *flags, "-O", _ANSWER, *([] if ".mps" in call.model else ["-L"]), call.model], 3


_PROGRAMS = {"glpsol": _glpsol, "clp": _clp, "cbc": _cbc, "cbcbox": _cbcbox, "qsopt-ex": _qsopt_ex}
