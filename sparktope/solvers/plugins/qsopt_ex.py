"""This plugin runs esolver, QSopt_ex's exact solver. Options are its flags: `{d: 7}` is `-d 7`."""

import math
import re
import signal
from collections.abc import Iterator
from pathlib import Path

from sparktope.solvers.executables import find_program, follow, printed_version, require_success
from sparktope.solvers.options import as_type_of, set_by_the_run
from sparktope.solvers.plugin import (
    EXACT,
    Answer,
    Clock,
    OptionError,
    Options,
    Plugin,
    Size,
    Snippet,
    SolverError,
    Status,
    Switch,
    Task,
    ending_message,
)
from sparktope.solvers.plugins import snippets

_STATUSES: dict[str, Status] = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "UNBOUNDED": "unbounded",
    "UNDEFINED": "gave-up",
}
_MEMORY = 2**62  # Its own default is 4 GB, but only the run may set a limit.


def version() -> str:
    return printed_version(["esolver", "-v"], r"QSopt_ex (\S+)")


def switches() -> list[Switch]:
    return [Switch("S", True, "scaling", "no scaling"), Switch("d", 7, "method", "the dual simplex method")]


def solve(task: Task, clock: Clock) -> Answer:
    model = "linked.mps" if task.is_mps else "linked.lp"
    (task.scratch / model).symlink_to(task.model)  # A space in a path would hide the format from esolver.
    arguments = [find_program("esolver"), *_limits(task), *_flags(task.options), "-O", "solution", model]
    log = _Log(clock)
    exit_status = follow(arguments, task.scratch, log.take)
    clock.stop()
    if log.limit == "memout":
        return Answer("memout")
    # It catches SIGXCPU only if it could set every limit, and a hard `ulimit -c` is enough to prevent that.
    # A hard `ulimit -t` sends SIGKILL.
    out_of_time = log.limit or exit_status == -signal.SIGXCPU
    if clock.ran_out and (out_of_time or exit_status == -signal.SIGKILL):
        return Answer("timeout")
    if out_of_time:
        return Answer("stopped", message="QSopt_ex stopped before the time limit, at that of `ulimit -t`")
    if log.refused:
        raise OptionError("esolver does not accept the number of that option's pricing rule")
    require_success("esolver", exit_status)
    solution = task.scratch / "solution"
    ending = _stated_status(solution)
    if ending not in _STATUSES:
        raise SolverError("esolver ended without an answer")
    status = _STATUSES[ending]
    return Answer(
        status,
        file=solution if status == "optimal" else None,
        iterations=log.iterations,
        message=ending_message("QSopt_ex", status, f"the status {ending}"),
    )


def _limits(task: Task) -> list[str]:
    """These become esolver's resource limits, so they may not exceed ours. It counts whole CPU seconds."""
    import resource

    def within(wanted: int, *kinds: int) -> str:
        limits = (resource.getrlimit(kind)[0] for kind in kinds)
        return str(min([wanted, *(limit for limit in limits if limit != resource.RLIM_INFINITY)]))

    seconds = within(math.ceil(task.time_limit), resource.RLIMIT_CPU)
    return ["-R", seconds, "-m", within(_MEMORY, resource.RLIMIT_AS, resource.RLIMIT_DATA)]


def _flags(options: Options) -> Iterator[str]:
    for name, value in options.items():
        if name == "R":
            raise set_by_the_run(name)
        if name == "S":
            yield from ["-S"] if as_type_of(True, name, value) else []
        elif name in ("p", "d", "P"):
            yield from (f"-{name}", str(as_type_of(0, name, value)))
        else:
            raise OptionError(f"esolver's options are p, d, P and S, not '{name}'")


def _stated_status(solution: Path) -> str:
    if not solution.is_file():
        return ""
    with solution.open() as lines:
        return lines.readline().removeprefix("status = ").strip()


class _Log:
    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.limit: Status | None = None
        self.refused = False
        self.checked = False
        self.iterations = 0

    def take(self, line: str) -> None:
        if line.startswith("Time for SOLVER_READ"):
            self.clock.read(Size())
        elif line.startswith("Time for SOLVER:"):
            self.clock.stop()
        elif line.startswith("TIME_LIMIT_REACHED"):
            self.limit = "timeout"
        elif re.search(r"(?i)(not enough|out of|cannot allocate) memory", line):
            self.limit = "memout"
        elif "in mpq_QSset_param" in line:
            self.refused = True
        elif line.startswith("time = "):  # Each precision has a run and a line of its own.
            self.iterations += sum(map(int, re.findall(r"[pd]II? = (\d+)", line)))
        elif not self.checked and (
            size := re.match(r"Problem has (\d+) rows and (\d+) cols and (\d+) non", line)
        ):
            rows, columns, nonzeros = map(int, size.groups())
            self.clock.check(Size(rows, columns - rows, nonzeros - rows))  # It has added a slack to each row.
            self.checked = True


def snippet(task: Task) -> Snippet:
    words = [
        "esolver",
        "-R",
        str(math.ceil(task.time_limit)),
        *_flags(task.options),
        "-O",
        snippets.ANSWER_FILE,
    ]
    return snippets.shell_snippet([*words, *([] if task.is_mps else ["-L"]), task.model.name], 3)


PLUGIN = Plugin(
    version,
    solve,
    ("mps", "lp"),
    "apt-get install qsopt-ex",
    promise=EXACT,
    switches=switches,
    snippet=snippet,
)
