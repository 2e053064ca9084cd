"""GLPK's program glpsol. Its options are its flags: `{dual: true, seed: 3}` gives `--dual --seed 3`."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from sparktope.solvers.executables import find_program, follow, printed_version, require_success
from sparktope.solvers.options import refuse_time_limit
from sparktope.solvers.plugin import (
    EXACT,
    UNFINISHED,
    Answer,
    Clock,
    OptionError,
    Options,
    Plugin,
    Promise,
    Size,
    SolverError,
    Status,
    Task,
    UnavailableError,
    ending_message,
)

_CAPACITY = Size(rows=100_000_000, columns=100_000_000, nonzeros=500_000_000)
# The solution file says only "undefined" for most of these. The last one printed counts.
_ENDINGS: dict[str, Status] = {
    r"OPTIMAL (LP )?SOLUTION FOUND": "optimal",
    r"(LP|PROBLEM) HAS NO (PRIMAL )?FEASIBLE": "infeasible",
    r"(LP|PROBLEM) HAS (NO DUAL FEASIBLE|UNBOUNDED)": "unbounded",
    r"TIME LIMIT EXCEEDED": "timeout",
    r"glp_\w+: (no memory|memory allocation limit)": "memout",
    r"NO CONVERGENCE|NUMERIC INSTABILITY|Error: |(glp_simplex: i|I)nitial basis (matrix )?is": "gave-up",
    r"ITERATIONS? LIMIT EXCEEDED": "stopped",
}


def version() -> str:
    return printed_version(["glpsol", "--version"], r"Solver,? v?(\S+)")


def promise(options: Options) -> Promise:
    """No flag sets a tolerance. Of `--simplex` and `--interior`, the later counts."""
    if _is_interior(options):
        return Promise(1e-8, 1e-8, gap=1e-8, relative_primal=1e-8, relative_gap=1e-8, norm="l2")
    if "exact" in options or "xcheck" in options:
        return EXACT
    return Promise(1e-7, 1e-7, relative_primal=1e-10)


def _is_interior(options: Options) -> bool:
    return [name for name in options if name in ("simplex", "interior")][-1:] == ["interior"]


def solve(task: Task, clock: Clock) -> Answer:
    for what, most in vars(_CAPACITY).items():
        if (getattr(task.size, what) or 0) > most:
            raise UnavailableError(f"GLPK holds at most {most} {what}")
    log = _Log(task, clock)
    model = ["--freemps" if task.is_mps else "--lp", str(task.model)]
    seconds = str(min(math.ceil(task.time_limit), 2_000_000))  # whole ones, held as 32-bit milliseconds
    arguments = [
        find_program("glpsol"),
        *model,
        "--tmlim",
        seconds,
        "-w",
        "values",
        "-o",
        "names",
        *_flags(task),
    ]
    exit_status = follow(arguments, task.scratch, log.take)
    if log.status == "memout":
        return Answer("memout")
    if exit_status and task.options and not log.reading:
        raise OptionError(f"glpsol: {log.last}")
    require_success("glpsol", exit_status)
    if log.status is None:
        raise SolverError(f"glpsol ended without an answer: {log.last}")
    answer = Answer(
        log.status, iterations=log.iterations, message=ending_message("glpsol", log.status, f"'{log.ending}'")
    )
    # When the simplex method fails it leaves no point, but the interior one keeps its best.
    if log.status != "optimal" and not (log.status in UNFINISHED and _is_interior(task.options)):
        return answer
    objective, values = _read_values(task.scratch / "values")
    names = _read_names(task.scratch / "names")
    return replace(answer, objective=objective, names=names, values=values, solved_in_presolve=log.presolved)


def _flags(task: Task) -> Iterator[str]:
    refuse_time_limit(task.options, "tmlim")
    for name, value in task.options.items():
        if value is False:
            raise OptionError(f"a glpsol flag cannot be false; leave '{name}' out or give its opposite")
        yield from [f"--{name}"] if value is True else [f"--{name}", str(value)]


class _Log:
    def __init__(self, task: Task, clock: Clock) -> None:
        self.task = task
        self.clock = clock
        self.last = ""
        self.ending = ""  # the line that gave the status
        self.reading = False
        self.size = Size()
        self.status: Status | None = None
        self.iterations = 0
        self.presolved = False

    def take(self, line: str) -> None:
        if line.startswith("Reading problem data"):
            self.reading = True
        elif self.clock.read_seconds is None:
            self._take_while_reading(line)
        elif line.startswith("Time used"):
            self.clock.stop()
        elif progress := re.match(r"[*#]? *(\d+): ", line):
            self.iterations = int(progress[1])
            if self.status not in UNFINISHED:
                self.status = None  # an exact check may follow a floating-point ending
            return
        for pattern, status in _ENDINGS.items():
            if re.match(pattern, line):
                self.status, self.ending = status, line
                self.presolved = "PREPROCESSOR" in line
        if self.clock.seconds is None and not line.startswith("Best point"):
            self.last = line

    def _take_while_reading(self, line: str) -> None:
        if size := re.fullmatch(r"(\d+) rows?, (\d+) columns?, (\d+) non-zeros?", line):
            rows, columns, nonzeros = map(int, size.groups())
            # In MPS the objective counts as a row, and its terms as non-zeros.
            self.size = Size(rows - 1, columns) if self.task.is_mps else Size(rows, columns, nonzeros)
        elif re.fullmatch(r"\d+ (lines|records) were read", line):
            self.clock.read(self.size)


def _read_values(path: Path) -> tuple[float, list[float]]:
    """The file has 15 digits, but numbers its columns by first appearance and does not name them."""
    objective, values = math.nan, []
    with path.open() as lines:
        for line in lines:
            if line.startswith("j "):
                values.append(float(line.split()[-2]))
            elif line.startswith("s "):
                objective = float(line.split()[-1])
    return objective, values


def _read_names(path: Path) -> list[str]:
    """The printable report has the names in the same order, but only 6 digits."""
    columns = path.read_text().partition("Column name")[2].partition("\n\n")[0]
    return re.findall(r"^ {0,5}\d+ (\S+)", columns, re.MULTILINE)


PLUGIN = Plugin(
    version, solve, ("lp.gz", "lp", "mps.gz", "mps"), install="apt-get install glpk-utils", promise=promise
)
