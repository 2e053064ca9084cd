"""Which single switches make a solver's answer right. They tell its authors where to look."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from sparktope.judging.trials import Trial, Trials
from sparktope.solvers.options import as_word
from sparktope.solvers.plugin import Switch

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
