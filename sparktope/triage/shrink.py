"""From a stored fault to a folder with a small LP on which the solver fails in the same way."""

import logging
import math
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from tqdm import tqdm

from sparktope.errors import CheckError, InputError
from sparktope.lp.solutions.solution import Solution
from sparktope.runs.machine import anonymous
from sparktope.solvers.probe import Solver
from sparktope.solvers.system import require_posix
from sparktope.triage import folder as files
from sparktope.triage.failure import Failure, stored_failure
from sparktope.triage.feasible_lp import FeasibleLp
from sparktope.triage.search import OutOfTimeError, Search
from sparktope.triage.second_opinion import second_opinions
from sparktope.triage.symptoms import Kind, Symptom
from sparktope.triage.trials import Trial, Trials

DEFAULT_BUDGET = 600

Ending = Literal["minimal", "budget", "interrupted"]

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Shrunk:
    rows: int
    columns: int
    nonzeros: int
    model: Path  # the MPS file
    solution: Path  # a feasible point, which need not be optimal
    cost: float  # of that point
    readme: Path
    failure: Kind
    repeated: bool | None  # in a fresh process; `None` if an interruption left that untried
    ended: Ending  # "minimal" if no single row or column could go
    trials: int
    seconds: float


def shrink(
    directory: str | Path,
    instance: str,
    solver: str,
    out: str | Path,
    *,
    budget: float = DEFAULT_BUDGET,
    progress: bool = False,
) -> Shrunk:
    """Shrink an LP on which a solver's stored result is a fault or gave-up, into a new or empty folder.

    After `budget` seconds, or a `KeyboardInterrupt`, the smallest so far is written.
    """
    require_posix()
    if not 0 < budget < math.inf:
        raise InputError(f"the budget cannot be {budget}", hint="give a number of seconds above 0")
    began, out = time.monotonic(), Path(out)
    files.require_empty(out)
    failure = stored_failure(Path(directory), instance, solver)
    for warm in (True, False):  # some libraries do not survive a fork
        with Trials(failure, failure.solver, warm=warm) as trials:
            first = trials.solve(failure.lp, _time_to_repeat(failure, failure.record.seconds or 0))
            if symptom := _as_stored(failure, first):
                out.mkdir(parents=True, exist_ok=True)  # now, rather than fail with the work done
                hunt = _Hunt(failure, trials, first, symptom, began + budget)
                ended = hunt.run(progress)
                break
    else:
        raise _not_repeated(failure, first)

    best = hunt.best
    out = files.write_files(out, failure, best, symptom)
    repeated: bool | None = None
    opinions: list[tuple[Solver, Trial]] = []
    try:
        repeated = best is first or _repeats(failure, best, symptom)
        opinions.extend(second_opinions(failure, best.lp))
    except KeyboardInterrupt:
        ended = "interrupted"
    if repeated is False:
        _log.warning("the small LP did not fail again in a fresh process, so the failure depends on chance")
    files.write_readme(out, failure, best, symptom, repeated, opinions)
    return Shrunk(
        rows=best.lp.rows,
        columns=best.lp.columns,
        nonzeros=best.lp.nonzeros,
        model=out / files.MPS,
        solution=out / files.POINT,
        cost=float(files.cost_text(best.lp)),
        readme=out / files.README,
        failure=symptom.kind,
        repeated=repeated,
        ended=ended,
        trials=hunt.count,
        seconds=round(time.monotonic() - began, 1),
    )


def _time_to_repeat(failure: Failure, seconds_before: float) -> float:
    return min(failure.record.time_limit, 60 + 10 * seconds_before)


def _as_stored(failure: Failure, trial: Trial) -> Symptom | None:
    """The symptom, if it is of the kind that the result has."""
    record = failure.record
    stored = record.claim or ("gave-up" if record.blame == "gave-up" else "crash")
    alike = (each for each in trial.symptoms if stored == ("optimal" if each.is_in_the_point else each.kind))
    return next(alike, None)


def _not_repeated(failure: Failure, trial: Trial) -> CheckError:
    record, claim = failure.record, trial.claim
    now = claim.message
    if isinstance(claim, Solution) and not now:
        now = f"it says '{claim.status}'" + ("" if trial.symptoms else ", and nothing is amiss")
    return CheckError(
        f"the failure of {record.solver} on {record.instance} does not repeat; this time: {anonymous(now)}",
        hint="it may have been mended, or depend on chance; 'sparktope-bench run --repeats N' shows which",
    )


def _repeats(failure: Failure, best: Trial, symptom: Symptom) -> bool:
    with Trials(failure, failure.solver, warm=False) as trials:
        seconds = _time_to_repeat(failure, best.seconds)
        return any(symptom in trials.solve(best.lp, seconds).symptoms for _ in range(3))


class _Hunt:
    """Puts the search's questions to the solver, and keeps the last trial that failed in the same way."""

    def __init__(
        self, failure: Failure, trials: Trials, first: Trial, symptom: Symptom, deadline: float
    ) -> None:
        self.best, self.count = first, 1
        self._failure, self._trials, self._symptom, self._deadline = failure, trials, symptom, deadline
        self._rows_shown = math.inf

    def run(self, progress: bool) -> Ending:
        shape = "trial {n:,}: {desc} [{elapsed}]"
        self._bar = tqdm(initial=1, bar_format=shape, leave=False, disable=None if progress else True)
        self._logs_lines = progress and self._bar.disable  # for a batch job
        try:
            with self._bar:
                self._show()
                Search(self.best.lp, self._fails, self._deadline).run()
        except OutOfTimeError:
            return "budget"
        except KeyboardInterrupt:
            _log.warning("interrupted; wait a moment while the smallest LP so far is written and checked")
            return "interrupted"
        return "minimal"

    def _fails(self, lp: FeasibleLp) -> bool:
        # A part that takes much longer than the whole is seldom worth waiting for, and may have hung.
        stored, left = self._failure.record.time_limit, self._deadline - time.monotonic()
        seconds = min(stored, 1 + 3 * self.best.seconds, max(left, 1))
        trial = self._trials.solve(lp, seconds)
        self.count += 1
        self._bar.update()
        hurried = 0.9 * seconds < trial.seconds and seconds < stored  # it may have given up for lack of time
        if failed := self._symptom in trial.symptoms and not hurried:
            self.best = trial
            self._show()
        return failed

    def _show(self) -> None:
        lp = self.best.lp
        size = f"rows {lp.rows:,}, columns {lp.columns:,}"
        self._bar.set_description_str(size, refresh=False)
        if self._logs_lines and lp.rows <= 0.8 * self._rows_shown:
            self._rows_shown = lp.rows
            print(f"trial {self.count:,}: {size}", file=sys.stderr, flush=True)
