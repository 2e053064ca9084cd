"""This module fills a bug report's folder, which holds no path of this machine and no host name."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import mkdtemp

from sparktope.bughunt.shrinking.opinions import Panel, second_opinions, setting
from sparktope.bughunt.shrinking.rational import proven_bounded
from sparktope.bughunt.shrinking.readme import readme_text
from sparktope.bughunt.shrinking.reduce import HANG_FACTOR, Reduced, StopReason, reduce
from sparktope.bughunt.shrinking.reproducer import (
    MPS,
    POINT,
    Reproducer,
    read_reproducer,
    require_accusation,
    write_reproducer,
)
from sparktope.errors import CheckError, CompilerBugError, InputError, Place
from sparktope.files import write_text
from sparktope.judging.findings import Finding, Kind
from sparktope.judging.subject import STEM, better_witness
from sparktope.judging.trials import Trial, Trials
from sparktope.machine import anonymous
from sparktope.models.evidence import Evidence
from sparktope.models.exact import cost_of, first_broken
from sparktope.models.model import Model, Numbers
from sparktope.solvers.plugin import Option
from sparktope.solvers.probe import Solver
from sparktope.solvers.system import require_posix

DEFAULT_BUDGET = 600
LOG, README = "solver.log", "README.md"

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Shrunk:
    """This describes a bug report that has been written."""

    rows: int
    columns: int
    nonzeros: int
    model: Path  # the MPS file
    solution: Path | None  # a feasible point, which need not be optimal; a crash may come without one
    cost: float | None  # of that point
    readme: Path
    failure: Kind
    repeated: bool | None  # in a fresh process; `None` if an interruption left that untried
    ended: StopReason  # "minimal" if no step gained anything more
    trials: int
    seconds: float
    options: dict[str, Option]  # those that the failure needs
    cures: list[str]  # single settings that make the answer right, such as "presolve=off"


class Request:
    """A request to shrink is checked when it is made, so that no work is done in vain."""

    def __init__(self, out: str | Path, budget: float, time_limit: float | None, progress: bool) -> None:
        require_posix()
        for what, seconds in (("budget", budget), ("time limit", time_limit)):
            if seconds is not None and not 0 < seconds < math.inf:
                raise InputError(f"the {what} cannot be {seconds}", hint="give a number of seconds above 0")
        self._folder, self._progress, self._began = Path(out), progress, time.monotonic()
        self.deadline = self._began + budget
        if not self._folder.exists():
            self._folder.mkdir(parents=True)
            self._folder.rmdir()
        elif not self._folder.is_dir() or any(self._folder.iterdir()):
            message = "this folder is not empty" if self._folder.is_dir() else "this is not a folder"
            raise InputError(message, Place(str(out)), "give -o a new or empty folder")

    def fulfil(
        self,
        trials: Trials,
        first: Trial,
        failure: Finding,
        time_limit: float,
        origin: str,
        notes: Callable[[Model], Iterable[str]] = lambda small: (),
        shuffle: tuple[Numbers, Numbers] | None = None,
    ) -> Shrunk:
        """Shrink the trial and write the report. `notes` gives further sentences on the small model."""
        reduced = reduce(
            trials,
            first,
            failure,
            time_limit=time_limit,
            deadline=self.deadline,
            progress=self._progress,
            shuffle=shuffle,
        )
        small = write_case(self._folder, trials, reduced, origin, list(notes(reduced.trial.model)))
        return replace(small, seconds=round(time.monotonic() - self._began, 1))


def write_case(
    folder: Path, trials: Trials, reduced: Reduced, origin: str, notes: Sequence[str] = ()
) -> Shrunk:
    """Write the report into the folder, or into a new one inside it if it has been filled in the meantime.

    `origin` ends "Sparktope shrank it from ...". It and the `notes` are Markdown: see `readme.code`.
    """
    began, trial, ended = time.monotonic(), reduced.trial, reduced.ended
    if reduced.repeated is False:
        if reduced.failure.kind == "hang":
            raise CheckError(
                f"this is no hang: with {HANG_FACTOR} times the limit, the solver stops by itself"
            )
        _log.warning("it did not fail again in a fresh process, so the failure depends on chance")
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()):
        folder = Path(mkdtemp(prefix=f"{STEM}-", dir=folder))
    reproducer = _checked_reproducer(folder, trials, reduced)
    write_text(folder / LOG, trial.log)

    model, witness = reproducer.model, reproducer.evidence.witness
    opinions: list[tuple[Solver, Trial]] = []
    try:
        with Panel(trials) as panel:
            opinions.extend(second_opinions(panel, model, reproducer.evidence))
    except KeyboardInterrupt:
        ended = "interrupted"
    write_text(folder / README, readme_text(trials, reduced, reproducer, opinions, origin, notes))
    return Shrunk(
        rows=model.rows,
        columns=model.columns,
        nonzeros=model.nonzeros,
        model=folder / MPS,
        solution=None if witness is None else folder / POINT,
        cost=None if witness is None else float(cost_of(model, witness)),
        readme=folder / README,
        failure=reduced.failure.kind,
        repeated=reduced.repeated,
        ended=ended,
        trials=reduced.trials,
        seconds=round(reduced.seconds + time.monotonic() - began, 1),
        options={
            name: anonymous(each) if isinstance(each, str) else each for name, each in trial.options.items()
        },
        cures=list(map(setting, reduced.cures)),
    )


def read_case(folder: Path) -> tuple[Model, Evidence]:
    """Read the model and the evidence of a report, and check them exactly."""
    reproducer = read_reproducer(folder)
    if reproducer.breach:
        raise CheckError(f"this point breaks a {reproducer.breach.of} of {MPS}", Place(str(folder / POINT)))
    return reproducer.model, reproducer.evidence


def _checked_reproducer(folder: Path, trials: Trials, reduced: Reduced) -> Reproducer:
    """The files have the model as the solver got it, and the solver's objective value as it gave it."""
    trial, failure = reduced.trial, reduced.failure
    model, evidence = trials.as_handed(trial.model), _evidence_to_show(trial)
    claim = trial.claim if failure.is_in_the_point else None
    if claim and claim.objective is not None and model is not trial.model:
        stated = model.sign * trial.model.sign * (claim.objective - trial.model.constant) + model.constant
        claim = replace(claim, objective=float(f"{stated:.15g}"))
    write_reproducer(folder, trials.file_name, model, evidence, claim)
    try:
        reproducer = read_reproducer(folder)
        require_accusation(reproducer, failure)
        if reproducer.breach and evidence.witness is not None and not first_broken(model, evidence.witness):
            raise CheckError(f"the witness breaks a {reproducer.breach.of}, as written")
    except (CheckError, InputError) as error:
        raise CompilerBugError(
            f"the small model fails its exact check: {error.message}", error.place
        ) from error
    return reproducer


def _evidence_to_show(trial: Trial) -> Evidence:
    """Show a plain witness, with a dual only where the solver says that there may be no optimum."""
    evidence, claim = trial.evidence, trial.claim
    if evidence.witness is None:
        return Evidence()
    if evidence.status == "unbounded" and claim.status == "optimal":
        return Evidence("feasible", better_witness(trial.model, evidence, claim.values))
    plain = Evidence("feasible", evidence.witness)
    return proven_bounded(trial.model, plain, evidence.dual) if "unbounded" in claim.status else plain
