"""COIN-OR's programs clp and cbc share their parameters, their logs and their solution files."""

import math
import re
import struct
from array import array
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from sparktope.solvers.executables import follow, printed, require_success
from sparktope.solvers.options import as_type_of, as_word, offered, set_by_the_run
from sparktope.solvers.plugin import (
    Answer,
    Caveat,
    Clock,
    OptionError,
    Options,
    Promise,
    Size,
    Snippet,
    SolverError,
    Status,
    Switch,
    Task,
    ending_message,
)
from sparktope.solvers.plugins import obligations, snippets

_ENDINGS: dict[str, Status] = {  # The solution file begins with one of these, at any log level.
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Integer infeasible": "infeasible",
    "Unbounded": "infeasible-or-unbounded",  # They say so of any LP or relaxation that is dual infeasible.
    "Stopped on time": "timeout",
    "Stopped on iterations": "stopped",  # It also stands for nodes, solutions and an LP's time.
    "Stopped on iterations or time": "stopped",
    "Stopped on difficulties": "gave-up",
    "Status unknown": "gave-up",
}
# The programs exit with 0 after an option that they do not understand, and some carry on.
_COMPLAINT = re.compile(
    r"No match for|(Short|Multiple) match|<Possible options|\S+ was provided for|String of .* is illegal"
    r"|Unrecognized parameter|Illegal (keyword|parameter)"
)
# A request for help is answered at any log level and changes nothing, so it marks when a stage has ended.
_MARK, _MARKED = "-solution?", re.compile(r"(Match for `solution': )?solu\(tion\)")
_SIZE = re.compile(r"Problem (?:.* has|loaded —) (\d+) rows, (\d+) col\w+(?: and|,) (\d+) ")
# Parameters are written as the programs list them: the part in brackets may be left out.
_REFUSED = ("direction", "max(imize)", "min(imize)", "reverse", "reallyO(bjectiveScale)", "keepN(ames)")
_HEURISTIC = ("fix(OnDj)", "tighten(Factor)", "vub(heuristic)")  # These fix columns or bounds by a guess.
_SCALES = ("rhs(Scale)", "objective(Scale)")
_THRESHOLDS = obligations.Thresholds(
    zero={"zeroTolerance": 1e-20, "preTolerance": 1e-8}, rays={"rhsScale": 1, "objectiveScale": 1}
)
CAVEATS = (
    Caveat(
        "Clp's help says that its tolerances hold on the scaled model, and that small infeasibilities may "
        "remain when it is unscaled.",
        cure=Switch("scaling", "off", "scaling"),
        violation=1e-4,
    ),
    Caveat(
        "Clp's help says that its dual simplex method at first puts artificial bounds, `dualBound` apart, "
        "on each column that has a wider range.",
        cure=Switch("dualBound", 1e12, "method"),
    ),
)


def accuracy(tolerance: float) -> Options:
    return {"primalTolerance": tolerance, "dualTolerance": tolerance}


def given(options: Options, parameter: str) -> str | None:
    """Find the last option that abbreviates a parameter, which is written as in `cuto(ff)`."""
    shortest, full = parameter.lower().partition("(")[0], re.sub("[()]", "", parameter.lower())
    names = [name for name in options if name.lower().startswith(shortest) and full.startswith(name.lower())]
    return names[-1] if names else None


def _parameters(options: Options) -> list[str]:
    if name := given(options, "sec(onds)"):
        raise set_by_the_run(name)
    for name in filter(None, (given(options, each) for each in _REFUSED)):
        raise obligations.changes_the_problem(name)
    return [word for name, value in options.items() for word in (f"-{name}", as_word(value))]


def _reading(model: str, options: Options, task: Task, seconds: float) -> list[str]:
    """The limit counts from when it is set, so it comes before the file.

    It is on CPU time by default, and on a busy machine a search would be killed before it gave its point.
    """
    mode = ["-timeMode", "elapsed"] if task.has_integers else []
    return [*mode, *_parameters(options), "-seconds", f"{min(seconds, 1e9):g}", "-import", model]


def lp_promise(program: str, options: Options) -> Promise:
    """The tolerances hold after any scaling that the user asks for."""
    primal, dual = map(float, settings(program, options, "primalTolerance", "dualTolerance"))
    scales = [_number(options, each, 1) for each in _SCALES]
    if min(scales) <= 0:
        raise obligations.changes_the_problem(given(options, _SCALES[scales.index(min(scales))]) or "")
    scale, zero = math.prod(min(1, each) for each in scales), _coarse(options).largest_zero
    return Promise(max(primal / scale, zero), max(dual / scale, zero))


def _coarse(options: Options) -> obligations.Thresholds:
    """To scale the sides or the costs down is to loosen the test of a ray by the same factor."""
    values = {
        "zeroTolerance": _number(options, "zeroT(olerance)", 0),
        "preTolerance": _number(options, "preT(olerance)", 0),
    }
    values |= {re.sub("[()]", "", each): 1 / max(_number(options, each, 1), 1e-300) for each in _SCALES}
    return _THRESHOLDS.coarsened(values.__getitem__)


def _number(options: Options, parameter: str, default: float) -> float:
    name = given(options, parameter)
    return default if name is None else float(as_type_of(0.0, name, options[name]))


def taken_switches(program: str, candidates: Sequence[Switch]) -> list[Switch]:
    """Each name is asked about, since a build's list of all its commands may leave some out."""
    said = printed(
        [program, *(f"-{name}??" for name in dict.fromkeys(each.option for each in candidates)), "-quit"]
    )
    known = {
        re.sub("[()]", "", name).lower()
        for name in re.findall(r"(?m)^(?:Match for `\w+': )?([\w()]+)(?: : |$)", said)
    }
    return offered(candidates, lambda each: each.option.lower() in known)


def settings(program: str, options: Options, *names: str) -> list[str]:
    """Ask the program for the values of these parameters, since it takes any abbreviation of a name."""
    _parameters(options)  # This raises an error for an option that is refused.
    bearing = [each for each in options if any(name.lower().startswith(each.lower()) for name in names)]
    return _asked(program, tuple(_parameters({each: options[each] for each in bearing})), names)


@cache  # A hunt asks under thousands of switches, none of which changes the answer.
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
    coarse = _coarse(options)
    coarse.require_intact(task, clock)
    word, log = Path(program).name, _Log(Path(program).name, clock)
    arguments = [program, *_reading(str(task.model), options, task, clock.remaining), _MARK, action, _MARK]
    arguments += ["-printingOptions", "all", "-solution", "names", "-saveSolution", "values"]
    exit_status = follow(arguments, task.scratch, log.take)
    if exit_status and log.unreadable:
        raise SolverError(f"{word} could not read the file: {log.unreadable}")
    require_success(word, exit_status)
    if not (task.scratch / "values").is_file():
        raise SolverError(f"{word} ended without an answer: it could not read the file")
    objective, duals, values = _read_values(task.scratch / "values")
    rows = len(duals)
    # The releases print no size for an LP file. The development build does, but then drops rows as it solves.
    clock.check(Size(rows if log.size.rows is None else None, len(values)))
    first, all_names = _read_names(task.scratch / "names")
    row_names, names = all_names[:rows], all_names[rows:]
    ending = re.split(r" \(| - ", first)[0]
    if ending not in _ENDINGS:
        raise SolverError(f"{word} ended without an answer: {first}")
    if log.renamed or len(names) != len(values):
        raise SolverError(f"{word} did not keep the names of the columns")
    status, words = _ENDINGS[ending], f"'{ending}'"
    if ending == "Status unknown" and log.proved_infeasible:  # Its bounds alone showed that.
        status = "infeasible"
    if status == "infeasible" and log.may_be_unbounded:  # The file says more than CBC means.
        status = "infeasible-or-unbounded"
    if status == "stopped" and clock.ran_out and not log.at_iteration_limit:
        status = "timeout"
    elif status == "stopped":
        words += (
            ", before the time limit, so at a limit on iterations"
            + ", nodes or solutions" * task.has_integers
        )
    has_point = obligations.owes_a_point(status, task) and "no integer solution" not in first
    answer = Answer(
        status,
        objective,
        names if has_point else (),
        values if has_point else (),
        iterations=log.iterations,
        solved_in_presolve=None if log.iterations is None else log.emptied and status == "optimal",
        message=ending_message(name, status, words),
    )
    if task.has_integers:
        answer = _with_bound(replace(answer, nodes=log.nodes), log.bound, is_closed="within gap" not in first)
    elif task.wants_certificates and status == "optimal":  # The signs are ours, and there is never a ray.
        answer = replace(answer, duals=duals, row_names=row_names)
    return _as_asked(coarse.applied_to(answer), options, task, clock)


def _with_bound(answer: Answer, printed_bound: str, is_closed: bool) -> Answer:
    """CBC prints a bound only if a gap is left: a release with 3 decimals, and later builds with 6 digits."""
    if not printed_bound:
        return replace(answer, bound=answer.objective if answer.status == "optimal" and is_closed else None)
    if (bound := obligations.finite_bound(float(printed_bound))) is None:
        return answer
    slack = 5e-4 if re.fullmatch(r"-?\d+\.\d{3}", printed_bound) else 5e-6 * abs(bound)
    return replace(answer, bound=bound, bound_slack=slack)


def _as_asked(answer: Answer, options: Options, task: Task, clock: Clock) -> Answer:
    if option := given(options, "secni(fs)") or given(options, "lpsec(onds)"):
        answer = obligations.under_own_time_limit(answer, option, clock)
    for option in filter(None, (given(options, each) for each in _HEURISTIC)):
        return obligations.withdrawn(answer, f"option '{option}' cuts points off by a guess")
    # CBC keeps no point that misses its cutoff, so any point that it found has beaten it.
    has_found = answer.status == "optimal" or (task.has_integers and len(answer.values))
    if (option := given(options, "cuto(ff)")) and not has_found:
        return obligations.under_cutoff(answer, option, -math.inf)
    return answer


def snippet(command: Sequence[str], options: Options, action: str, task: Task) -> Snippet:
    """A crash may lie in either way of writing the answer, so the lines use both, as `solve` does."""
    reading = _reading(task.model.name, options, task, task.time_limit)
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
        self.unreadable = ""  # This says why the reader gave up. The program may crash afterwards.
        self.renamed = False
        self.emptied = False
        self.proved_infeasible = self.may_be_unbounded = False
        self.iterations: int | None = None
        self.iteration_limit: int | None = None
        self.bound = ""  # It is kept as it was printed.
        self.nodes: int | None = None
        self.barrier: int | None = None
        self.simplex_runs = [0]  # Each entry counts the iterations of one run.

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
        elif bound := re.match(r"(?:Lower|Upper) bound: +(\S+)", line):
            self.bound = bound[1]
        elif nodes := re.match(r"Enumerated nodes: +(\d+)", line):
            self.nodes = int(nodes[1])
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


def _read_values(path: Path) -> tuple[float, "array[float]", "array[float]"]:
    """Read the cost, the duals and the point from the binary file, which has them at full precision."""
    with path.open("rb") as file:
        rows, columns, objective = struct.unpack("iid", file.read(16))
        file.seek(8 * rows, 1)  # The rows' activities come first.
        return objective, array("d", file.read(8 * rows)), array("d", file.read(8 * columns))


def _read_names(path: Path) -> tuple[str, list[str]]:
    """Read the ending, and the names of the rows and then the columns, from the text file."""
    with path.open("rb") as lines:
        first = next(lines, b"").decode().strip()
        return first, [line.lstrip(b"* ").split()[1].decode(errors="replace") for line in lines]
