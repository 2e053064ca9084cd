"""GLPK's program glpsol. Its options are its flags: `{dual: true, seed: 3}` gives `--dual --seed 3`."""

import math
import re
from dataclasses import replace
from pathlib import Path

from sparktope.models.status import UNFINISHED
from sparktope.solvers.executables import find_program, follow, printed, printed_version, require_success
from sparktope.solvers.options import as_type_of, refuse_time_limit, switches_of
from sparktope.solvers.plugin import (
    EXACT,
    Answer,
    Clock,
    OptionError,
    Options,
    Plugin,
    Promise,
    Size,
    Snippet,
    SolverError,
    Status,
    Switch,
    Task,
    UnavailableError,
    ending_message,
)
from sparktope.solvers.plugins import snippets

_CAPACITY = Size(rows=100_000_000, columns=100_000_000, nonzeros=500_000_000)
# The solution file says only "undefined" for most of these. The first that fits the last such line counts.
_ENDINGS: dict[str, Status] = {
    r"(INTEGER )?OPTIMAL (LP )?SOLUTION FOUND|RELATIVE MIP GAP TOLERANCE REACHED": "optimal",
    r"(LP|PROBLEM|LP RELAXATION) HAS NO (DUAL FEASIBLE|FEASIBLE PRIMAL/DUAL)": "infeasible-or-unbounded",
    r"(LP|PROBLEM) HAS NO (PRIMAL |INTEGER )?FEASIBLE": "infeasible",
    r"(LP|PROBLEM) HAS UNBOUNDED": "unbounded",
    r"TIME LIMIT EXCEEDED": "timeout",
    r"glp_\w+: (no memory|memory allocation limit)": "memout",
    r"NO CONVERGENCE|NUMERIC INSTABILITY|Error: |(glp_simplex: i|I)nitial basis (matrix )?is": "gave-up",
    r"glp_intopt: cannot solve": "gave-up",
    r"ITERATIONS? LIMIT EXCEEDED": "stopped",
}
_ANY_ENDING = re.compile("|".join(_ENDINGS))
_REFUSAL = re.compile(
    r"glp_\w+: .*(incorrect bounds|has non-integer|problem has no rows|unable to solve empty)"
)
_LP_ONLY = ("nomip", "exact", "xcheck")  # with integers, the first ignores them and the others are ignored


def version() -> str:
    return printed_version(["glpsol", "--version"], r"Solver,? v?(\S+)")


def promise(options: Options) -> Promise:
    """No flag sets a tolerance. Of `--simplex` and `--interior`, the later counts."""
    if _is_interior(options):
        return Promise(1e-8, 1e-8, gap=1e-8, relative_primal=1e-8, relative_gap=1e-8, norm="l2")
    if "exact" in options or "xcheck" in options:
        return EXACT
    gap = float(as_type_of(0.0, "mipgap", options.get("mipgap", 0)))
    # It drops a node whose bound is within 1e-7 * (1 + |cost|) of the best point.
    return Promise(
        1e-7, 1e-7, relative_primal=1e-10, integrality=1e-5, integer_gap=1e-7, relative_integer_gap=1e-7 + gap
    )


def switches() -> list[Switch]:
    """Not the interior-point method, which GLPK's manual says is not robust."""

    def flags(names: str) -> dict[str, tuple[bool]]:
        return dict.fromkeys(names.split(), (True,))

    candidates = [
        Switch("nopresol", True, "presolve", "no LP presolver", "lp"),
        Switch("nointopt", True, "presolve", "no MIP presolver", "mip"),
        Switch("binarize", True, "presolve", "general integers as bits", "mip"),
        Switch("noscale", True, "scaling"),
        *switches_of("method", flags("cbg cgr")),
        *switches_of("method", flags("dual std bib nosteep norelax"), "lp"),
        *switches_of("method", flags("first last mostf pcost dfs bfs bestp"), "mip"),
        *switches_of("cuts", flags("cuts gomory mir cover clique"), "mip"),
        Switch("fpump", True, "heuristics", "the feasibility pump", "mip"),
    ]
    known = printed(["glpsol", "--help"]).split()
    return [each for each in candidates if f"--{each.option}" in known]


def _is_interior(options: Options) -> bool:
    return [name for name in options if name in ("simplex", "interior")][-1:] == ["interior"]


def solve(task: Task, clock: Clock) -> Answer:
    for what, most in vars(_CAPACITY).items():
        if (getattr(task.size, what) or 0) > most:
            raise UnavailableError(f"GLPK holds at most {most} {what}")
    if task.has_integers and (_is_interior(task.options) or task.options.keys() & _LP_ONLY):
        raise UnavailableError("under these options glpsol solves only LPs")
    log = _Log(task, clock)
    words = _arguments(str(task.model), task.options, task.time_limit)
    exit_status = follow(
        [find_program("glpsol"), *words, "-w", "values", "-o", "names"], task.scratch, log.take
    )
    if log.status == "memout":
        return Answer("memout")
    if exit_status and task.options and not log.reading:
        raise OptionError(f"glpsol: {log.last}")
    if exit_status == 1 and log.complaint and clock.read_seconds is None:
        raise SolverError(f"glpsol could not read the file: {log.complaint}")
    require_success("glpsol", exit_status)
    if log.refusal:
        raise UnavailableError(f"glpsol does not take this model: {log.refusal}")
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


def _arguments(model: str, options: Options, seconds: float) -> list[str]:
    """Its limit is in whole seconds, which it holds as 32-bit milliseconds."""
    refuse_time_limit(options, "tmlim")
    dialect = "--freemps" if model.removesuffix(".gz").endswith(".mps") else "--lp"
    words = [dialect, model, "--tmlim", str(min(math.ceil(seconds), 2_000_000))]
    for name, value in options.items():
        if value is False:
            raise OptionError(f"a glpsol flag cannot be false; leave '{name}' out or give its opposite")
        words += [f"--{name}"] if value is True else [f"--{name}", str(value)]
    return words


class _Log:
    def __init__(self, task: Task, clock: Clock) -> None:
        self.task = task
        self.clock = clock
        self.last = ""
        self.ending = ""  # the line that gave the status
        self.complaint = ""  # about the file
        self.refusal = ""  # of the model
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
        elif progress := re.match(r"\+ *(\d+): ", line):
            self.iterations = int(progress[1])
        elif _REFUSAL.match(line):
            self.refusal = line
        if _ANY_ENDING.match(line):
            self._take_ending(line)
        if self.clock.seconds is None and not line.startswith("Best point"):
            self.last = line

    def _take_ending(self, line: str) -> None:
        self.status = next(status for pattern, status in _ENDINGS.items() if re.match(pattern, line))
        self.ending, self.presolved = line, "PREPROCESSOR" in line
        if self.task.has_integers and line.startswith("OPTIMAL"):  # so far, only the relaxation
            self.status = None
        elif self.task.has_integers and self.status == "unbounded":
            self.status = "infeasible-or-unbounded"

    def _take_while_reading(self, line: str) -> None:
        if line.startswith(f"{self.task.model}:"):
            self.complaint = f"line {line.removeprefix(f'{self.task.model}:')}"
        elif size := re.fullmatch(r"(\d+) rows?, (\d+) columns?, (\d+) non-zeros?", line):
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
                fields = line.split()  # only those of an LP end with a dual value
                values.append(float(fields[-2] if len(fields) > 3 else fields[-1]))
            elif line.startswith("s "):
                objective = float(line.split()[-1])
    return objective, values


def _read_names(path: Path) -> list[str]:
    """The printable report has the names in the same order, but only 6 digits."""
    columns = path.read_text("utf-8", "replace").partition(" No. Column name")[2].partition("\n\n")[0]
    return re.findall(r"^ {0,5}\d+ (\S+)", columns, re.MULTILINE)


def snippet(task: Task) -> Snippet:
    words = _arguments(task.model.name, task.options, task.time_limit)
    return snippets.shell_snippet(["glpsol", *words, "-w", snippets.ANSWER_FILE], 8)


PLUGIN = Plugin(
    version,
    solve,
    ("lp.gz", "lp", "mps.gz", "mps"),
    install="apt-get install glpk-utils",
    promise=promise,
    integers=True,
    switches=switches,
    snippet=snippet,
)
