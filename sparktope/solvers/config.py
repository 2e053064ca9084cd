"""A configuration says how a solver is to be run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from pydantic import Field

from sparktope.errors import Place
from sparktope.solvers.plugin import Option, Promise
from sparktope.stored import Name

Tolerance = Annotated[float, Field(gt=0, lt=1)]


@dataclass(frozen=True)
class SolverConfig:
    """This is a plugin with its options, a command or a function, under the name that its results get."""

    name: Name
    plugin: str | None = None
    options: Mapping[str, Option] = field(default_factory=dict)
    command: tuple[str, ...] = ()
    formats: tuple[str, ...] = ()  # that the command reads, best first; none means any
    directory: Path | None = None  # that the command runs in
    place: Place | None = field(default=None, compare=False)  # in the suite, for errors
    accuracy: Tolerance | None = None  # to set the solver's own tolerances to
    promise: Tolerance | Promise | None = None  # A number replaces only the primal and dual tolerance.
    gap: Annotated[float, Field(ge=0, le=1)] | None = None  # It may end a MIP within this relative gap.
    switches: tuple[str, ...] = ()  # A hunt may put any of these in a command's {{switches}}.
    function: str = ""  # It is spelt MODULE:NAME, and found from `directory`.
    # This holds the function if it was given itself. It is never stored, since loading it runs code.
    pickled: Annotated[bytes, Field(exclude=True, max_length=0)] = field(default=b"", repr=False)


def plugin_of(config: SolverConfig) -> str:
    if config.command or config.function:
        return "command" if config.command else "function"
    return (config.plugin or config.name).lower()
