"""The solvers that runs have added to a directory, so that later commands know them by name.

They may be commands, so like the settings they are never packed or fetched.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sparktope.benchmarking.directory.settings import read_settings
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.registry import plugin_names
from sparktope.stored import read_stored, write_stored

FORMAT = 1
NAMED_SOLVERS = "named-solvers.json"


@dataclass(frozen=True)
class _Named:
    solvers: tuple[SolverConfig, ...]


def known_solvers(directory: Path) -> list[SolverConfig]:
    """The suite's solvers, then those that were named since."""
    return [*read_settings(directory).solvers, *named_solvers(directory)]


def remember_solvers(directory: Path, configs: Sequence[SolverConfig]) -> None:
    """A plugin's name, or that of one of the suite's solvers, keeps its meaning."""
    taken = {*plugin_names(), *(config.name.lower() for config in read_settings(directory).solvers)}
    old = {config.name.lower(): config for config in named_solvers(directory)}
    new = old | {config.name.lower(): config for config in configs if config.name.lower() not in taken}
    if new != old:
        write_stored(directory / NAMED_SOLVERS, _Named(tuple(new.values())), FORMAT)


def named_solvers(directory: Path) -> tuple[SolverConfig, ...]:
    path, remedy = directory / NAMED_SOLVERS, "move this file away, and name the solvers again"
    return read_stored(path, _Named, FORMAT, remedy).solvers if path.exists() else ()
