"""A directory's settings say how to solve its instances, and which solvers later runs have named.

Both files may hold commands, so they are never packed or fetched.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field

from sparktope.benchmarking.directory.quantities import MAX_SECONDS
from sparktope.errors import InputError
from sparktope.files import read_text
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.registry import plugin_names
from sparktope.stored import read_stored, write_stored

FORMAT = 3  # 1 had no accuracy, promise or permutations, and 2 no gaps, switches or functions.
SETTINGS = "settings.json"
MAX_REPEATS = 1000

Tolerance = Annotated[float, Field(gt=0, lt=0.5)]
Repeats = Annotated[int, Field(ge=1, le=MAX_REPEATS)]


@dataclass(frozen=True)
class Limits:
    """These limit one solve, in wall-clock seconds and in bytes of memory."""

    time: Annotated[float, Field(gt=0, le=MAX_SECONDS)] = 3600
    memory: Annotated[int, Field(gt=0)] | None = None


@dataclass(frozen=True)
class Settings:
    solvers: tuple[SolverConfig, ...] = (SolverConfig("highs", "highs"),)
    limits: Limits = Limits()
    tolerance: Tolerance = 1e-6
    repeats: Repeats = 1
    accuracy: Annotated[float, Field(gt=0, lt=1)] | None = None  # for each solver that has none of its own
    permutations: Annotated[int, Field(ge=0, le=MAX_REPEATS)] = 0


def read_settings(directory: Path) -> Settings:
    """Return what `build` took from the suite, or the defaults for a fetched directory."""
    path = directory / SETTINGS
    remedy = "move this file away, and build the suite again or take the defaults"
    return read_stored(path, Settings, FORMAT, remedy) if path.exists() else Settings()


def write_settings(directory: Path, settings: Settings) -> None:
    write_stored(directory / SETTINGS, settings, FORMAT)


def are_our_settings(path: Path) -> bool:
    """Tell our `settings.json` from another program's file of that name."""
    try:
        return bool(
            json.loads(read_text(path)).keys() >= {"format", "solvers", "limits", "tolerance", "repeats"}
        )
    except (InputError, ValueError, AttributeError, RecursionError):
        return False


NAMED_FORMAT = 2  # 1 had no gaps, switches or functions.
NAMED_SOLVERS = "named-solvers.json"


@dataclass(frozen=True)
class _Named:
    solvers: tuple[SolverConfig, ...]


def known_solvers(directory: Path) -> list[SolverConfig]:
    """Return the suite's solvers, then those that were named since."""
    return [*read_settings(directory).solvers, *named_solvers(directory)]


def remember_solvers(directory: Path, configs: Sequence[SolverConfig]) -> None:
    """Store these solvers by name, except for those named like a plugin or one of the suite's."""
    taken = {*plugin_names(), *(config.name.lower() for config in read_settings(directory).solvers)}
    old = {config.name.lower(): config for config in named_solvers(directory)}
    new = old | {
        config.name.lower(): config
        for config in configs
        if config.name.lower() not in taken and not config.pickled
    }
    if new != old:
        write_stored(directory / NAMED_SOLVERS, _Named(tuple(new.values())), NAMED_FORMAT)


def named_solvers(directory: Path) -> tuple[SolverConfig, ...]:
    path, remedy = directory / NAMED_SOLVERS, "move this file away, and name the solvers again"
    return read_stored(path, _Named, NAMED_FORMAT, remedy).solvers if path.exists() else ()
