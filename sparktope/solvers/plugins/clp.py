"""COIN-OR's program clp. Its options are its parameters, and `method` names the action that solves."""

import re
import struct
from array import array
from itertools import islice
from pathlib import Path

from sparktope.solvers.executables import find_program, follow, printed_version, require_success
from sparktope.solvers.options import as_word, refuse_time_limit
from sparktope.solvers.plugin import Answer, Clock, OptionError, Plugin, Size, SolverError, Status, Task

_METHODS = {"auto": "-solve", "dual": "-dualSimplex", "primal": "-primalSimplex", "barrier": "-barrier"}
_ENDINGS: dict[str, Status] = {
    "Optimal": "optimal",
    "PrimalInfeasible": "infeasible",
    "DualInfeasible": "unbounded",
    "Stopped": "timeout",
}
# Clp carries on after an option that it does not understand, and exits with 0.
_COMPLAINT = re.compile(
    r"No match for|(Short|Multiple) match|<Possible options|\S+ was provided for|String of .* is illegal"
)


def version() -> str:
    return printed_version(["clp", "-quit"], r"[Vv]ersion:? ([^\s,]+)")


def solve(task: Task, clock: Clock) -> Answer:
    refuse_time_limit(task.options, "sec", "seco", "secon", "second", "seconds")
    options = {name: as_word(value) for name, value in task.options.items()}
    method = options.pop("method", "auto")
    if method not in _METHODS:
        raise OptionError(f"Clp's method is one of {', '.join(_METHODS)}, not '{method}'")
    arguments = [find_program("clp"), *(word for name in options for word in (f"-{name}", options[name]))]
    arguments += ["-import", str(task.model), "-seconds", str(min(task.time_limit, 1e9)), _METHODS[method]]
    arguments += ["-printingOptions", "all", "-solution", "names", "-saveSolution", "values"]
    log = _Log(clock)
    require_success("clp", follow(arguments, task.scratch, log.take))
    if log.ending not in _ENDINGS or not (task.scratch / "values").is_file():
        raise SolverError(f"clp ended without an answer: {log.ending or 'it could not read the file'}")
    rows, objective, values = _read_values(task.scratch / "values")
    clock.check(Size(rows, len(values)))  # Clp prints no size for an LP file
    if log.ending == "Stopped" and not clock.ran_out:
        raise SolverError("clp stopped before its time limit, perhaps at a limit on iterations")
    with (task.scratch / "names").open() as lines:
        names = [line.lstrip("* ").split()[1] for line in islice(lines, 1 + rows, None)]
    presolved = log.emptied and log.ending == "Optimal"
    return Answer(
        _ENDINGS[log.ending],
        objective,
        names,
        values,
        iterations=log.iterations,
        solved_in_presolve=presolved,
    )


class _Log:
    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.size = Size()
        self.ending = ""
        self.iterations: int | None = None
        self.emptied = False

    def take(self, line: str) -> None:
        if _COMPLAINT.match(line):
            raise OptionError(f"clp: {line}")
        if size := re.match(r"Problem .* has (\d+) rows, (\d+) columns and (\d+) elements", line):
            self.size = Size(*map(int, size.groups()))
        elif line.startswith("seconds was changed"):  # the argument after the file
            self.clock.read(self.size)
        elif re.match(r"Presolve 0 \(-?\d+\) rows, 0 ", line):
            self.emptied = True
        elif ending := re.match(r"(\w+) objective \S+ - (\d+) iterations", line):
            self.clock.stop()
            self.ending, self.iterations = ending[1], int(ending[2])


def _read_values(path: Path) -> tuple[int, float, "array[float]"]:
    """The binary solution has full precision; the text one has 8 digits, but the names."""
    with path.open("rb") as file:
        rows, columns, objective = struct.unpack("iid", file.read(16))
        file.seek(16 * rows, 1)
        return rows, objective, array("d", file.read(8 * columns))


PLUGIN = Plugin(version, solve, install="apt-get install coinor-clp")
