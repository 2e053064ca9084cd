"""This module fills a bug report's folder, which holds no path of this machine and no host name."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from sparktope.bughunt.shrinking.opinions import setting
from sparktope.bughunt.shrinking.rational import proven_bounded
from sparktope.bughunt.shrinking.readme import extreme_number, readme_text
from sparktope.bughunt.shrinking.reduce import HANG_FACTOR, Reduced, StopReason, reduce
from sparktope.bughunt.shrinking.reducer.case import MODERATE
from sparktope.bughunt.shrinking.reproducer import (
    LOG,
    MPS,
    POINT,
    README,
    Reproducer,
    disputed,
    read_reproducer,
    require_accusation,
    write_reproducer,
)
from sparktope.bughunt.shrinking.review import Review
from sparktope.errors import CheckError, CompilerBugError, InputError, Place
from sparktope.files import write_text
from sparktope.judging.findings import Finding, Kind
from sparktope.judging.subject import STEM, convincing_witness
from sparktope.judging.trials import Trial, Trials
from sparktope.machine import anonymous
from sparktope.models.evidence import Evidence, Exact, Exacts
from sparktope.models.exact import cost_of
from sparktope.models.model import Model, Numbers
from sparktope.solvers.plugin import Option, Options
from sparktope.solvers.system import require_posix

DEFAULT_BUDGET = 600

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Shrunk:
    """This describes a bug report that has been written."""

    rows: int
    columns: int
    nonzeros: int
    model: Path  # This is the MPS file.
    solution: Path | None  # This holds a feasible point. A crash may come without one.
    cost: float | None  # This is that point's objective value.
    readme: Path
    failure: Kind
    repeated: bool | None  # It failed in a fresh process too. `None` means that there was no time.
    ended: StopReason  # It is "minimal" if no step gained anything more.
    trials: int
    seconds: float
    options: dict[str, Option]  # The failure needs these.
    cures: list[str]  # Each of these settings, such as "presolve=off", makes the answer right.
    intermittent: bool = False  # The failure comes in some runs and not in others.
    extreme: str = ""  # This names the model's most extreme number, if it still has one.
    caveats: list[str] = field(default_factory=list)  # The solver documents or warns of this behaviour.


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
    reproducer, review = _checked_reproducer(folder, trials, reduced), Review()
    write_text(folder / LOG, trial.log)
    try:
        review.carry_out(trials, reduced)
    except KeyboardInterrupt:
        ended = "interrupted"
    model, witness = reproducer.model, reproducer.evidence.witness
    cures = [*reduced.switching.cures, *(each.cure for each in review.caveats if each.cure)]
    cures = list({setting(each): each for each in cures}.values())
    write_text(folder / README, readme_text(trials, reduced, reproducer, review, cures, origin, notes))
    return shrunk_in(
        folder,
        model,
        witness,
        failure=reduced.failure.kind,
        repeated=reduced.repeated,
        ended=ended,
        trials=reduced.trials,
        seconds=round(reduced.seconds + time.monotonic() - began, 1),
        options=as_given(trial.options),
        cures=list(map(setting, cures)),
        intermittent=reduced.intermittent,
        extreme=extreme_number(model),
        caveats=[each.text for each in review.caveats],
    )


def shrunk_in(folder: Path, model: Model, witness: Exacts | None, **others: Any) -> Shrunk:
    """Describe the report in this folder. `others` are the fields that do not follow from its model."""
    return Shrunk(
        rows=model.rows,
        columns=model.columns,
        nonzeros=model.nonzeros,
        model=folder / MPS,
        solution=None if witness is None else folder / POINT,
        cost=None if witness is None else float(cost_of(model, witness)),
        readme=folder / README,
        **others,
    )


def as_given(options: Options) -> dict[str, Option]:
    """Return the options as they are stored, without the folders of any path among them."""
    return {name: anonymous(value) if isinstance(value, str) else value for name, value in options.items()}


def _checked_reproducer(folder: Path, trials: Trials, reduced: Reduced) -> Reproducer:
    """The files have the model as the solver got it, and the solver's numbers as it gave them."""
    ours, claim = reduced.trial.model, disputed(reduced.trial.claim, reduced.failure)
    if (model := trials.as_handed(ours)) is not ours:
        sign = model.sign * ours.sign
        objective, bound = (
            None if each is None else float(f"{sign * (each - ours.constant) + model.constant:.15g}")
            for each in (claim.objective, claim.bound)
        )
        claim = replace(
            claim, objective=objective, bound=bound, duals=None if claim.duals is None else sign * claim.duals
        )
    write_reproducer(folder, trials.file_name, model, _evidence_to_show(reduced), claim)
    try:
        reproducer = read_reproducer(folder)
        require_accusation(reproducer, reduced.failure)
    except (CheckError, InputError) as error:
        raise CompilerBugError(
            f"the small model fails its exact check: {error.message}", error.place
        ) from error
    return reproducer


def _evidence_to_show(reduced: Reduced) -> Evidence:
    """Show the optimal point if it is easy to read, and multipliers only where they bear on the dispute."""
    trial, truth = reduced.trial, reduced.informed.evidence
    witness = convincing_witness(trial.model, trial.evidence, trial.claim)
    is_as_good = (
        all(map(_is_short, truth.witness or ())) and reduced.failure in trial.rejudged(truth).failures
    )
    if reduced.truth and (witness is None or is_as_good):
        witness = truth.witness
    if witness is None:
        return Evidence(dual=truth.dual if truth.status == "infeasible" else None)
    plain = Evidence("feasible", witness, ray=truth.ray)
    if truth.status == "optimal" and truth.dual is not None and reduced.failure.kind == "duals":
        return replace(plain, dual=truth.dual)
    is_disputed = "unbounded" in trial.claim.status and not truth.ray
    return proven_bounded(trial.model, plain, truth.dual) if is_disputed else plain


def _is_short(value: Exact) -> bool:
    return -MODERATE <= value <= MODERATE and (value * 10**6).denominator == 1
