"""From a stored result back to the solver that gave it."""

from dataclasses import replace
from pathlib import Path

from sparktope.benchmarking.directory.named_solvers import known_solvers
from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.store import RESULTS
from sparktope.errors import InputError, Place
from sparktope.solvers.config import SolverConfig, plugin_of
from sparktope.solvers.selection import RUN_AGAIN, choose_solvers, trusted_options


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
