"""Giving a part of the LP to a solver, as a run would, and judging what comes back."""

import os
import pickle
import subprocess
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sparktope.lp.solutions.solution import Solution
from sparktope.models import writing
from sparktope.runs.judging.claims import claim_of
from sparktope.runs.machine import anonymous, this_machine
from sparktope.runs.record import Judgement
from sparktope.solvers.job import Job, Outcome
from sparktope.solvers.plugin import ARRAYS, Size
from sparktope.solvers.probe import Solver, job_for
from sparktope.solvers.processes import kill_all, session_members
from sparktope.solvers.supervisor import AbandonedError, start_warden, supervise
from sparktope.triage.failure import Failure
from sparktope.triage.feasible_lp import FeasibleLp
from sparktope.triage.symptoms import Symptom, symptoms_of

STEM = "small"
_LOG_END_BYTES = 2**19  # of a long log, only the two ends are kept


@dataclass(frozen=True, eq=False)
class Trial:
    lp: FeasibleLp
    claim: Solution | Judgement
    symptoms: list[Symptom]
    seconds: float
    log: str  # if there are symptoms


def model_name(failure: Failure, solver: Solver) -> str:
    """In the format in which the failure was seen, if this solver reads that, and unzipped if it can be."""
    seen, formats = failure.record.file_format or "", solver.description.formats
    choices = (each for each in (seen.removesuffix(".gz"), seen, "mps", "lp", *formats) if each in formats)
    return f"{STEM}.{next(choices).replace(ARRAYS, 'npz')}"


def write_model(path: Path, failure: Failure, lp: FeasibleLp) -> None:
    """Like a built LP, it names its rows and columns from 0 with no gaps, and a shuffle keeps the names."""
    rows, columns = failure.order_of(lp)
    writing.write_model(path, lp.arrays.named().select(rows, columns), STEM)


class Trials:
    """Those of one solver. If `warm`, they share a warden; otherwise each starts afresh, as in a run."""

    def __init__(self, failure: Failure, solver: Solver, *, warm: bool) -> None:
        self._failure, self._solver, self._warm = failure, solver, warm
        self._folder = TemporaryDirectory(prefix="sparktope-", ignore_cleanup_errors=True)
        self._log = Path(self._folder.name, "log")
        self._warden: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Trials":
        return self

    def __exit__(self, *_: object) -> None:
        self._dismiss_warden()
        self._folder.cleanup()

    def solve(self, lp: FeasibleLp, seconds: float) -> Trial:
        failure, solver = self._failure, self._solver
        with TemporaryDirectory(dir=self._folder.name, ignore_cleanup_errors=True) as folder:
            write_model(model := Path(folder, model_name(failure, solver)), failure, lp)
            (scratch := Path(folder, "scratch")).mkdir()
            job = job_for(solver.config, model, Size(lp.rows, lp.columns, lp.nonzeros), seconds, scratch)
            memory = failure.record.memory_limit or this_machine().memory * 9 // 10
            outcome = self._supervise(replace(job, memory_limit=memory))
            claim = claim_of(outcome, scratch, lp.columns, failure.order_of(lp)[1])
        accused = solver is failure.solver
        symptoms = symptoms_of(claim, lp, (accused and failure.record.promise) or solver.description.promise)
        log = anonymous(_both_ends(self._log), scratch, model.parent) if symptoms else ""
        return Trial(lp, claim, symptoms, outcome.seconds or 0, log)

    def _supervise(self, job: Job) -> Outcome:
        try:
            if not self._warm:
                return supervise(job, self._log)
            self._warden = self._warden or start_warden("sparktope.triage.warm_warden", self._log)
            assert self._warden.stdin and self._warden.stdout
            self._warden.stdin.write(pickle.dumps(job))
            outcome: Outcome = pickle.load(self._warden.stdout)
        except (AbandonedError, BrokenPipeError, EOFError, pickle.UnpicklingError):
            self._dismiss_warden()
            return Outcome("error", "the process that watched the solver was lost")
        except BaseException:
            self._dismiss_warden()  # before the solver's files are taken from under it
            raise
        return outcome

    def _dismiss_warden(self) -> None:
        if warden := self._warden:
            with suppress(BrokenPipeError), warden:  # closes its input, at which it kills any solver
                self._warden = None
            if warden.wait():
                kill_all(lambda: session_members(warden.pid))


def _both_ends(log: Path) -> str:
    with log.open("rb") as file:
        text = file.read(_LOG_END_BYTES)
        if log.stat().st_size > 2 * _LOG_END_BYTES:
            file.seek(-_LOG_END_BYTES, os.SEEK_END)
            text = text.rpartition(b"\n")[0] + b"\n[...]\n"
            file.readline()
        return (text + file.read()).decode(errors="replace")
