"""Giving a model to a solver, as a run would, and judging what comes back."""

import os
import re
import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from sparktope.errors import InputError
from sparktope.judging.claims import claim_of
from sparktope.judging.faults import Fault, judge, shortfall
from sparktope.judging.measure import PointMeasure
from sparktope.machine import anonymous, this_machine
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model
from sparktope.models.result import Result
from sparktope.models.status import CLAIMS
from sparktope.models.writing import write_model
from sparktope.solvers.job import Job, Outcome
from sparktope.solvers.placeholders import placeholders_in
from sparktope.solvers.plugin import ARRAYS, Options, Promise, Size
from sparktope.solvers.probe import Solver, job_for
from sparktope.solvers.supervisor import AbandonedError, Supervisor, never

STEM = "small"
OFTEN_DROPPED = 1e-9  # a coefficient up to this
_LOG_END_BYTES = 2**19  # of a long log, only the two ends are kept
_ASSERTION = re.compile(r"(?m)^.*(?:\bAssertion .*failed|^Error detected in file ).*")  # C's, and GLPK's


@dataclass(frozen=True, eq=False)
class Trial:
    model: Model
    evidence: Evidence
    options: Options
    claim: Result  # any objective value is in the model's sense, with its constant
    faults: list[Fault]  # what the evidence refutes, gravest first
    failures: list[Fault]  # those, or else a give-up or an honest time-out
    measure: PointMeasure | None  # of a point that was called optimal
    promise: Promise
    seconds: float
    log: str  # if it failed, or gave no answer


def failed_assertion(log: str) -> str:
    """Crashes at different ones are different faults, although their signal is the same."""
    lines = _ASSERTION.findall(log[-2000:])
    # Before the place in the source come the program's name, and any half line from its buffered output.
    return re.sub(r"^.*?: (?=\S+:\d+: )", "", lines[-1]).strip()[:300] if lines else ""


class Trials:
    """Those of one solver. If `warm`, it stays loaded; otherwise each starts afresh, as in a run."""

    def __init__(
        self, solver: Solver, format: str | None = None, memory_limit: int | None = None, warm: bool = True
    ) -> None:
        """It gets `format` if it reads that, unzipped if it can be."""
        self.solver, self._warm = solver, warm
        self.memory_limit = memory_limit or this_machine().memory * 9 // 10
        wanted, formats = format or "mps", solver.description.formats
        choices = (wanted.removesuffix(".gz"), wanted, "mps", "lp", *formats)
        self.format = next(each for each in choices if each in formats)
        self.file_name = f"{STEM}.{self.format.replace(ARRAYS, 'npz')}"
        self._folder = TemporaryDirectory(prefix="sparktope-", ignore_cleanup_errors=True)
        self._log, self._scratch = Path(self._folder.name, "log"), Path(self._folder.name, "scratch")
        self._supervisor = Supervisor(self._log)
        self.cancelled: Callable[[], bool] = never  # once it says so, a solve raises `AbandonedError`

    def __enter__(self) -> "Trials":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        try:
            self._supervisor.close()
        finally:
            self._folder.cleanup()

    def as_handed(self, model: Model) -> Model:
        """No solver is blamed for a sense or a constant that it reads otherwise than we write it."""
        if not (model.maximise or model.constant):
            return model
        if self.format.startswith("lp"):  # all agree on its `Maximize`, but a constant is one more column
            return replace(model, constant=0.0)
        if self.solver.description.reads_sense and self.format != ARRAYS:
            return model
        return model.minimising()

    def solve(
        self,
        model: Model,
        evidence: Evidence,
        seconds: float,
        options: Options | None = None,
        file: Path | None = None,
    ) -> Trial:
        """`options` replace the solver's. A `file` is given as it is, and must hold `as_handed(model)`."""
        config = self.solver.config if options is None else replace(self.solver.config, options=options)
        if model.has_integers and not self.solver.description.integers:
            raise InputError(f"{config.name} takes no integer columns", hint="choose a solver that does")
        folder, handed = Path(self._folder.name), self.as_handed(model)
        self._empty_scratch()
        size = Size(columns=model.columns)
        if file is None:
            if self.format == ARRAYS or _is_counted_alike(model):
                size = Size(model.rows, model.columns, model.nonzeros)
            file = folder / self.file_name
            file.unlink(missing_ok=True)  # ext4 writes a file to the disk at once if it replaces another
            write_model(file, handed, STEM)
        job = job_for(config, file.absolute(), size, seconds, self._scratch)
        task = replace(job.task, has_integers=model.has_integers)
        outcome = self._run(replace(job, task=task, memory_limit=self.memory_limit, temporary=folder))

        claim = claim_of(outcome, self._scratch, model.columns, names=model.column_names)
        if claim.objective is not None and handed is not model:
            objective = model.sign * handed.sign * (claim.objective - handed.constant) + model.constant
            claim = replace(claim, objective=objective)
        if claim.status == "hang" and config.command and "time_limit" not in placeholders_in(config.command):
            claim = Result("timeout", message=claim.message)  # it was never told of one
        promise = outcome.description.promise
        claim, faults, measure = judge(claim, model, evidence, promise)
        failures = faults or ([failure] if (failure := shortfall(claim)) else [])
        log = self._last_log() if failures or claim.status not in CLAIMS else ""
        return Trial(
            model,
            evidence,
            config.options,
            claim,
            faults,
            failures,
            measure,
            promise,
            outcome.seconds or 0,
            log,
        )

    def _empty_scratch(self) -> None:
        """No solve may find the last one's answer."""
        self._scratch.mkdir(parents=True, exist_ok=True)
        for entry in os.scandir(self._scratch):
            if entry.is_dir(follow_symlinks=False):
                shutil.rmtree(entry)
            else:
                Path(entry).unlink()

    def _run(self, job: Job) -> Outcome:
        try:
            return self._supervisor.run(job, self.cancelled)
        except AbandonedError:
            if self.cancelled():
                raise
            return Outcome("error", "the process that watched the solver was lost")
        finally:
            if not self._warm:
                self._supervisor.close()

    def _last_log(self) -> str:
        if not self._log.exists():
            return ""
        with self._log.open("rb") as file:
            text = file.read(_LOG_END_BYTES)
            if self._log.stat().st_size > 2 * _LOG_END_BYTES:
                file.seek(-_LOG_END_BYTES, os.SEEK_END)
                text = text.rpartition(b"\n")[0] + b"\n[...]\n"
                file.readline()
            text += file.read()
        return anonymous(text.decode(errors="replace"), self._scratch, self._scratch.parent)


def _is_counted_alike(model: Model) -> bool:
    """Readers split ranges, and drop tiny terms and rows that say nothing."""
    lower, upper, matrix = model.row_lower, model.row_upper, model.matrix
    has_one_side = (lower == upper) | (np.isinf(lower) != np.isinf(upper))
    is_plain = has_one_side.all() and np.diff(matrix.indptr).all()
    return bool(model.rows and is_plain and np.abs(matrix.data).min() > OFTEN_DROPPED)
