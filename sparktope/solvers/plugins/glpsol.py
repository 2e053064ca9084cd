"""This plugin runs GLPK's glpsol. Options are its flags: `{dual: true, seed: 3}` is `--dual --seed 3`."""

import math
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from sparktope.models.status import UNFINISHED
from sparktope.solvers.executables import find_program, follow, printed, printed_version, require_success
from sparktope.solvers.options import as_type_of, offered, refuse_time_limit, switches_of
from sparktope.solvers.plugin import (
    EXACT,
    Answer,
    Caveat,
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
from sparktope.solvers.plugins import obligations, snippets

_CAPACITY = Size(rows=100_000_000, columns=100_000_000, nonzeros=500_000_000)
# The log's last such line gives the status, since the solution file calls most of these "undefined".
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
_LP_ONLY = ("nomip", "exact", "xcheck")  # The first ignores integers; with integers, the rest do nothing.
# These flags set the sense, solve nothing, seek any feasible point, drop the names or read another format.
_REFUSED = {
    "min",
    "max",
    "check",
    "read",
    "minisat",
    "objbnd",
    "hide",
    "math",
    "model",
    "glp",
    "cnf",
    "mincost",
    "maxflow",
}
_PROGRESS = re.compile(
    r"\+ *(\d+): \S+(?: =)? +(?:not found yet|\S+) ([<>])= +(tree is empty|\S+) .*\((\d+); (\d+)\)"
)
_BOUND_ROUNDING = 5e-10  # It is relative, since the log has ten digits.
_CAVEATS = (
    Caveat(
        "By design, GLPK's presolver ignores a change of under 1e-3 in a column's bound, and drops the row "
        "that asked for it.",
        log=r"Preprocessing\.\.\.",
        violation=1e-3,
    ),
    Caveat(
        "GLPK warned of numerical instability.", log="Warning: (numerical instability|basis matrix is ill)"
    ),
)


def version() -> str:
    return printed_version(["glpsol", "--version"], r"Solver,? v?(\S+)")


def promise(options: Options) -> Promise:
    """No flag sets a tolerance. Of `--simplex` and `--interior`, the later counts."""
    if _is_interior(options):
        return Promise(1e-8, 1e-8, gap=1e-8, relative_primal=1e-8, relative_gap=1e-8, norm="l2")
    if _is_exact(options):
        return EXACT
    gap = float(as_type_of(0.0, "mipgap", options.get("mipgap", 0)))
    # GLPK drops a node whose bound is within 1e-7 * (1 + |cost|) of the best point.
    return Promise(
        1e-7, 1e-7, relative_primal=1e-10, integrality=1e-5, integer_gap=1e-7, relative_integer_gap=1e-7 + gap
    )


def switches() -> list[Switch]:
    """The interior-point method is left out, since GLPK's manual says that it is not robust."""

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
    return offered(candidates, lambda each: f"--{each.option}" in known)


def _is_interior(options: Options) -> bool:
    return [name for name in options if name in ("simplex", "interior")][-1:] == ["interior"]


def _is_exact(options: Options) -> bool:
    return not _is_interior(options) and ("exact" in options or "xcheck" in options)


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
    answer = _answer(log, task)
    if _is_exact(task.options) and (
        number := next(filter(_is_rounded, sorted(obligations.magnitudes_in(task.model))), None)
    ):
        reason = (
            f"GLPK's exact mode may put a simpler fraction, within a relative 1e-9, in the place of {number}"
        )
        return obligations.withdrawn(answer, reason)
    return answer


def _answer(log: "_Log", task: Task) -> Answer:
    if log.status is None:
        raise SolverError(f"glpsol ended without an answer: {log.last}")
    answer = Answer(
        log.status,
        iterations=log.iterations,
        message=ending_message("glpsol", log.status, f"'{log.ending}'"),
        nodes=log.nodes if task.has_integers else None,
    )
    # When the simplex method fails it leaves no point, but the interior-point method keeps its best.
    keeps_point = log.status == "optimal" or task.has_integers or _is_interior(task.options)
    if not (keeps_point and obligations.owes_a_point(log.status, task)):
        return answer
    if solution := _read_solution(task.scratch / "values"):
        objective, values, duals = solution
        answer = replace(
            answer,
            objective=objective,
            names=_read_names(task.scratch / "names"),
            values=values,
            solved_in_presolve=log.presolved,
            duals=duals
            if task.wants_certificates and log.status == "optimal" and not task.has_integers
            else None,
        )
    return _with_bound(answer, log) if task.has_integers and log.status != "gave-up" else answer


def _with_bound(answer: Answer, log: "_Log") -> Answer:
    """The log bounds only the open nodes, so the best point's cost is the bound if that is better."""
    if log.open_bound is None:
        return replace(answer, bound=answer.objective if answer.status == "optimal" else None)
    if answer.objective is not None and log.sign * answer.objective <= log.sign * log.open_bound:
        return replace(answer, bound=answer.objective)
    bound = obligations.finite_bound(log.open_bound)
    return replace(answer, bound=bound, bound_slack=_BOUND_ROUNDING * abs(bound or 0))


def _is_rounded(decimal: str) -> bool:
    """The exact mode takes the first convergent of a fractional number's mantissa that is within 1e-10.

    If the mantissa's denominator is under 1e5, no earlier convergent is so near, and the number is kept.
    """
    number = Fraction(decimal)
    return number.denominator > 1 and (number / Fraction(2) ** math.frexp(number)[1]).denominator >= 10**5


def _arguments(model: str, options: Options, seconds: float) -> list[str]:
    """GLPK's time limit is in whole seconds, which it holds as 32-bit milliseconds."""
    refuse_time_limit(options, "tmlim")
    dialect = "--freemps" if model.removesuffix(".gz").endswith(".mps") else "--lp"
    words = [dialect, model, "--tmlim", str(min(math.ceil(seconds), 2_000_000))]
    for name, value in options.items():
        if name in _REFUSED:
            raise obligations.changes_the_problem(name)
        if value is False:
            raise OptionError(f"a glpsol flag cannot be false; leave '{name}' out or give its opposite")
        words += [f"--{name}"] if value is True else [f"--{name}", str(value)]
    return words


class _Log:
    def __init__(self, task: Task, clock: Clock) -> None:
        self.task = task
        self.clock = clock
        self.last = ""
        self.ending = ""  # This line gave the status.
        self.complaint = ""  # This says why the file could not be read.
        self.refusal = ""  # This says why the model is not taken.
        self.reading = False
        self.size = Size()
        self.status: Status | None = None
        self.iterations = 0
        self.presolved = False
        self.nodes = 0
        self.sign = 1  # It is -1 if the model maximises.
        self.open_bound: float | None = None  # This is the best bound of any open node.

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
                self.status = None  # An exact check may follow a floating-point ending.
            return
        elif progress := _PROGRESS.match(line):
            self.iterations, self.nodes = int(progress[1]), int(progress[4]) + int(progress[5])
            self.sign = 1 if progress[2] == ">" else -1
            self.open_bound = self.sign * math.inf if progress[3] == "tree is empty" else float(progress[3])
        elif _REFUSAL.match(line):
            self.refusal = line
        if _ANY_ENDING.match(line):
            self._take_ending(line)
        if self.clock.seconds is None and not line.startswith("Best point"):
            self.last = line

    def _take_ending(self, line: str) -> None:
        self.status = next(status for pattern, status in _ENDINGS.items() if re.match(pattern, line))
        self.ending, self.presolved = line, "PREPROCESSOR" in line
        if self.task.has_integers and line.startswith("OPTIMAL"):  # So far, only the relaxation is solved.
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


def _read_solution(path: Path) -> tuple[float, list[float], list[float]] | None:
    """Read the cost, the point and an LP's duals, or nothing if the search has found no integer point.

    The file has 15 digits, but numbers its columns by first appearance and does not name them.
    """
    objective, values, duals = math.nan, [], []
    with path.open() as lines:
        for fields in map(str.split, lines):
            if fields[0] == "j":  # Only an LP's lines end with a dual value.
                values.append(float(fields[-2] if len(fields) > 3 else fields[-1]))
            elif fields[0] == "i":
                duals.append(float(fields[-1]))
            elif fields[0] == "s":
                if fields[1] == "mip" and fields[4] not in "of":
                    return None
                objective = float(fields[-1])
    return objective, values, duals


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
    caveats=_CAVEATS,
)
