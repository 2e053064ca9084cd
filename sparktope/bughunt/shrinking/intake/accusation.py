"""Solving a user's model and finding what is false in the answer, or saying why nothing can be shown."""

import gzip
import time
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sparktope.bughunt.shrinking.intake.helpers import BRIEFLY, Helpers, agree
from sparktope.bughunt.shrinking.intake.inquiry import Inquiry
from sparktope.errors import CheckError
from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence, Exacts
from sparktope.models.reading import ModelFile
from sparktope.models.status import CLAIMS

SHARE_FOR_WITNESS = 0.6  # of the time that is left; and if the failure is plain without one:
SHARE_FOR_NEEDLESS_WITNESS = 0.1
_LOG_LINES = 5
_NO_REPORT = "no bug report was written"


@dataclass(frozen=True)
class Accuser:
    trials: Trials
    file: ModelFile
    given: Exacts | None  # the user's witness
    time_limit: float
    deadline: float

    def accuse(self, first: Trial) -> Inquiry:
        """An inquiry whose trial has failures; or else `CheckError`."""
        name = self.trials.solver.config.name
        if not first.failures and first.claim.status not in CLAIMS:
            log = "".join(f"\n    {line[:200]}" for line in first.log.strip().splitlines()[-_LOG_LINES:])
            message = f"{name} gave no answer to judge, so {_NO_REPORT}: {first.claim.message}{log}"
            raise CheckError(message, hint="only a false answer, a crash, a hang or a give-up can be shrunk")
        inquiry, helpers = self._inquire(first)
        if inquiry.trial.failures:
            return inquiry
        if (as_it_is := self._on_the_file_itself(first)) and as_it_is.faults:
            raise self._only_as_it_is(as_it_is, first)
        raise self._acquittal(inquiry, helpers)

    def _inquire(self, trial: Trial, other: Trial | None = None) -> tuple[Inquiry, Helpers]:
        """`other` is another answer of the same solver."""
        now, seconds = time.monotonic(), BRIEFLY if trial.failures else self.deadline - time.monotonic()
        share = SHARE_FOR_NEEDLESS_WITNESS if trial.failures else SHARE_FOR_WITNESS
        inquiry = Inquiry(trial, now + share * (self.deadline - now))
        helpers = Helpers(self.trials.solver, trial, seconds, inquiry.deadline)
        if self.given:
            inquiry.admit(self.given)
        if other and other.claim.has_values and not inquiry.trial.faults:
            inquiry.hear([("itself", other.claim.values)])
        if not inquiry.has_witness:
            with closing(helpers.points()) as points:
                inquiry.hear(points)
        return inquiry, helpers

    def _on_the_file_itself(self, first: Trial) -> Trial | None:
        """The judged trial, if the solver reads that format and answers otherwise."""
        if not self.trials.format.startswith(self.file.format) or time.monotonic() > self.deadline:
            return None
        model = replace(first.model, column_names=self.file.model.column_names)
        with TemporaryDirectory(prefix="sparktope-") as folder:
            path, content = Path(folder, self.trials.file_name), self.file.content
            path.write_bytes(gzip.compress(content, 1) if path.suffix == ".gz" else content)
            trial = self.trials.solve(model, Evidence(), self.time_limit, file=path)
        if self.trials.as_handed(model) is not model:
            # Its objective value was converted as if it had had our file, without a sense or a constant.
            faults = [each for each in trial.faults if each.kind != "objective"]
            trial = replace(trial, claim=replace(trial.claim, objective=None), faults=faults, failures=faults)
        if trial.faults or trial.claim.status not in (*CLAIMS, "gave-up", "stopped"):
            return trial
        return None if agree(first, trial) else self._inquire(trial, first)[0].trial

    def _only_as_it_is(self, trial: Trial, first: Trial) -> CheckError:
        name, model, doubts = self.trials.solver.config.name, first.model, list(self.file.doubts)
        if self.trials.as_handed(model) is not model:
            doubts.append(f"It has a sense or a constant, which {name} may not read as it was meant.")
        return CheckError(
            f"{name} fails on your file as it is ({_said(trial)}: {trial.faults[0].evidence or 'refuted'}), "
            f"but not on the same model as Sparktope writes it ({_said(first)}), so {_NO_REPORT}",
            hint=" ".join(["the cause may lie in how it reads the file.", *doubts]),
        )

    def _acquittal(self, inquiry: Inquiry, helpers: Helpers) -> CheckError:
        name, said = self.trials.solver.config.name, _said(inquiry.trial)
        hint = "give a point that refutes it with --solution"
        if helpers.agreeing and not inquiry.unfit:
            others = ", ".join(helpers.agreeing)
            message = (
                f"{name} is right, as far as other solvers can tell: {said}, and so says each of {others}"
            )
            return CheckError(f"{message}; {_NO_REPORT}", hint=f"if you know better, {hint}")
        if self.given:
            reason = _why_the_point_fails(inquiry.trial)
            hint = "without --solution, other solvers are asked for a point"
        elif inquiry.unfit:
            reason = inquiry.unfit[0]
        elif helpers.out_of_time:
            reason, hint = "no point against it was found in time", f"give a larger --budget, or {hint}"
        else:
            reason, hint = "no solver here has a point against it", f"install another solver, or {hint}"
        return CheckError(f"{name} cannot be shown wrong: {said}, and {reason}; {_NO_REPORT}", hint=hint)


def _said(trial: Trial) -> str:
    if trial.claim.status not in (*CLAIMS, "gave-up", "stopped"):
        return "it gives no answer"
    if trial.measure:
        return f"it says optimal at {trial.measure.objective:.12g}"
    return f"it says {trial.claim.status.replace('-', ' ')}"


def _why_the_point_fails(trial: Trial) -> str:
    if not trial.measure:
        return "though your point is feasible, no bound on the cost could be proven"
    cost = float(trial.model.cost @ trial.evidence.point) + trial.model.constant
    if trial.model.sign * (cost - trial.measure.objective) >= 0:
        return f"your point, at {cost:.12g}, is no better"
    return f"your point, at {cost:.12g}, is better by no more than its tolerances and gap allow"
