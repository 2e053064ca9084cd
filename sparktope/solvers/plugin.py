"""What a solver plugin is: how to start a solver and how to read its result, and nothing else.

A plugin's functions run in a process of their own. The supervisor owns that process and its limits.
"""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

FORMATS = ("mps.gz", "mps", "lp.gz", "lp")

Option = bool | int | float | str
Status = Literal["optimal", "infeasible", "unbounded", "timeout", "memout"]


class SolverError(Exception):
    """The solver failed, or ended in a way that claims nothing about the LP."""


class UnavailableError(SolverError):
    """The solver is not installed, or the LP is beyond its licence or capacity."""


class OptionError(SolverError):
    """The solver does not accept one of the options."""


@dataclass(frozen=True)
class Size:
    """Without the objective. `None` stands for a count that the solver does not give."""

    rows: int | None = None
    columns: int | None = None
    nonzeros: int | None = None


@dataclass(frozen=True)
class Task:
    model: Path
    size: Size  # as the manifest has it
    time_limit: float  # seconds, for reading and solving together
    scratch: Path  # an empty directory, removed afterwards
    options: Mapping[str, Option] = field(default_factory=dict)

    @property
    def is_mps(self) -> bool:
        return self.model.name.removesuffix(".gz").endswith(".mps")


@dataclass(frozen=True)
class Answer:
    """With `optimal` comes the vector: `names` and `values` (any other is 0), or a solution `file`."""

    status: Status
    objective: float | None = None
    names: Sequence[str] = ()
    values: Sequence[float] = ()
    file: Path | None = None
    iterations: int | None = None
    solved_in_presolve: bool | None = None


class Clock:
    """A plugin calls `read` when the solver has read the model, and `stop` when it has solved it."""

    def __init__(
        self, task: Task, on_stop: Callable[["Clock"], None], on_read: Callable[["Clock"], None]
    ) -> None:
        self._task = task
        self._on_stop = on_stop
        self._on_read = on_read
        self._start = time.monotonic()
        self.read_seconds: float | None = None
        self.seconds: float | None = None

    @property
    def remaining(self) -> float:
        """The seconds left, to give to the solver as its own limit. Never 0, which some take for no limit."""
        return max(1e-3, self._task.time_limit - (time.monotonic() - self._start))

    @property
    def ran_out(self) -> bool:
        """Whether a solver that stopped without an answer did so for time. Some stop a little early."""
        return self.seconds is not None and self.seconds >= 0.95 * self._task.time_limit - 0.05

    def read(self, size: Size) -> None:
        self.read_seconds = time.monotonic() - self._start
        self._on_read(self)
        self.check(size)

    def check(self, size: Size) -> None:
        """Refuse a solve of anything but the whole LP: several solvers read part of a file without a word."""
        for what, found in vars(size).items():
            listed = getattr(self._task.size, what)
            if None not in (found, listed) and found != listed:
                raise SolverError(f"the solver read {found} {what}, but the manifest lists {listed}")

    def stop(self) -> None:
        """What follows, such as copying the vector out, is not charged to the solver."""
        if self.seconds is None:
            self.seconds = time.monotonic() - self._start
            self._on_stop(self)


@dataclass(frozen=True)
class Plugin:
    """`version` is called first and off the clock, so it is the place to import the solver's library."""

    version: Callable[[], str]
    solve: Callable[[Task, Clock], Answer]
    formats: tuple[str, ...] = FORMATS  # that the solver reads, best first
    install: str = ""  # how to get the solver
    restricted: bool = False  # whether its licence may forbid publishing results
