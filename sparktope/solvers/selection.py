"""Turning the names that a user gives into solver configurations."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sparktope.errors import InputError, Place, nearest
from sparktope.machine import anonymous
from sparktope.solvers.config import SolverConfig, plugin_of
from sparktope.solvers.plugin import Option, Options
from sparktope.solvers.registry import plugin_names

RUN_AGAIN = "solve it again with 'sparktope-bench run'"


def choose_solvers(
    wanted: Sequence[str | SolverConfig], configured: Sequence[SolverConfig] = (), *, exact: bool = False
) -> list[SolverConfig]:
    """A name, in any letter case, means the suite's configuration if there is one, and else a plugin.

    With no names, all of the suite's solvers are taken; or with `exact`, glpsol alone.
    """
    chosen = [_find(each, configured) if isinstance(each, str) else each for each in wanted]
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


def unknown_plugins(configs: Sequence[SolverConfig]) -> Iterator[InputError]:
    for config in configs:
        if not config.command and (plugin := plugin_of(config)) not in (known := plugin_names()):
            yield InputError(f"there is no solver '{plugin}'", config.place, nearest(plugin, known))


def _find(name: str, configured: Sequence[SolverConfig]) -> SolverConfig:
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
