"""What passes between the supervisor and the processes that it starts."""

from array import array
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from sparktope.errors import InputError
from sparktope.solvers.plugin import Caveat, Options, Promise, Snippet, Status, Switch, Task

News = dict[str, Any]  # It has some fields of an `Outcome`.
Parcel = bytes | Path  # It holds some bytes, or names the file that does.
MOST_BYTES_SENT = 2**14


@dataclass(frozen=True)
class Command:
    """This is a user's own program. `{{model}}` and the like are still to be filled in."""

    arguments: tuple[str, ...]
    directory: Path  # to run in
    formats: tuple[str, ...] = ()
    switches: tuple[str, ...] = ()


@dataclass(frozen=True)
class Function:
    """This is a user's Python function. It is unpickled, or else imported by its name."""

    name: str
    directory: Path
    pickled: bytes = b""


@dataclass(frozen=True)
class Job:
    solver: str | Command | Function  # A plugin goes by its name.
    task: Task
    memory_limit: int | None = None
    describe_only: bool = False
    accuracy: float | None = None
    promise: float | Promise | None = None  # This and the gap are what the user states.
    gap: float | None = None
    version: str = ""  # if it is known already, the plugin is not asked
    temporary: Path | None = None  # a folder around the scratch one, to remove if the run is killed


@dataclass(frozen=True)
class Description:
    version: str = ""
    formats: tuple[str, ...] = ()
    install: str = ""
    restricted: bool = False
    promise: Promise = field(default_factory=Promise)  # under the options in force
    accuracy: float | None = None  # None unless the solver took it
    integers: bool = False
    reads_sense: bool = False
    # The rest is filled in only for a job that is to describe.
    switches: tuple[Switch, ...] = ()
    lacking_switches: str = ""  # The plugin lists these, but the installed build does not take them.
    caveats: tuple[Caveat, ...] = ()
    options: Options = field(default_factory=dict)  # These are in force, with those for the accuracy.
    snippet: Snippet | None = None


@dataclass(frozen=True)
class Outcome:
    """This is all that is known of a job. The monitor gathers it from the worker's news."""

    ending: Status | Literal["described"] | None = None
    message: str = ""
    description: Description = field(default_factory=Description)
    started: bool = False  # the clock
    read_seconds: float | None = None
    seconds: float | None = None
    peak_memory: int = 0
    overran: bool = False  # it had all its time, and was killed since it did not stop
    objective: float | None = None
    iterations: int | None = None
    solved_in_presolve: bool | None = None
    objective_slack: float = 0  # how far `objective` may be off because it was printed with few digits
    bound_slack: float = 0  # the same for `bound`
    values: Parcel | None = None  # The point is in native doubles, unless it is in `file`.
    names: Parcel | None = None  # They are one to a line. Without them, the values are in the model's order.
    file: Path | None = None  # a solution file, which may state an ending of its own
    bound: float | None = None
    nodes: int | None = None
    duals: tuple[float, ...] | None = None
    ray: tuple[float, ...] | None = None
    row_names: tuple[str, ...] = ()  # They name the duals, or the ray of an infeasible model.
    ray_names: tuple[str, ...] = ()  # They name the columns of a direction.

    @property
    def has_vector(self) -> bool:
        return self.values is not None or self.file is not None


def packed(content: "bytes | array[float]", spare: Path) -> Parcel:
    """Return short content as it is. Write long content to the spare file, and return that file's path.

    Each process that passes an outcome on makes copies of it, which a large point could not afford.
    """
    if memoryview(content).nbytes <= MOST_BYTES_SENT:
        return bytes(content)
    spare.write_bytes(content)
    return spare


def unpacked(parcel: Parcel) -> bytes:
    return parcel.read_bytes() if isinstance(parcel, Path) else parcel


def stated_promise(own: Promise, promise: float | Promise | None, gap: float | None = None) -> Promise:
    """Put what a user states in a solver's own promise. Its norm, and whatever is not stated, stay."""
    require_promise(promise, gap)
    if isinstance(promise, Promise):
        own = promise
    elif promise is not None:
        own = replace(own, primal=promise, dual=promise, relative_primal=own.relative_primal and promise)
    return own if gap is None else replace(own, relative_integer_gap=gap)


def require_promise(promise: float | Promise | None, gap: float | None = None) -> None:
    if isinstance(promise, int | float):
        require_tolerance("promise", promise)
    elif not isinstance(promise, Promise | None):
        raise InputError(f"the promise cannot be {promise!r}", hint="give a float such as 1e-6, or a Promise")
    if gap is not None and not 0 <= gap <= 1:
        raise InputError(f"the gap cannot be {gap:g}", hint="give a share from 0 to 1, like 1e-4")


def require_tolerance(what: str, number: float | None) -> None:
    if number is not None and not 0 < number < 1:
        hint = "give a number above 0 and below 1, such as 1e-6"
        raise InputError(f"the {what} cannot be {number}", hint=hint)
