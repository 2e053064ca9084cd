"""A review asks the questions that a solver's authors would ask of a small failing model."""

from dataclasses import dataclass, field, replace

from sparktope.bughunt.shrinking.opinions import (
    Member,
    Panel,
    cured_by,
    is_cured,
    second_opinions,
    suspected_caveats,
)
from sparktope.bughunt.shrinking.predicate import FICKLE, SLOW, finding_like
from sparktope.bughunt.shrinking.reduce import Reduced
from sparktope.judging.trials import Trial, Trials
from sparktope.solvers.plugin import ARRAYS, Caveat
from sparktope.solvers.probe import Solver
from sparktope.solvers.registry import BUILT_IN

LOOSER_BY = 10


@dataclass
class Review:
    """`carry_out` fills it in step by step, so that an interruption leaves what is known by then."""

    caveats: list[Caveat] = field(default_factory=list)  # These apply to the failure.
    other_format_fails: bool | None = None  # It says if the LP file fails as the MPS does, or the reverse.
    looser: float | None = None  # This tolerance was tried in place of the solver's own.
    looser_cures: bool = False
    only_for_lps: bool = False  # The solver has a further tolerance for MIPs, which stayed as it was.
    opinions: list[tuple[Solver, Trial]] = field(default_factory=list)
    alike: list[Solver] = field(default_factory=list)  # These other solvers fail in the same way.

    def carry_out(self, trials: Trials, reduced: Reduced) -> None:
        trial, failure, solver = reduced.informed, reduced.failure, trials.solver
        for caveat in suspected_caveats(solver, trial):
            cure = None if reduced.intermittent else caveat.cure
            if not caveat.cure or (cure and cured_by(trials, trial, [cure], reduced.time_limit)):
                self.caveats.append(caveat)
        with Panel(trials) as panel:
            if reduced.repeated and not reduced.intermittent and failure.kind not in SLOW:
                self._try_the_other_format(panel, reduced)
                self._try_a_looser_tolerance(panel, reduced)
            # A user's own solver may be a layer over any of the others. An exception is the layer's own.
            is_own = solver.plugin not in BUILT_IN and failure.kind not in ("error", *SLOW)
            asks_all = is_own and solver.plugin in ("command", "function")
            for other, answer in second_opinions(panel, trial.model, trial.evidence, asks_all):
                self.opinions.append((other, answer))
                if is_own and failure.kind in (each.kind for each in answer.failures):
                    self.alike.append(other)

    def _try_the_other_format(self, panel: Panel, reduced: Reduced) -> None:
        """Solvers differ on a sense and a constant, so a file that has one proves nothing by failing."""
        trials, trial = panel.accused, reduced.trial
        other, model = "mps" if trials.format.startswith("lp") else "lp", trials.as_handed(trial.model)
        is_read = trials.format != ARRAYS and other in trials.solver.description.formats
        if is_read and not model.maximise and not model.constant:
            member = Member(trials.solver, trial.options, format=other)
            answer = panel.ask(member, model, trial.evidence, reduced.time_limit)
            self.other_format_fails = finding_like(reduced.failure, answer) is not None

    def _try_a_looser_tolerance(self, panel: Panel, reduced: Reduced) -> None:
        """The promise that comes back shows whether the solver took the tolerance."""
        solver, trial = panel.accused.solver, reduced.informed
        promise = trial.promise
        own = solver.config.accuracy or max(
            promise.primal, promise.relative_primal, promise.integrality * trial.model.has_integers
        )
        looser = float(f"{LOOSER_BY * own:.3g}")
        has_none = solver.plugin == "function" or (solver.config.command and not solver.config.accuracy)
        if has_none or solver.config.promise or looser >= 1 or reduced.failure.kind in FICKLE:
            return
        member = Member(replace(solver, config=replace(solver.config, accuracy=looser)), trial.options)
        answer = panel.ask(member, trial.model, trial.evidence, reduced.time_limit)
        if answer.outcome.description.accuracy and answer.promise != promise:
            self.looser, self.looser_cures = looser, is_cured(trial, answer)
            self.only_for_lps = trial.model.has_integers and answer.promise.integrality == promise.integrality
