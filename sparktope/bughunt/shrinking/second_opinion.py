"""What other solvers make of a model. None whose licence may forbid publishing that is ever asked."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache

from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import Solver, probe

SECONDS = 10
MOST_ROWS_TO_SOLVE_EXACTLY = 3000

_EXACT = ("glpsol --exact", "qsopt-ex")
FLOATING = ("highs", "glpsol", "scip", "clp", "cbc", "glop")
_FINISHED = ("optimal", "infeasible", "unbounded", "infeasible-or-unbounded")


def second_opinions(accused: Solver, model: Model, evidence: Evidence) -> Iterator[tuple[Solver, Trial]]:
    """From two, if they are installed; for a small LP, one is exact. Right or wrong, they are reported."""
    has_exact = not model.has_integers and model.rows <= MOST_ROWS_TO_SOLVE_EXACTLY
    asked = {accused.plugin}
    for choices in (_EXACT if has_exact else FLOATING, FLOATING):
        if solver := next(other_solvers(choices, asked, model), None):
            asked.add(solver.plugin)
            with Trials(solver, warm=False) as trials:
                yield solver, trials.solve(unnamed(model), evidence, SECONDS)


@dataclass(frozen=True)
class Referee:
    """Says whether a model is so easy that there is no excuse for being slow on it."""

    trials: Trials | None  # `None` if no other solver takes the model
    seconds: float

    def finishes(self, model: Model, evidence: Evidence) -> bool:
        if self.trials is None:
            return False
        trial = self.trials.solve(unnamed(model), evidence, self.seconds)
        return trial.claim.status in _FINISHED and not trial.failures and trial.seconds <= self.seconds


@contextmanager
def referee_for(accused: Solver, first: Trial, time_limit: float) -> Iterator[Referee]:
    """The first other solver to finish this model at once, or else just the first."""
    at_once = max(time_limit / 10, min(time_limit / 2, 0.25))  # starting a program takes a moment
    for solver in other_solvers(FLOATING, {accused.plugin}, first.model):
        with Trials(solver) as trials:
            if (referee := Referee(trials, at_once)).finishes(first.model, first.evidence):
                yield referee
                return
    if fallback := next(other_solvers(FLOATING, {accused.plugin}, first.model), None):
        with Trials(fallback) as trials:
            yield Referee(trials, at_once)
    else:
        yield Referee(None, at_once)


def other_solvers(names: Sequence[str], but_for: set[str], model: Model) -> Iterator[Solver]:
    for name in names:
        if name.split()[0] in but_for or (solver := _probed(name)).missing:
            continue
        if solver.description.integers or not model.has_integers:
            yield solver


@cache
def _probed(name: str) -> Solver:
    plugin, *flags = name.split(" --")
    return probe(SolverConfig(name, plugin, dict.fromkeys(flags, True)))


def unnamed(model: Model) -> Model:
    """A user's names may suit only the solver that they were written for."""
    return replace(model, row_names=None, column_names=None)
