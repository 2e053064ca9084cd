"""Turning the names that a user gives into solver configurations."""

import pickle
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from importlib.machinery import PathFinder
from pathlib import Path

from sparktope.errors import InputError, Place, nearest
from sparktope.machine import anonymous
from sparktope.solvers.config import SolverConfig, plugin_of
from sparktope.solvers.plugin import Option, Options
from sparktope.solvers.plugins.function import SolverFunction
from sparktope.solvers.registry import plugin_names

RUN_AGAIN = "solve it again with 'sparktope-bench run'"
_SPELLING = re.compile(r"(?P<module>.+\.py|\w+(\.\w+)*):(?P<name>\w+(\.\w+)*)")


def choose_solvers(
    wanted: Sequence[str | SolverConfig | SolverFunction],
    configured: Sequence[SolverConfig] = (),
    *,
    exact: bool = False,
) -> list[SolverConfig]:
    """A name, in any letter case, means the suite's configuration if there is one, and else a plugin.

    With no names, all of the suite's solvers are taken; or with `exact`, glpsol alone.
    """
    chosen = [each if isinstance(each, SolverConfig) else _find(each, configured) for each in wanted]
    chosen = _named_apart(chosen)
    if exact:
        chosen = chosen or [_find("glpsol", configured)]
        if not any(plugin_of(config) == "glpsol" for config in chosen):
            raise InputError(
                "only glpsol has exact arithmetic", hint="with --exact, name glpsol or no solver"
            )
        chosen = [_exact(config) for config in chosen]
    for error in unknown_plugins(chosen or configured):
        raise error
    return list({config.name: config for config in chosen or configured}.values())


def _named_apart(configs: Sequence[SolverConfig]) -> list[SolverConfig]:
    """Two lambdas of one module, or two partial forms of one function, would get the same name."""
    named = []
    for config in configs:
        alike = [(each.function, each.pickled) for each in configs if each.name == config.name]
        earlier = list(dict.fromkeys(alike)).index((config.function, config.pickled))
        named.append(replace(config, name=f"{config.name}-{earlier + 1}") if earlier else config)
    return named


def unknown_plugins(configs: Sequence[SolverConfig]) -> Iterator[InputError]:
    for config in configs:
        is_plugin = not config.command and not config.function
        if is_plugin and (plugin := plugin_of(config)) not in (known := plugin_names()):
            yield InputError(f"there is no solver '{plugin}'", config.place, nearest(plugin, known))


def _find(name: str | SolverFunction, configured: Sequence[SolverConfig]) -> SolverConfig:
    if callable(name):
        return function_config(name)
    if not isinstance(name, str):
        raise InputError(f"a solver cannot be a {type(name).__name__}", hint="give a name or a function")
    for config in configured:
        if config.name.lower() == name.lower():
            return config
    if name.lower() in plugin_names():
        return SolverConfig(name=name.lower(), plugin=name.lower())
    known = dict.fromkeys([*(config.name for config in configured), *plugin_names()])
    raise InputError(f"there is no solver '{name}'", hint=nearest(name, list(known)))


def _exact(config: SolverConfig) -> SolverConfig:
    """It gets a name of its own, so that its results stand beside the floating-point ones."""
    if plugin_of(config) != "glpsol" or config.options.get("exact"):
        return config
    return replace(
        config, name=f"{config.name}-exact", plugin="glpsol", options={**config.options, "exact": True}
    )


def trusted_options(configured: Options, stored: Mapping[str, object], place: Place) -> Options:
    """A stored path has lost its folders, or else someone chose them; only our own is used."""
    options: dict[str, Option] = {}
    for name, value in stored.items():
        if isinstance(ours := configured.get(name), str) and anonymous(ours) == value:
            options[name] = ours
        elif isinstance(value, int | float) or (isinstance(value, str) and not re.search(r"[/\\~]", value)):
            options[name] = value
        else:
            message = f"the option '{name}' of this result is not a number or a plain word"
            raise InputError(message, place, f"{RUN_AGAIN}, giving --option and --name")
    return options


def function_config(function: str | SolverFunction, directory: Path | None = None) -> SolverConfig:
    """Configure the function itself, or one that is spelt MODULE:NAME or FILE.py:NAME."""
    pickled = b""
    if callable(function):
        inner = function.func if isinstance(function, partial) else function
        module, name = inner.__module__, getattr(inner, "__qualname__", type(inner).__name__)
        pickled, function = _pickled(function, module), f"{module}:{name}"
    elif not _SPELLING.fullmatch(function):
        raise InputError(f"'{function}' does not name a function", hint="write MODULE:NAME, as in mine:solve")
    module, _, name = function.rpartition(":")
    parts = (re.split(r"[./]", module.removesuffix(".py"))[-1], name.rpartition(".")[2])
    short = ".".join(filter(None, (re.sub(r"[^A-Za-z0-9_]", "", part).strip("_")[:60] for part in parts)))
    short = short if short and short.lower() not in plugin_names() else f"{short}_function"
    return SolverConfig(
        short, "function", directory=directory or Path.cwd(), function=function, pickled=pickled
    )


def _pickled(function: SolverFunction, module_name: str) -> bytes:
    """The solver's process imports the function's module if it can. pytest loads some that it cannot."""
    import cloudpickle

    module, top = sys.modules.get(module_name), module_name.partition(".")[0]
    found, loaded = PathFinder.find_spec(top), getattr(sys.modules.get(top), "__spec__", None)
    by_value = module and not (found and loaded and found.origin == loaded.origin)
    by_value = by_value and module_name not in cloudpickle.list_registry_pickle_by_value()
    try:
        with ExitStack() as stack:
            if by_value:
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
            return bytes(cloudpickle.dumps(function))
    except (pickle.PicklingError, TypeError, ValueError, RuntimeError) as error:
        hint = "it runs in a process of its own, so create such objects inside the function"
        raise InputError(f"the function cannot be sent to another process: {error}", hint=hint) from error
