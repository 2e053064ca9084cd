"""Asking other solvers, or the same one under other options, for a point that refutes an answer."""

import math
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from scipy.sparse import csr_array, vstack

from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence
from sparktope.models.model import Floats, Model
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.options import as_word
from sparktope.solvers.plugin import Options, Switch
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


SAME_COST = 1e-4  # relative; the gap at which several solvers stop


@dataclass(frozen=True)
class Cures:
    cures: list[Switch] = field(default_factory=list)
    depends_on_seed: bool = False  # which is no cure, since it only moves the fault elsewhere
    solves: int = 0
    is_complete: bool = False  # whether there was time for every switch


def setting(switch: Switch) -> str:
    return f"{switch.option}={as_word(switch.value)}"


def cured_by(trials: Trials, trial: Trial, switches: Sequence[Switch], time_limit: float) -> list[Switch]:
    return find_cures(trials, trial, switches, time_limit).cures


def find_cures(
    trials: Trials, trial: Trial, switches: Sequence[Switch], time_limit: float, deadline: float = math.inf
) -> Cures:
    kind = "mip" if trial.model.has_integers else "lp"
    bearing = [
        each
        for each in switches
        if each.only in (None, kind) and trial.options.get(each.option) != each.value
    ]
    answers: list[Trial] = []
    for switch in bearing:
        if time.monotonic() >= deadline:
            break
        options = {**trial.options, switch.option: switch.value}
        answers.append(trials.solve(trial.model, trial.evidence, time_limit, options))
    right = _right(answers)
    helping = [switch for switch, answer in zip(bearing, answers, strict=False) if answer in right]
    cures = [switch for switch in helping if switch.kind != "seed"]
    return Cures(cures, cures != helping, len(answers), len(answers) == len(bearing))


def _right(answers: Sequence[Trial]) -> list[Trial]:
    """The evidence need not know the optimum, so the answers that it leaves are held against each other."""
    standing = [each for each in answers if not each.failures]
    if not standing:
        return []
    known, sign = standing[0].evidence.status, standing[0].model.sign
    costs = {each: sign * each.measure.objective for each in standing if each.measure is not None}
    without_optimum = [each for each in standing if each.claim.status in _WITHOUT_OPTIMUM.get(known, ())]
    if known in ("infeasible", "unbounded") or not costs:
        return without_optimum
    if any(each.claim.status == "unbounded" for each in without_optimum):
        return []  # they contradict each other, and nothing here says which is right
    best = min(costs.values())
    return [each for each, cost in costs.items() if cost <= best + SAME_COST * max(1, abs(best))]


_WITHOUT_OPTIMUM = {
    "infeasible": ("infeasible", "infeasible-or-unbounded"),
    "unbounded": ("unbounded", "infeasible-or-unbounded"),
    "feasible": ("unbounded", "infeasible-or-unbounded"),
    "unknown": ("infeasible", "unbounded", "infeasible-or-unbounded"),
}


ENOUGH_TO_AGREE = 2
BRIEFLY = 3  # seconds, for a helper that is unlikely to change anything
SAME_COST = 1e-4  # relative; the gap at which several solvers stop
UNNAMED = "another solver"  # whose licence may forbid publishing what it says

_RESTRICTED = ("gurobi", "cplex")
_AGREEING = {
    "infeasible": {"infeasible"},
    "unbounded": {"unbounded"},
    "infeasible-or-unbounded": {"infeasible", "unbounded"},
}


@dataclass
class Helpers:
    accused: Solver
    trial: Trial  # the accused solver's
    seconds: float  # for one solve
    deadline: float
    agreeing: list[str] = field(default_factory=list)  # other solvers that answer as the accused does
    out_of_time: bool = False

    def points(self) -> Generator[tuple[str, Floats]]:
        """Each with its source, and unchecked."""
        for source, trials, options in self._helpers():
            for model in self._questions():
                if (left := self.deadline - time.monotonic()) <= 0:
                    self.out_of_time = True
                    return
                seconds = BRIEFLY if self._is_settled else max(left / 2, min(left, BRIEFLY))
                answer = trials.solve(model, Evidence(), min(self.seconds, seconds), options)
                is_the_model = model.cost is self.trial.model.cost
                if is_the_model and trials.solver is not self.accused and agree(self.trial, answer):
                    self.agreeing.append(source)
                if answer.claim.has_values:
                    yield source, answer.claim.values
                if answer.claim.status in ("optimal", "infeasible"):
                    break

    @property
    def _is_settled(self) -> bool:
        return len(self.agreeing) >= ENOUGH_TO_AGREE

    def _helpers(self) -> Iterator[tuple[str, Trials, Options | None]]:
        model, accused = self.trial.model, self.accused
        for solver in other_solvers((*FLOATING, "qsopt-ex"), {accused.plugin}, model):
            with Trials(solver) as trials:
                yield solver.config.name, trials, None
        with Trials(accused) as trials:
            for words, options in self._other_options():
                if not self._is_settled:
                    name = UNNAMED if accused.description.restricted else f"{accused.config.name} {words}"
                    yield name, trials, options
        for solver in () if self.agreeing else other_solvers(_RESTRICTED, {accused.plugin}, model):
            with Trials(solver) as trials:
                yield UNNAMED, trials, None

    def _other_options(self) -> Iterator[tuple[str, Options]]:
        options, kind = self.trial.options, "mip" if self.trial.model.has_integers else "lp"
        if options:
            yield "at its defaults", {}
        for switch in self.accused.description.switches:
            if switch.only in (None, kind) and options.get(switch.option) != switch.value:
                yield f"with {setting(switch)}", {**options, switch.option: switch.value}

    def _questions(self) -> Iterator[Model]:
        """The model; and since an unbounded or a hard one gives no point, any point that would do."""
        yield (model := unnamed(self.trial.model))
        if measure := self.trial.measure:
            theirs = model.sign * (measure.objective - model.constant)
            if not abs(theirs) < 1e15:
                return
            model = replace(
                model,
                matrix=csr_array(vstack([model.matrix, csr_array(model.sign * model.cost[np.newaxis])])),
                row_lower=np.append(model.row_lower, -np.inf),
                row_upper=np.append(model.row_upper, np.floor(theirs - max(1, abs(theirs) / 10))),
            )
        yield replace(model, cost=np.zeros(model.columns))


def agree(one: Trial, other: Trial) -> bool:
    if other.faults:
        return False
    if one.measure and other.measure:
        ours, theirs = one.measure.objective, other.measure.objective
        return abs(ours - theirs) <= SAME_COST * max(1, abs(ours))
    return other.claim.status in _AGREEING.get(one.claim.status, ())
