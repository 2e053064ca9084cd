"""COIN-OR's program clp. Its options are its parameters, and `method` names the action that solves."""

import re
import struct
from array import array
from itertools import islice
from pathlib import Path

from sparktope.solvers.executables import find_program, follow, printed, printed_version, require_success
from sparktope.solvers.options import as_word, set_by_the_run
from sparktope.solvers.plugin import (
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
    ending_message,
)

_METHODS = {"auto": "-solve", "dual": "-dualSimplex", "primal": "-primalSimplex", "barrier": "-barrier"}
_ENDINGS: dict[str, Status] = {  # as the solution file begins, which it does at any log level
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Unbounded": "unbounded",
    "Stopped on iterations or time": "stopped",
    "Stopped on difficulties": "gave-up",
    "Status unknown": "gave-up",
}
# Clp carries on after an option that it does not understand, and exits with 0.
_COMPLAINT = re.compile(
    r"No match for|(Short|Multiple) match|<Possible options|\S+ was provided for|String of .* is illegal"
)
# At any log level, Clp says when a number is set. This one has no bearing on a solve, so it marks the stages.
_MARK, _READ, _SOLVED = "outputFormat", "5", "6"
_SLOPPY_GAP = 1e-4  # at which the barrier method may give a point "the benefit of doubt"


def version() -> str:
    return printed_version(["clp", "-quit"], r"[Vv]ersion:? ([^\s,]+)")


def accuracy(tolerance: float) -> Options:
    return {"primalTolerance": tolerance, "dualTolerance": tolerance}


def promise(options: Options) -> Promise:
    """Clp is asked for its settings, since it takes any abbreviation of a name."""
    questions = ["-primalTolerance??", "-dualTolerance??", "-crossover??", "-seconds??"]
    said = printed(["clp", *_parameters(options), *questions])
    for line in said.partition("primalT(olerance) :")[0].splitlines():
        _refuse_complaint(line)
    *tolerances, crossover, seconds = re.findall(r"current +(\S+)>", said)[-4:]
    if float(seconds) >= 0:
        raise set_by_the_run("seconds")
    primal, dual = map(float, tolerances)
    if _method(options) == "barrier" and crossover == "off":
        return Promise(primal, dual, _SLOPPY_GAP, max(primal, min(100 * primal, 1e-5)), _SLOPPY_GAP)
    return Promise(primal, dual)


def solve(task: Task, clock: Clock) -> Answer:
    # The limit is on CPU time from when it is set, so it comes before the file.
    arguments = [find_program("clp"), *_parameters(task.options), "-seconds", str(min(clock.remaining, 1e9))]
    arguments += ["-import", str(task.model), f"-{_MARK}", _READ, _METHODS[_method(task.options)]]
    arguments += [f"-{_MARK}", _SOLVED, "-printingOptions", "all", "-solution", "names"]
    log = _Log(clock)
    require_success("clp", follow([*arguments, "-saveSolution", "values"], task.scratch, log.take))
    if not (task.scratch / "values").is_file():
        raise SolverError("clp ended without an answer: it could not read the file")
    rows, objective, values = _read_values(task.scratch / "values")
    clock.check(Size(rows, len(values)))  # Clp prints no size for an LP file
    with (task.scratch / "names").open() as lines:
        ending = next(lines).partition(" - ")[0]
        names = [line.lstrip("* ").split()[1] for line in islice(lines, rows, None)]
    if ending not in _ENDINGS:
        raise SolverError(f"clp ended without an answer: {ending}")
    status, words = _ENDINGS[ending], f"'{ending}'"
    if status == "stopped" and clock.ran_out and not log.at_iteration_limit:
        status = "timeout"
    elif status == "stopped":
        words += ", before the time limit, so at a limit on iterations"
    return Answer(
        status,
        objective,
        names,
        values,
        iterations=log.iterations,
        solved_in_presolve=None if log.iterations is None else log.emptied and status == "optimal",
        message=ending_message("Clp", status, words),
    )


def _parameters(options: Options) -> list[str]:
    return [word for name in options if name != "method" for word in (f"-{name}", as_word(options[name]))]


def _method(options: Options) -> str:
    method = as_word(options.get("method", "auto"))
    if method not in _METHODS:
        raise OptionError(f"Clp's method is one of {', '.join(_METHODS)}, not '{method}'")
    return method


def _refuse_complaint(line: str) -> None:
    if _COMPLAINT.match(line):
        raise OptionError(f"clp: {line}")


class _Log:
    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.size = Size()
        self.importing = False
        self.emptied = False
        self.iterations: int | None = None
        self.iteration_limit: int | None = None
        self.barrier: int | None = None
        self.simplex_runs = [0]  # the iterations of each

    @property
    def at_iteration_limit(self) -> bool:
        return self.iteration_limit is not None and (self.iterations or 0) >= self.iteration_limit

    def take(self, line: str) -> None:
        _refuse_complaint(line)
        if changed := re.fullmatch(r"(\w+) was changed from \S+ to (\S+)", line):
            self._take_change(*changed.groups())
        elif size := re.match(r"Problem .* has (\d+) rows, (\d+) columns and (\d+) elements", line):
            self.size = Size(*map(int, size.groups()))
        elif re.match(r"Presolve 0 \(-?\d+\) rows, 0 ", line):
            self.emptied = True
        elif step := re.match(r"(\d+) Primal \S+ Dual ", line):
            self.barrier = int(step[1])
        elif step := re.match(r"(\d+) +Obj ", line):
            self.simplex_runs[-1] = int(step[1])
        elif " - objective value " in line:
            self.simplex_runs.append(0)
        elif total := re.match(r"[\w ]+ objective \S+ - (\d+) iterations", line):
            # After the barrier method, Clp's total counts that twice, or leaves out most of crossover.
            self.iterations = int(total[1]) if self.barrier is None else self.barrier + sum(self.simplex_runs)

    def _take_change(self, name: str, value: str) -> None:
        if name == "maxIterations":
            self.iteration_limit = int(value)
        elif name == "seconds":  # which follows the user's parameters
            self.importing = True
        elif self.importing and (name, value) == (_MARK, _READ):
            self.clock.read(self.size)
        elif self.importing and (name, value) == (_MARK, _SOLVED):
            self.clock.stop()


def _read_values(path: Path) -> tuple[int, float, "array[float]"]:
    """The binary solution has full precision; the text one has 8 digits, but the names."""
    with path.open("rb") as file:
        rows, columns, objective = struct.unpack("iid", file.read(16))
        file.seek(16 * rows, 1)
        return rows, objective, array("d", file.read(8 * columns))


PLUGIN = Plugin(version, solve, install="apt-get install coinor-clp", promise=promise, accuracy=accuracy)
