"""Asking other solvers, or the same one under other options, for a point that refutes an answer."""

import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import csr_array, vstack

from sparktope.bughunt.shrinking.cures import setting
from sparktope.bughunt.shrinking.second_opinion import FLOATING, other_solvers, unnamed
from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence
from sparktope.models.model import Floats, Model
from sparktope.solvers.plugin import Options
from sparktope.solvers.probe import Solver

ENOUGH_TO_AGREE = 2
BRIEFLY = 3  # seconds, for a helper that is unlikely to change anything
SAME_COST = 1e-4  # relative; the gap at which several solvers stop
UNNAMED = "another solver"  # whose licence may forbid publishing what it says

_RESTRICTED = ("gurobi", "cplex")
_WITHOUT_OPTIMUM = {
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
    return other.claim.status in _WITHOUT_OPTIMUM.get(one.claim.status, ())
