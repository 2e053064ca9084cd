"""The one solver that a command is about, which must be there for the command to begin."""

import logging
from dataclasses import replace

from sparktope.errors import InputError
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Options
from sparktope.solvers.probe import Solver, probe
from sparktope.solvers.selection import choose_solvers
from sparktope.solvers.system import require_posix

_log = logging.getLogger(__name__)


def usable_solver(solver: str | SolverConfig, options: Options | None = None) -> Solver:
    """A plugin by its name, or a configuration, with `options` on top of its own."""
    require_posix()
    [config] = choose_solvers([solver])
    if options and config.command:
        raise InputError("a command takes no options", hint="put them among the command's arguments")
    found = probe(replace(config, options={**config.options, **(options or {})}))
    if found.missing:
        hint = (
            "check the command" if config.command else "'sparktope-bench solvers' lists those that are here"
        )
        raise InputError(f"{config.name} is unavailable: {found.missing}", hint=hint)
    if found.description.restricted:
        _log.warning("the licence of %s may forbid publishing its results", config.name)
    return found
