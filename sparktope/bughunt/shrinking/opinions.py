"""A `Panel` gives a model to other solvers, or to the accused one under other options.

That yields a report's second opinions and cures, a point against a false answer, and a referee for slow ones.
"""

import math
import re
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain, islice

import numpy as np

from sparktope.bughunt.shrinking.reducer.case import with_row
from sparktope.judging.measure import Coefficients, excesses
from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence
from sparktope.models.model import Floats, Model
from sparktope.models.names import with_legal_names
from sparktope.models.status import CLAIMS, NO_OPTIMUM
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.options import as_word
from sparktope.solvers.plugin import Caveat, Options, Switch
from sparktope.solvers.probe import Solver, probe

SECONDS = 10  # A second opinion may take so long.
BRIEFLY = 3  # A solve that is unlikely to change anything gets so many seconds.
MOST_ROWS_TO_SOLVE_EXACTLY = 3000
ENOUGH_TO_AGREE = 2
SAME_COST = 1e-4  # This relative gap is the one at which several solvers stop.
UNNAMED = "another solver"  # This stands for one whose licence may forbid publishing what it says.

_EXACT = ("qsopt-ex", "glpsol --exact")
_FLOATING = ("highs", "glpsol", "scip", "clp", "cbc", "glop")
_RESTRICTED = ("gurobi", "cplex")


@dataclass(frozen=True, eq=False)
class Member:
    """A member of the panel is another solver at its defaults, or the accused one with other options."""

    solver: Solver
    options: Options | None = None
    switch: Switch | None = None  # This is the change to the accused solver's options, if it is one switch.
    format: str | None = None  # By default, the accused solver gets the format in which it failed.


class Panel:
    """The accused solver's process is reused, and of the other solvers the last one asked stays loaded."""

    def __init__(self, accused: Trials) -> None:
        self.accused = accused
        self._other: Trials | None = None

    def __enter__(self) -> "Panel":
        return self

    def __exit__(self, *_: object) -> None:
        if self._other:
            self._other.close()

    def others(self, names: Iterable[str], model: Model) -> Iterator[Member]:
        """List those of these solvers that are installed and take the model, but never the accused one."""
        for name in names:
            if name.split()[0] == self.accused.solver.plugin or (solver := _probed(name)).missing:
                continue
            if solver.description.integers or not model.has_integers:
                yield Member(solver)

    def switched(self, trial: Trial, switches: Iterable[Switch]) -> list[Member]:
        """List the accused solver with each switch that bears on the model and changes the options."""
        kind = "mip" if trial.model.has_integers else "lp"
        return [
            Member(self.accused.solver, {**trial.options, each.option: each.value}, each)
            for each in switches
            if each.only in (None, kind) and trial.options.get(each.option) != each.value
        ]

    def ask(self, member: Member, model: Model, evidence: Evidence, seconds: float) -> Trial:
        """Another solver gets our default names, since a user's may suit only the solver they are for."""
        accused = self.accused
        if member.solver is accused.solver and not member.format:
            return accused.solve(model, evidence, seconds, member.options)
        if not self._other or self._other.solver is not member.solver:
            self.__exit__()
            format = member.format or (None if member.options is None else accused.format)
            self._other = Trials(member.solver, format, accused.memory_limit)
        if member.options is None:
            model = replace(model, row_names=None, column_names=None)
        return self._other.solve(
            with_legal_names(model, self._other.format), evidence, seconds, member.options
        )


@cache
def _probed(name: str) -> Solver:
    plugin, *flags = name.split(" --")
    return probe(SolverConfig(name, plugin, dict.fromkeys(flags, True)))


def agree(one: Trial, other: Trial) -> bool:
    """Say whether the other answer has no fault, and confirms the first."""
    if other.faults:
        return False
    if one.measure and other.measure:
        ours, theirs = one.measure.objective, other.measure.objective
        return abs(ours - theirs) <= SAME_COST * max(1, abs(ours))
    said = other.claim.status
    return said in ("infeasible", "unbounded") and one.claim.status in (said, "infeasible-or-unbounded")


def second_opinions(
    panel: Panel, model: Model, evidence: Evidence, asks_all: bool = False
) -> Iterator[tuple[Solver, Trial]]:
    """Ask two solvers whose results may be published, or all of them. For a small LP, the first is exact."""
    has_exact = not model.has_integers and model.rows <= MOST_ROWS_TO_SOLVE_EXACTLY
    exact = list(islice(panel.others(_EXACT, model), has_exact))
    names = [name for name in _FLOATING if asks_all or not exact or name != exact[0].solver.plugin]
    for member in islice(chain(exact, panel.others(names, model)), None if asks_all else 2):
        yield member.solver, panel.ask(member, model, evidence, SECONDS)


class Referee:
    """The referee is another solver. If it finishes a model at once, there is no excuse for being slow."""

    def __init__(self, panel: Panel, first: Trial, time_limit: float) -> None:
        """Choose the first solver that finishes this model at once, or else just the first."""
        self._panel = panel
        self._seconds = max(time_limit / 10, min(time_limit / 2, 0.25))  # Starting a program takes a moment.
        self.member: Member | None
        for self.member in panel.others(_FLOATING, first.model):
            if self.finishes(first.model, first.evidence):
                return
        self.member = next(panel.others(_FLOATING, first.model), None)

    def finishes(self, model: Model, evidence: Evidence) -> bool:
        if self.member is None:
            return False
        trial = self._panel.ask(self.member, model, evidence, self._seconds)
        return trial.claim.status in CLAIMS and not trial.failures and trial.seconds <= self._seconds


@dataclass(frozen=True)
class Cures:
    """A cure is one switch that makes the answer right. It tells the solver's authors where to look."""

    cures: list[Switch] = field(default_factory=list)
    depends_on_seed: bool = False  # Another seed is no cure, since it only moves the fault elsewhere.
    solves: int = 0
    is_complete: bool = False  # There was time for every switch.


def setting(switch: Switch) -> str:
    """A command's switch is its own words, such as "--nopresol"."""
    is_flag = switch.option.startswith("-") and switch.value is True
    return switch.option if is_flag else f"{switch.option}={as_word(switch.value)}"


def cured_by(trials: Trials, trial: Trial, switches: Sequence[Switch], time_limit: float) -> list[Switch]:
    return find_cures(Panel(trials), trial, switches, time_limit).cures


def find_cures(
    panel: Panel, trial: Trial, switches: Sequence[Switch], time_limit: float, deadline: float = math.inf
) -> Cures:
    members = panel.switched(trial, switches)
    answers = {
        each.switch: panel.ask(each, trial.model, trial.evidence, time_limit)
        for each in members
        if each.switch and time.monotonic() < deadline
    }
    right = _right([each for each in answers.values() if is_cured(trial, each)])
    helping = [switch for switch, answer in answers.items() if answer in right]
    cures = [switch for switch in helping if switch.kind != "seed"]
    return Cures(cures, cures != helping, len(answers), len(answers) == len(members))


def is_cured(trial: Trial, answer: Trial) -> bool:
    """An answer is no cure if the same error has only become small enough to be doubtful."""
    is_milder = any(each in trial.failures for each in answer.doubts)
    return answer.claim.status in CLAIMS and not answer.failures and not is_milder


def suspected_caveats(solver: Solver, trial: Trial) -> list[Caveat]:
    """List the solver's caveats whose conditions hold in the trial, but for any cure, which takes a solve."""
    violation = math.inf
    if any(each.kind == "violation" and not each.is_right for each in trial.findings):
        # A row's violation counts as the distance by which a column would have to move to mend it.
        (rows, bounds), terms = excesses(trial.model, trial.claim.values), Coefficients(trial.model)
        violation = np.concatenate([rows / terms.row_maxima(terms.sizes), bounds]).max()
    return [
        each
        for each in solver.description.caveats
        if re.search(each.log, trial.log) and (each.violation is None or 0 < violation <= each.violation)
    ]


def _right(standing: Sequence[Trial]) -> list[Trial]:
    """The evidence need not know the optimum, so the answers that it leaves are held against each other."""
    if not standing:
        return []
    known, sign = standing[0].evidence.status, standing[0].model.sign
    costs = {each: sign * each.measure.objective for each in standing if each.measure is not None}
    without_optimum = [each for each in standing if each.claim.status in NO_OPTIMUM]
    if known == "infeasible":
        return [each for each in without_optimum if each.claim.status != "unbounded"]
    if known == "unbounded" or not costs:
        return without_optimum
    if any(each.claim.status == "unbounded" for each in without_optimum):
        return []  # They contradict each other, and nothing here says which is right.
    best = min(costs.values())
    return [each for each, cost in costs.items() if cost <= best + SAME_COST * max(1, abs(best))]


@dataclass
class PointFinder:
    """This asks the panel for points that may refute the accused solver's answer in a trial."""

    panel: Panel
    trial: Trial
    seconds: float  # One solve may take so long.
    deadline: float
    agreeing: list[str] = field(default_factory=list)  # These other solvers answer as the accused does.
    out_of_time: bool = False

    def points(self) -> Iterator[tuple[str, Floats]]:
        """Yield each point, unchecked, with the name of its source."""
        for source, member in self._members():
            for model in self._questions():
                if (left := self.deadline - time.monotonic()) <= 0:
                    self.out_of_time = True
                    return
                seconds = BRIEFLY if self._is_settled else max(left / 2, min(left, BRIEFLY))
                answer = self.panel.ask(member, model, Evidence(), min(self.seconds, seconds))
                if model is self.trial.model and member.options is None and agree(self.trial, answer):
                    self.agreeing.append(source)
                if answer.claim.has_values:
                    yield source, answer.claim.values
                if answer.claim.status in ("optimal", "infeasible"):
                    break

    @property
    def _is_settled(self) -> bool:
        return len(self.agreeing) >= ENOUGH_TO_AGREE

    def _members(self) -> Iterator[tuple[str, Member]]:
        model, accused = self.trial.model, self.panel.accused.solver
        for member in self.panel.others((*_FLOATING, "qsopt-ex"), model):
            yield member.solver.config.name, member
        defaults = [Member(accused, {})] if self.trial.options else []
        for member in defaults + self.panel.switched(self.trial, accused.description.switches):
            if not self._is_settled:
                how = f"with {setting(member.switch)}" if member.switch else "at its defaults"
                yield UNNAMED if accused.description.restricted else f"{accused.config.name} {how}", member
        for member in () if self.agreeing else self.panel.others(_RESTRICTED, model):
            yield UNNAMED, member

    def _questions(self) -> Iterator[Model]:
        """Ask for the optimum. An unbounded or a hard model gives no point, so then ask for any good one."""
        yield (model := self.trial.model)
        if measure := self.trial.measure:
            theirs = model.sign * (measure.objective - model.constant)
            if not abs(theirs) < 1e15:
                return
            model = with_row(
                model, model.sign * model.cost, -math.inf, math.floor(theirs - max(1, abs(theirs) / 10))
            )
        yield replace(model, cost=np.zeros(model.columns))
