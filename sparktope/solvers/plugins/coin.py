"""What COIN-OR's programs clp and cbc share: their parameters, their logs and their solution files."""

import re
import struct
from array import array
from collections.abc import Sequence
from functools import cache
from itertools import islice
from pathlib import Path

from sparktope.solvers.executables import follow, printed, require_success
from sparktope.solvers.options import as_word, set_by_the_run
from sparktope.solvers.plugin import (
    Answer,
    Clock,
    OptionError,
    Options,
    Size,
    Snippet,
    SolverError,
    Status,
    Task,
    ending_message,
)
from sparktope.solvers.plugins import snippets

_ENDINGS: dict[str, Status] = {  # as the solution file begins, which it does at any log level
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Integer infeasible": "infeasible",
    "Unbounded": "infeasible-or-unbounded",  # their word for an LP, or a relaxation, that is dual infeasible
    "Stopped on time": "timeout",
    "Stopped on iterations": "stopped",  # or on nodes or solutions; or, in an LP, on time
    "Stopped on iterations or time": "stopped",
    "Stopped on difficulties": "gave-up",
    "Status unknown": "gave-up",
}
# They exit with 0 after an option that they do not understand, and some carry on.
_COMPLAINT = re.compile(
    r"No match for|(Short|Multiple) match|<Possible options|\S+ was provided for|String of .* is illegal"
    r"|Unrecognized parameter|Illegal (keyword|parameter)"
)
# A question is answered at any log level and changes nothing, so this one marks the stages.
_MARK, _MARKED = "-solution?", re.compile(r"(Match for `solution': )?solu\(tion\)")
_SIZE = re.compile(r"Problem (?:.* has|loaded —) (\d+) rows, (\d+) col\w+(?: and|,) (\d+) ")


def accuracy(tolerance: float) -> Options:
    return {"primalTolerance": tolerance, "dualTolerance": tolerance}


def parameters(options: Options) -> list[str]:
    for name in options:
        if name.lower().startswith("sec") and "seconds".startswith(name.lower()):
            raise set_by_the_run(name)
    return [word for name, value in options.items() for word in (f"-{name}", as_word(value))]


def _reading(model: str, options: Options, seconds: float) -> list[str]:
    """The limit is on CPU time from when it is set, so it comes before the file."""
    return [*parameters(options), "-seconds", f"{min(seconds, 1e9):g}", "-import", model]


def settings(program: str, options: Options, *names: str) -> list[str]:
    """The values of these parameters. The program is asked, since it takes any abbreviation of a name."""
    parameters(options)  # which refuses a time limit
    bearing = [each for each in options if any(name.lower().startswith(each.lower()) for name in names)]
    return _asked(program, tuple(parameters({each: options[each] for each in bearing})), names)


@cache  # a hunt asks under thousands of switches, of which none bears on the answer
def _asked(program: str, words: tuple[str, ...], names: tuple[str, ...]) -> list[str]:
    said = printed([program, *words, _MARK, *(f"-{name}??" for name in names), "-quit"])
    for line in _MARKED.split(said)[0].splitlines():
        _refuse_complaint(Path(program).name, line)
    values = re.findall(r"current:? +(\S+)>", said)
    if len(values) < len(names):
        raise SolverError(f"{Path(program).name} did not give the values of {', '.join(names)}")
    return values[-len(names) :]


def solve(name: str, program: str, options: Options, action: str, task: Task, clock: Clock) -> Answer:
    """The solution file is the answer, even where CBC's log tells of another point."""
    word, log = Path(program).name, _Log(Path(program).name, clock)
    arguments = [program, *_reading(str(task.model), options, clock.remaining), _MARK, action, _MARK]
    arguments += ["-printingOptions", "all", "-solution", "names", "-saveSolution", "values"]
    exit_status = follow(arguments, task.scratch, log.take)
    if exit_status and log.unreadable:
        raise SolverError(f"{word} could not read the file: {log.unreadable}")
    require_success(word, exit_status)
    if not (task.scratch / "values").is_file():
        raise SolverError(f"{word} ended without an answer: it could not read the file")
    rows, objective, values = _read_values(task.scratch / "values")
    # The releases print no size for an LP file. The development build does, but then drops rows as it solves.
    clock.check(Size(rows if log.size.rows is None else None, len(values)))
    first, names = _read_names(task.scratch / "names", rows)
    ending = re.split(r" \(| - ", first)[0]
    if ending not in _ENDINGS:
        raise SolverError(f"{word} ended without an answer: {first}")
    if log.renamed or len(names) != len(values):
        raise SolverError(f"{word} did not keep the names of the columns")
    status, words = _ENDINGS[ending], f"'{ending}'"
    if ending == "Status unknown" and log.proved_infeasible:  # the development build, before its first LP
        status = "infeasible"
    if status == "infeasible" and log.may_be_unbounded:  # the file then says more than CBC means
        status = "infeasible-or-unbounded"
    if status == "stopped" and clock.ran_out and not log.at_iteration_limit:
        status = "timeout"
    elif status == "stopped":
        words += (
            ", before the time limit, so at a limit on iterations"
            + ", nodes or solutions" * task.has_integers
        )
    has_point = "no integer solution" not in first
    return Answer(
        status,
        objective,
        names if has_point else (),
        values if has_point else (),
        iterations=log.iterations,
        solved_in_presolve=None if log.iterations is None else log.emptied and status == "optimal",
        message=ending_message(name, status, words),
    )


def snippet(command: Sequence[str], options: Options, action: str, task: Task) -> Snippet:
    """A crash may lie in either way of writing the answer, so the lines use both, as `solve` does."""
    reading = _reading(task.model.name, options, task.time_limit)
    writing = ["-printingOptions", "all", "-solution", snippets.ANSWER_FILE, "-saveSolution", "answer.bin"]
    return snippets.shell_snippet([*command, *reading, action, *writing], 1)


def _refuse_complaint(program: str, line: str) -> None:
    if _COMPLAINT.match(line):
        raise OptionError(f"{program}: {line}")


class _Log:
    def __init__(self, program: str, clock: Clock) -> None:
        self.program = program
        self.clock = clock
        self.size = Size()
        self.unreadable = ""  # why, if the reader gave up, after which it may crash
        self.renamed = False
        self.emptied = False
        self.proved_infeasible = self.may_be_unbounded = False
        self.iterations: int | None = None
        self.iteration_limit: int | None = None
        self.barrier: int | None = None
        self.simplex_runs = [0]  # the iterations of each

    @property
    def at_iteration_limit(self) -> bool:
        return self.iteration_limit is not None and (self.iterations or 0) >= self.iteration_limit

    def take(self, line: str) -> None:
        if self.clock.read_seconds is None:
            self._take_while_reading(line)
        elif _MARKED.match(line):
            self.clock.stop()
        elif re.match(r"Presolve 0 \(-?\d+\) rows, 0 ", line):
            self.emptied = True
        elif "infeasibility proved" in line:
            self.proved_infeasible = True
        elif re.search("says infeasible or unbounded|^Result - Linear relaxation unbounded", line):
            self.may_be_unbounded = True
        elif step := re.match(r"(\d+) Primal \S+ Dual ", line):
            self.barrier = int(step[1])
        elif step := re.match(r"(\d+) +Obj ", line):
            self.simplex_runs[-1] = int(step[1])
        elif " - objective value " in line:
            self.simplex_runs.append(0)
        elif total := re.match(r"[\w ]+ objective \S+ - (\d+) iterations", line):
            # After the barrier method, Clp's total counts that twice, or leaves out most of crossover.
            self.iterations = int(total[1]) if self.barrier is None else self.barrier + sum(self.simplex_runs)
        elif total := re.search(r"(?:^Total iterations|\bIters): +(\d+)", line):
            self.iterations = max(self.iterations or 0, int(total[1]))

    def _take_while_reading(self, line: str) -> None:
        _refuse_complaint(self.program, line)
        if _MARKED.match(line):
            self.clock.read(self.size)
        elif limit := re.fullmatch(r"maxIterations was changed from \S+ to (\d+)", line):
            self.iteration_limit = int(limit[1])
        elif size := _SIZE.search(line):
            self.size = Size(*map(int, size.groups()))
        elif re.search("CoinError|### ERROR|^Bad image", line):
            self.unreadable = self.unreadable or line[:200]
        elif "default column names" in line:
            self.renamed = True


def _read_values(path: Path) -> tuple[int, float, "array[float]"]:
    """The binary solution has full precision; the text one has 8 digits, but the ending and the names."""
    with path.open("rb") as file:
        rows, columns, objective = struct.unpack("iid", file.read(16))
        file.seek(16 * rows, 1)
        return rows, objective, array("d", file.read(8 * columns))


def _read_names(path: Path, rows: int) -> tuple[str, Sequence[str]]:
    """The first line, and the names of the columns."""
    with path.open("rb") as lines:
        first = next(lines, b"").decode().strip()
        fields = (line.lstrip(b"* ").split() for line in islice(lines, rows, None))
        return first, [each[1].decode(errors="replace") for each in fields]
