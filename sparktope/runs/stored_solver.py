"""From a stored result back to the solver that gave it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from sparktope.directory.named_solvers import known_solvers
from sparktope.errors import InputError, Place
from sparktope.runs.machine import anonymous
from sparktope.runs.record import Record
from sparktope.runs.store import RESULTS
from sparktope.solvers.config import SolverConfig, plugin_of
from sparktope.solvers.plugin import Option, Options
from sparktope.solvers.selection import choose_solvers

RUN_AGAIN = "solve it again with 'sparktope-bench run'"


def config_of(directory: Path, record: Record) -> SolverConfig:
    """Results may come from anyone, so a command is taken only from what was set up in this directory."""
    known = {config.name.lower(): config for config in known_solvers(directory)}
    config = known.get(record.solver.lower())
    if config is None or plugin_of(config) != record.plugin:
        if record.plugin == "command":
            raise InputError(
                f"this directory knows no command '{record.solver}', and none is ever taken from a result",
                Place(str(directory)),
                f"{RUN_AGAIN}, giving --command and --name",
            )
        [config] = choose_solvers([SolverConfig(record.solver, record.plugin)])
    options = trusted_options(config.options, record.options, Place(str(directory / RESULTS)))
    return replace(config, options=options, accuracy=record.accuracy)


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
