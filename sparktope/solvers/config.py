"""A configuration says how a solver is to be run. A command has placeholders, written `{{name}}`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from pydantic import Field

from sparktope.errors import Place
from sparktope.solvers.plugin import Option
from sparktope.stored import Name

PLACEHOLDERS = ("model", "solution", "time_limit", "accuracy")
# It takes any name, so that a mistyped one can be refused.
PLACEHOLDER = re.compile(r"\{\{\s*([^{}]*?)\s*\}\}")


def placeholders_in(words: Iterable[str]) -> list[str]:
    return PLACEHOLDER.findall(" ".join(words))


def filled(words: Iterable[str], values: Mapping[str, object]) -> list[str]:
    """A name that has no value stays as it is, and so does one within a value."""
    return [PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), word) for word in words]


Tolerance = Annotated[float, Field(gt=0, lt=1)]


@dataclass(frozen=True)
class SolverConfig:
    """This is a plugin with its options, or else a command, under the name that its results get."""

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
