"""What a solver plugin is: how to start a solver and how to read its result, and nothing else.

A plugin's functions run in a process of their own, which may do many solves. The supervisor owns that
process and its limits.
"""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from sparktope.models.status import Status as Status

if TYPE_CHECKING:
    from sparktope.models.model import Model

FORMATS = ("mps.gz", "mps", "lp.gz", "lp")
ARRAYS = "arrays"  # the format of a plugin that wants its LP in memory

Option = bool | int | float | str
Options = Mapping[str, Option]


class SolverError(Exception):
    """The solver failed, or ended in a way that claims nothing about the LP."""


class UnavailableError(SolverError):
    """The solver is not installed, or the LP is beyond its licence or capacity."""


class OptionError(SolverError):
    """The solver does not accept one of the options."""


class CrashError(SolverError):
    """The solver died of a fault of its own, such as a segmentation fault or a failed assertion."""


@dataclass(frozen=True)
class Promise:
    """What a solver means by "optimal". The defaults stand for a solver that does not say.

    The rows and bounds are violated, in `norm`, by at most `primal + relative_primal * scale`, where `scale`
    is that norm of the right-hand sides and upper bounds; with the norm "row", it is each row's own size.
    No reduced cost is wrong by more than `dual`.
    The primal and dual costs differ by at most `gap`, plus `relative_gap` times the sum of their sizes.

    With integers, each is within `integrality` of a whole number, and the search may end when its point is
    within `integer_gap`, plus `relative_integer_gap` times the cost's size, of the best.
    """

    primal: float = 1e-6
    dual: float = 1e-6
    gap: float = 0
    relative_primal: float = 0
    relative_gap: float = 0
    norm: Literal["max", "l2", "row"] = "max"
    integrality: float = 1e-5
    integer_gap: float = 1e-6
    relative_integer_gap: float = 1e-4


EXACT = Promise(primal=1e-15, dual=1e-15)  # rational arithmetic, rounded to 15 digits on its way to us


SwitchKind = Literal["presolve", "method", "scaling", "cuts", "heuristics", "restarts", "seed"]


@dataclass(frozen=True)
class Switch:
    """A switch changes how a solver works, but not what it owes. So it is never a limit or a tolerance."""

    option: str
    value: Option
    kind: SwitchKind
    note: str = ""  # what it does, if the option does not say: "no doubleton equations"
    only: Literal["lp", "mip"] | None = None  # the models that it bears on, if not all


@dataclass(frozen=True)
class Caveat:
    """Behaviour that a solver documents or warns of. A bug report begins with it if every condition holds."""

    text: str  # One or two whole sentences say what the solver does by design.
    log: str = ""  # The condition is that this regular expression is found in the log.
    cure: Switch | None = None  # The condition is that this setting makes the answer right.
    violation: float | None = None  # The condition is that the point is infeasible, by at most so much.


@dataclass(frozen=True)
class Snippet:
    """Lines for a bug report, which solve a task as the plugin does and print the result."""

    language: Literal["python", "sh"]
    code: str
    point: str = ""  # These further lines print the point, and any duals or ray that the task wants.


@dataclass(frozen=True)
class Size:
    """The counts leave the objective out. `None` stands for a count that the solver does not give."""

    rows: int | None = None
    columns: int | None = None
    nonzeros: int | None = None


@dataclass(frozen=True)
class Task:
    model: Path
    size: Size  # as the manifest has it
    time_limit: float  # seconds, for reading and solving together
    scratch: Path  # an empty directory, removed afterwards
    options: Options = field(default_factory=dict)  # those for the accuracy first, then the user's
    arrays: "Model | None" = None  # what `model` holds, if the plugin's format is "arrays"
    has_integers: bool = False
    wants_certificates: bool = False  # Duals and rays will be checked, so they are worth fetching.

    @property
    def is_mps(self) -> bool:
        return self.model.name.removesuffix(".gz").endswith(".mps")


@dataclass(frozen=True)
class Answer:
    """A point comes with `optimal`, and may come with `gave-up`, `stopped` or `timeout`.

    It is `names` and `values` (any other is 0), or `values` alone in the model's order, or a solution `file`.

    A dual is the rate at which the optimum changes with its row's side, for either sense. With `infeasible`,
    a `ray` has a multiplier for each row: a positive one uses the row's lower side, and a negative one the
    upper. With `unbounded`, it is a direction, ordered like the point. No feasible point is better than
    `bound`. Duals and multipliers are in the order of the rows, unless `row_names` names them.
    """

    status: Status
    objective: float | None = None
    names: Sequence[str] = ()
    values: Sequence[float] = ()
    file: Path | None = None
    iterations: int | None = None
    solved_in_presolve: bool | None = None
    message: str = ""  # what happened, for `gave-up` and `stopped`
    objective_slack: float = 0  # Printing with few digits may have changed `objective` so much.
    duals: Sequence[float] | None = None
    ray: Sequence[float] | None = None
    bound: float | None = None
    row_names: Sequence[str] = ()
    nodes: int | None = None  # The size of the branch-and-bound tree.
    bound_slack: float = 0  # Printing with few digits may have changed `bound` so much.


def ending_message(solver: str, status: Status, own_words: str) -> str:
    """Write the `message` of an answer, if its status needs one."""
    what = {"gave-up": "could not get an accurate answer", "stopped": "stopped at a limit of its own"}
    return f"{solver} {what[status]}: it ended with {own_words}" if status in what else ""


class Clock:
    """A plugin calls `read` when the solver has read the model, and `stop` when it has solved it."""

    def __init__(
        self,
        task: Task,
        on_stop: Callable[["Clock"], None],
        on_read: Callable[["Clock"], None],
        on_running: Callable[[bool], None] = lambda running: None,
    ) -> None:
        self._task = task
        self._on_stop = on_stop
        self._on_read = on_read
        self._on_running = on_running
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

    @contextmanager
    def preparing(self) -> Iterator[None]:
        """Keep our own work, such as converting arrays, off the clock. Time starts after the block."""
        self._on_running(False)
        yield
        self._on_running(True)
        self._start = time.monotonic()

    def read(self, size: Size) -> None:
        self.read_seconds = time.monotonic() - self._start
        self._on_read(self)
        self.check(size)

    def check(self, size: Size) -> None:
        """Refuse a solve of anything but the whole LP: several solvers read part of a file without a word."""
        for what, found in vars(size).items():
            listed = getattr(self._task.size, what)
            if None not in (found, listed) and found != listed:
                raise SolverError(f"the solver read {found} {what}, but the model has {listed}")

    def stop(self) -> None:
        """What follows, such as copying the vector out, is not charged to the solver."""
        if self.seconds is None:
            self.seconds = time.monotonic() - self._start
            self._on_stop(self)


@dataclass(frozen=True)
class Plugin:
    """A plugin connects one solver. It needs only `version` and `solve`.

    `version` is called first and off the clock, so it is the place to import the solver's library.
    """

    version: Callable[[], str]
    solve: Callable[[Task, Clock], Answer]
    formats: tuple[str, ...] = FORMATS  # that the solver reads, best first
    install: str = ""  # how to get the solver
    restricted: bool = False  # whether its licence may forbid publishing results
    promise: Promise | Callable[[Options], Promise] = field(default_factory=Promise)  # under those options
    accuracy: Callable[[float], Options] | None = None  # the options that set its tolerances to that number
    integers: bool = False  # whether it takes integer columns
    reads_sense: bool = False  # whether it reads OBJSENSE and the objective's constant as Gurobi writes them
    switches: Callable[[], Sequence[Switch]] = tuple  # for a hunt to vary, and to try as cures
    snippet: Callable[[Task], Snippet] | None = None  # The task's model is then only a file's name.
    caveats: Sequence[Caveat] = ()
