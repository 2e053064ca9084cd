"""How a solver is to be run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from pydantic import Field

from sparktope.errors import Place
from sparktope.solvers.plugin import Option
from sparktope.stored import Name

Tolerance = Annotated[float, Field(gt=0, lt=1)]


@dataclass(frozen=True)
class SolverConfig:
    """A plugin with its options, or else a command, under the name that its results get."""

    name: Name
    plugin: str | None = None
    options: Mapping[str, Option] = field(default_factory=dict)
    command: tuple[str, ...] = ()
    formats: tuple[str, ...] = ()  # that the command reads, best first; none means any
    directory: Path | None = None  # that the command runs in
    place: Place | None = field(default=None, compare=False)  # in the suite, for errors
    accuracy: Tolerance | None = None  # to set the solver's own tolerances to
    promise: Tolerance | None = None  # its primal and dual tolerance, in place of what its plugin says


def plugin_of(config: SolverConfig) -> str:
    return "command" if config.command else (config.plugin or config.name).lower()
