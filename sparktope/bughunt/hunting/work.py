"""What a hunt's workers do: they solve drawn models, and shrink the leads that those give."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from multiprocessing.util import Finalize
from pathlib import Path
from random import Random
from tempfile import mkdtemp
from typing import Literal, TypeVar

from sparktope.bughunt.generating.draw import Drawn, Kind, draw, kind_of
from sparktope.bughunt.hunting.finds import Find, Lead
from sparktope.bughunt.shrinking.folder import Shrunk, write_case
from sparktope.bughunt.shrinking.opinions import cured_by, setting
from sparktope.bughunt.shrinking.reduce import reduce
from sparktope.errors import CheckError, CompilerBugError
from sparktope.judging.trials import Trial, Trials, failed_assertion
from sparktope.seeded_random import chance, one_of
from sparktope.solvers.plugin import Option, Options, Switch
from sparktope.solvers.probe import Solver
from sparktope.workers import Cancelled

SHARE_VARIED = 0.6  # of the models get a second solve, so most solves still have the user's own options
SWITCH_COUNTS = (1, 1, 1, 2, 2, 3)
SHARE_BROADEST = 0.3  # the first switch of a kind, such as no presolve at all, lets in the most other code


@dataclass(frozen=True)
class Setup:
    """The solver, the models and the limits of one hunt."""

    solver: Solver
    kind: Kind | None  # `None` mixes LPs and MIPs
    varies_options: bool
    time_limit: float
    memory_limit: int
    key: str  # tells this hunt from any other on the same workers

    def kind_of(self, seed: int) -> Kind:
        return self.kind or kind_of(seed)

    def changes_for(self, seed: int) -> list[Options]:
        """List what is added to the user's options in each solve of this seed's model."""
        rng, by_kind = Random(f"options {seed}"), self._switches(self.kind_of(seed))
        if not by_kind or not chance(rng, SHARE_VARIED):
            return [{}]
        changes: dict[str, Option] = {}
        for _ in range(one_of(rng, SWITCH_COUNTS)):
            switches = one_of(rng, by_kind)  # or the kind with the most would crowd out the rest
            switch = switches[0] if chance(rng, SHARE_BROADEST) else one_of(rng, switches)
            changes[switch.option] = switch.value
        return [{}, changes]

    def options_with(self, changes: Options) -> Options:
        return {**changes, **self.solver.config.options}

    def _switches(self, kind: Kind) -> list[list[Switch]]:
        by_kind: dict[str, list[Switch]] = {}
        for switch in self.solver.description.switches if self.varies_options else ():
            if switch.only in (None, kind) and switch.option not in self.solver.config.options:
                by_kind.setdefault(switch.kind, []).append(switch)
        return list(by_kind.values())


CURES_TO_COMPARE = 4  # of each group
MOST_SOLVES_TO_COMPARE = 16
IDLE_SECONDS = 3  # after which a worker lets its solver go: nothing tells a cluster that a hunt is over

Value = TypeVar("Value")

_loaded: dict[str, tuple[Trials, threading.Timer]] = {}  # by the key of the hunt


@dataclass
class Tally:
    """Counts of the models that were drawn, and of how their solves ended."""

    models: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # by kind, family and true status
    endings: Counter[tuple[str, str]] = field(default_factory=Counter)  # the solves, by kind and ending
    examples: dict[str, str] = field(default_factory=dict)  # a message for each ending that is no answer
    varied: int = 0  # solves with other options

    def add(self, other: "Tally") -> None:
        self.models += other.models
        self.endings += other.endings
        self.examples = other.examples | self.examples
        self.varied += other.varied

    def by_ending(self) -> dict[str, int]:
        return dict(Counter(ending for _, ending in self.endings.elements()).most_common())


@dataclass(frozen=True)
class Tried:
    seeds: range  # the first of those asked for
    tally: Tally
    leads: list[tuple[Lead, str | None]]  # each with the name of the group that it seems to belong to
    seconds: float


@dataclass(frozen=True)
class Followed:
    lead: Lead
    # "alike" is to a group that was found meanwhile, and "gone" is a false answer that does not repeat.
    result: Literal["shrunk", "alike", "gone", "unfinished"]
    seconds: float
    group: str | None = None
    case: Shrunk | None = None
    assertion: str = ""


def with_trials(setup: Setup, work: Callable[[Trials], Value], cancelled: Cancelled) -> Value:
    """Do some work with the solver, which stays loaded in this worker for the hunt's next piece of work."""
    if (trials := _take(setup.key)) is None:
        trials = Trials(setup.solver, memory_limit=setup.memory_limit)
        Finalize(None, _unload, [setup.key], exitpriority=0)  # a forked process runs no `atexit` function
    trials.cancelled = cancelled
    try:
        value = work(trials)
    except BaseException:
        trials.close()
        raise
    timer = threading.Timer(IDLE_SECONDS, _unload, [setup.key])
    timer.daemon = True
    _loaded[setup.key] = trials, timer
    timer.start()
    return value


def _take(key: str) -> Trials | None:
    trials, timer = _loaded.pop(key, (None, None))
    if timer:
        timer.cancel()
    return trials


def _unload(key: str) -> None:
    if trials := _take(key):
        trials.close()


def try_seeds(setup: Setup, seeds: range, groups: Sequence[Find], seconds: float, trials: Trials) -> Tried:
    """Solve the seeds' models until `seconds` have passed, or a false answer is like no known one."""
    began, tally, leads = time.monotonic(), Tally(), list[tuple[Lead, str | None]]()
    for seed in seeds:
        drawn = draw(setup.kind_of(seed), seed)
        tally.models[drawn.kind, drawn.family, drawn.evidence.status] += 1
        for changes in setup.changes_for(seed):
            trial = _solve(setup, trials, drawn, changes)
            tally.varied += bool(changes)
            tally.endings[drawn.kind, "false" if trial.faults else trial.claim.status] += 1
            if trial.faults:
                name, failure = setup.solver.config.name, trial.faults[0].kind
                lead = Lead(name, drawn.kind, seed, dict(changes), failure, drawn.model.nonzeros)
                leads.append((lead, _likely_group(setup, trials, trial, groups)))
                break
            if trial.claim.message:
                tally.examples.setdefault(trial.claim.status, f"{drawn.name}: {trial.claim.message}")
        if time.monotonic() - began >= seconds or (leads and leads[-1][1] is None):
            break
    return Tried(range(seeds.start, seed + 1), tally, leads, time.monotonic() - began)


def follow(
    setup: Setup,
    lead: Lead,
    groups: Sequence[Find],
    staging: Path,
    seconds: float,
    insist: bool,
    trials: Trials,
) -> Followed:
    """Shrink a lead and write its case. A case that ran out of time is written only with `insist`."""
    began, drawn = time.monotonic(), draw(lead.kind, lead.seed)
    first = _solve(setup, trials, drawn, lead.changes)
    if not first.faults:
        return Followed(lead, "gone", time.monotonic() - began)
    if group := _likely_group(setup, trials, first, groups):
        return Followed(lead, "alike", time.monotonic() - began, group)
    try:
        small = reduce(trials, first, first.faults[0], time_limit=setup.time_limit, deadline=began + seconds)
    except CheckError:  # a hang on a model that no other solver finishes at once
        return Followed(lead, "gone", time.monotonic() - began)
    if not small.repeated:
        return Followed(lead, "gone", time.monotonic() - began)
    if not insist and (small.ended != "minimal" or not small.switching.is_complete):
        return Followed(lead, "unfinished", time.monotonic() - began)
    origin = f"its own model `{drawn.name}`, of {drawn.model.rows} rows and {drawn.model.columns} columns"
    case = write_case(Path(mkdtemp(dir=staging), "case"), trials, small, origin)
    return Followed(
        lead, "shrunk", time.monotonic() - began, case=case, assertion=failed_assertion(first.log)
    )


def _solve(setup: Setup, trials: Trials, drawn: Drawn, changes: Options) -> Trial:
    try:
        return trials.solve(drawn.model, drawn.evidence, setup.time_limit, setup.options_with(changes))
    except CompilerBugError as error:
        raise CompilerBugError(f"{drawn.name}: {error.message}") from error


def _likely_group(setup: Setup, trials: Trials, trial: Trial, groups: Sequence[Find]) -> str | None:
    """Name a known group whose cures work on this model too, so that it need not be shrunk."""
    switches = {setting(switch): switch for switch in setup.solver.description.switches}
    failure, assertion = trial.faults[0].kind, failed_assertion(trial.log)

    @cache
    def is_cured_by(switch: Switch) -> bool:
        return bool(cured_by(trials, trial, [switch], setup.time_limit))

    for group in sorted(groups, key=lambda group: (-min(len(group.cures), CURES_TO_COMPARE), -group.count)):
        is_alike = (group.failure, group.assertion) == (failure, assertion)
        if not is_alike or not group.options.items() <= trial.options.items():
            continue
        if failure == "hang":  # each comparison could take the whole limit
            return group.name
        if is_cured_by.cache_info().currsize >= MOST_SOLVES_TO_COMPARE:
            break
        cures = [switches[cure] for cure in group.cures if cure in switches][-CURES_TO_COMPARE:]
        broadest = list(switches.values())[:1]
        if all(map(is_cured_by, cures)) if cures else not any(map(is_cured_by, broadest)):
            return group.name
    return None
