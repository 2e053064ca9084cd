"""The one way from a model and a solver to a judged result. `run`, `shrink` and `hunt` all take it."""

import os
import re
import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sparktope.errors import InputError
from sparktope.judging.handover import Handover
from sparktope.judging.judge import Assessment, assess
from sparktope.judging.subject import ModelInMemory, Subject, as_handed, file_name
from sparktope.machine import anonymous, this_machine
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model
from sparktope.models.result import Result
from sparktope.models.status import CLAIMS
from sparktope.solvers.job import Outcome
from sparktope.solvers.plugin import ARRAYS, Options, Promise
from sparktope.solvers.probe import Solver, job_for
from sparktope.solvers.supervisor import AbandonedError, Supervisor, never

_LOG_END_BYTES = 2**19  # of a long log, only the two ends are kept
_MOST_KEPT = 10**4  # A model with more non-zeros is written again for each solve.
_ASSERTION = re.compile(r"(?m)^.*(?:\bAssertion .*failed|^Error detected in file ).*")  # C's, and GLPK's


@dataclass(frozen=True, eq=False)
class Trial(Assessment):
    """One solve, and what the judge made of it."""

    subject: Subject
    options: Options
    outcome: Outcome
    log: str  # It is kept only if something was amiss.

    @property
    def model(self) -> Model:
        return self.subject.model

    @property
    def evidence(self) -> Evidence:
        return self.subject.evidence

    @property
    def seconds(self) -> float:
        return self.outcome.seconds or 0

    def rejudged(self, evidence: Evidence) -> "Trial":
        """Judge the same result against other evidence."""
        subject = ModelInMemory(self.model, evidence)
        return replace(self, subject=subject, **vars(assess(self.claim, subject, self.promise)))


def failed_assertion(log: str) -> str:
    """Crashes at different ones are different faults, although their signal is the same."""
    lines = _ASSERTION.findall(log[-2000:])
    # Before the place in the source come the program's name, and any half line from its buffered output.
    return re.sub(r"^.*?: (?=\S+:\d+: )", "", lines[-1]).strip()[:300] if lines else ""


class Trials:
    """Gives one solver one model after another. If `warm`, it stays loaded; otherwise each starts afresh."""

    def __init__(
        self,
        solver: Solver,
        format: str | None = None,
        memory_limit: int | None = None,
        warm: bool = True,
        log: Path | None = None,
    ) -> None:
        """It gets `format` if it reads that, unzipped if it can be. The last solve's output is in `log`."""
        self.solver, self._warm = solver, warm
        self.memory_limit = memory_limit or this_machine().memory * 9 // 10  # The kernel would step in later.
        wanted, formats = format or "mps", solver.description.formats
        choices = (wanted.removesuffix(".gz"), wanted, "mps", "lp", *formats)
        self.format = next(each for each in choices if each in formats)
        self.file_name = file_name(self.format)
        # A plugin's arrays always minimise, whereas the sense is among what a function is tested on.
        takes_files = self.format != ARRAYS
        self._reads_sense = solver.description.reads_sense and (takes_files or bool(solver.config.function))
        self._folder = TemporaryDirectory(prefix="sparktope-", ignore_cleanup_errors=True)
        self._log, self._scratch = log or Path(self._folder.name, "log"), Path(self._folder.name, "scratch")
        self._supervisor = Supervisor(self._log)
        self._written: tuple[Model, Handover, bytes] | None = None  # This is the last model, and its file.
        self.cancelled: Callable[[], bool] = never  # Once it is true, a solve raises `AbandonedError`.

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
        return as_handed(model, self.format, self._reads_sense)

    def solve(
        self,
        model: Model,
        evidence: Evidence,
        seconds: float,
        options: Options | None = None,
        file: Path | None = None,
    ) -> Trial:
        """Solve a model in memory. A `file` is given as it is, and must hold `as_handed(model)`."""
        if model.has_integers and not self.solver.description.integers:
            message = f"{self.solver.config.name} takes no integer columns"
            raise InputError(message, hint="choose a solver that does")
        subject = ModelInMemory(model, evidence, file)
        try:
            return self.run(subject, seconds, options)
        except AbandonedError as error:
            if self.cancelled():
                raise
            lost = Outcome("stopped", error.message)  # This says nothing about the solver.
            assessment = assess(Result("stopped", message=lost.message), subject, Promise())
            return Trial(**vars(assessment), subject=subject, options=options or {}, outcome=lost, log="")

    def run(self, subject: Subject, seconds: float, options: Options | None = None) -> Trial:
        """Hand the subject over, solve it, and judge the result. `options` replace the solver's own."""
        config = self.solver.config if options is None else replace(self.solver.config, options=options)
        folder = Path(self._folder.name)
        self._empty_scratch()
        handover = self._hand_over(subject, folder)
        job = job_for(config, handover.file.absolute(), handover.size, seconds, self._scratch)
        wanted = handover.rows is not None
        task = replace(job.task, has_integers=handover.has_integers, wants_certificates=wanted)
        job = replace(job, task=task, memory_limit=self.memory_limit, temporary=folder)
        try:
            outcome = self._supervisor.run(job, self.cancelled)
        finally:
            if not self._warm:
                self._supervisor.close()
        assessment = assess(handover.result_of(outcome), subject, outcome.description.promise)
        is_clean = assessment.claim.status in CLAIMS and all(each.is_right for each in assessment.findings)
        log = "" if is_clean else self._last_log()
        return Trial(**vars(assessment), subject=subject, options=config.options, outcome=outcome, log=log)

    def _hand_over(self, subject: Subject, folder: Path) -> Handover:
        """A model is often solved again under other options. Its file is kept unless a solver changed it."""
        if not isinstance(subject, ModelInMemory) or subject.file or subject.model.nonzeros > _MOST_KEPT:
            self._written = None
            return subject.hand_over(folder, self.format, self._reads_sense)
        if self._written:
            model, handover, content = self._written
            if model is subject.model and handover.file.is_file() and handover.file.read_bytes() == content:
                return handover
        handover = subject.hand_over(folder, self.format, self._reads_sense)
        self._written = subject.model, handover, handover.file.read_bytes()
        return handover

    def _empty_scratch(self) -> None:
        """No solve may find the last one's answer."""
        self._scratch.mkdir(parents=True, exist_ok=True)
        for entry in os.scandir(self._scratch):
            if entry.is_dir(follow_symlinks=False):
                shutil.rmtree(entry)
            else:
                Path(entry).unlink()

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
