"""What a hunt's workers do: they solve drawn models, and shrink the leads that those give."""

import threading
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from functools import cache, cached_property
from multiprocessing.util import Finalize
from pathlib import Path
from random import Random
from tempfile import mkdtemp
from typing import Any, Literal, TypeVar

from sparktope.bughunt.generating.draw import Drawn, Kind, Numbers, draw, kind_of
from sparktope.bughunt.hunting.finds import Find, Lead, flags_for
from sparktope.bughunt.hunting.unrepeated import write_unrepeated
from sparktope.bughunt.shrinking.folder import Shrunk, as_given, write_case
from sparktope.bughunt.shrinking.opinions import cured_by, setting
from sparktope.bughunt.shrinking.reduce import reduce
from sparktope.errors import CheckError
from sparktope.judging.findings import Finding
from sparktope.judging.trials import Trial, Trials, failed_assertion
from sparktope.models.status import NO_OPTIMUM
from sparktope.seeded_random import chance, one_of
from sparktope.solvers.plugin import Option, Options, Switch
from sparktope.solvers.probe import Solver
from sparktope.solvers.supervisor import AbandonedError
from sparktope.workers import Cancelled

SHARE_VARIED = 0.6  # So many of the models get a second solve; most solves still have the user's own options.
SHARE_BROADEST = 0.3  # The first switch of a kind, such as no presolve at all, lets in the most other code.
SWITCH_COUNTS = (1, 1, 1, 2, 2, 3)
CURES_TO_COMPARE, MOST_SOLVES_TO_COMPARE = 4, 16  # The first is for each group, and the second for all.
TRIES_TO_REPEAT = 6
LOG_CHARACTERS = 8000  # A lead keeps so much of the end of its log.
IDLE_SECONDS = 3  # A worker then lets its solver go, since nothing tells a cluster that a hunt is over.

Value = TypeVar("Value")

_loaded: dict[str, tuple[Trials, threading.Timer]] = {}  # It is keyed by the hunt.


@dataclass(frozen=True)
class Setup:
    """The solver, the models and the limits of one hunt."""

    solver: Solver
    kind: Kind | None  # `None` mixes LPs and MIPs.
    varies_options: bool
    time_limit: float
    memory_limit: int
    key: str  # It tells this hunt from any other on the same workers.
    numbers: Numbers = "moderate"

    def changes_for(self, seed: int) -> list[Options]:
        """List what is added to the user's options in each solve of this seed's model."""
        rng = Random(f"options {seed}")
        if not chance(rng, SHARE_VARIED) or not (by_kind := self._switches(self.kind or kind_of(seed))):
            return [{}]
        changes: dict[str, Option] = {}
        for _ in range(one_of(rng, SWITCH_COUNTS)):
            switches = one_of(rng, by_kind)  # Otherwise the kind with the most would crowd out the rest.
            switch = switches[0] if chance(rng, SHARE_BROADEST) else one_of(rng, switches)
            changes[switch.option] = switch.value
        return [{}, changes]

    def takes(self, kind: Kind) -> bool:
        """Say whether models of a kind are within the kind that the user has asked for."""
        return self.kind in (None, "mip", kind) or (self.kind, kind) == ("integer", "binary")

    def options_with(self, changes: Options) -> Options:
        """Stored changes may be another build's or a stranger's, so only this solver's switches are taken."""
        return {**dict(each for each in changes.items() if each in self._known), **self.solver.config.options}

    @cached_property
    def _known(self) -> set[tuple[str, Option]]:
        return {(switch.option, switch.value) for switch in self.solver.description.switches}

    def _switches(self, kind: Kind) -> list[list[Switch]]:
        by_kind: dict[str, list[Switch]] = {}
        for switch in self.solver.description.switches if self.varies_options else ():
            bears = switch.only in (None, "lp" if kind == "lp" else "mip")
            if bears and switch.option not in self.solver.config.options:
                by_kind.setdefault(switch.kind, []).append(switch)
        return list(by_kind.values())


@dataclass(frozen=True)
class Doubt:
    """An answer that is beyond the solver's tolerances, but not by so much that it is surely false."""

    lead: Lead
    words: str  # They name the model, and give the evidence.
    severity: float  # It is at most 1, where a fault begins.


@dataclass
class Tally:
    """Counts of the models that were drawn, and of how their solves ended."""

    models: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # by kind, family and true status
    endings: Counter[tuple[str, str]] = field(default_factory=Counter)  # by kind, and "false" or the status
    examples: dict[str, str] = field(default_factory=dict)  # It has a message for each ending but an answer.
    varied: int = 0  # So many solves had other options.
    doubtful: int = 0
    gravest_doubts: dict[str, Doubt] = field(default_factory=dict)  # It has one for each kind of finding.
    certificates: Counter[tuple[str, bool]] = field(default_factory=Counter)  # by name, and whether it came
    own_errors: list[str] = field(default_factory=list)  # These are tracebacks of Sparktope's own bugs.

    def add(self, other: "Tally") -> None:
        for name in (each.name for each in fields(self) if each.name not in ("examples", "gravest_doubts")):
            setattr(self, name, getattr(self, name) + getattr(other, name))
        self.examples = other.examples | self.examples
        for doubt in other.gravest_doubts.values():
            self.note_doubt(doubt)

    def note_doubt(self, doubt: Doubt) -> None:
        known = self.gravest_doubts.setdefault(doubt.lead.failure, doubt)
        self.gravest_doubts[doubt.lead.failure] = max(known, doubt, key=lambda each: each.severity)

    def note_solve(self, drawn: Drawn, trial: Trial) -> None:
        claim, is_lp = trial.claim, not drawn.model.has_integers
        self.endings[drawn.kind, "false" if trial.faults else claim.status] += 1
        if claim.message and not trial.faults:
            self.examples.setdefault(claim.status, f"{drawn.name}: {claim.message}")
        if claim.status == "optimal" and is_lp:
            self.certificates["duals", claim.duals is not None] += 1
        elif claim.status == "optimal":
            self.certificates["bounds", claim.bound is not None] += 1
        elif claim.status in NO_OPTIMUM and is_lp:
            self.certificates["rays", claim.ray is not None] += 1

    def by_ending(self) -> dict[str, int]:
        return dict(Counter(ending for _, ending in self.endings.elements()).most_common())


@dataclass(frozen=True)
class Tried:
    seeds: range  # These are the first of those that were asked for.
    tally: Tally
    leads: list[tuple[Lead, str | None]]  # Each comes with the name of the group that it seems to belong to.
    seconds: float


@dataclass(frozen=True)
class Followed:
    """What became of a lead: a `find`, or the name of a known `group`, or else neither.

    It is "gone" if it was a doubt that stayed one, or a fault that could not be confirmed.
    """

    lead: Lead
    state: Literal["done", "gone", "unfinished"]
    seconds: float
    find: Find | None = None  # The scheduler gives it its name.
    group: str | None = None
    own_errors: Sequence[str] = ()


def with_trials(setup: Setup, work: Callable[[Trials], Value], cancelled: Cancelled) -> Value:
    """Do some work with the solver, which stays loaded in this worker for the hunt's next piece of work."""
    if (trials := _take(setup.key)) is None:
        trials = Trials(setup.solver, memory_limit=setup.memory_limit)
        Finalize(None, _unload, [setup.key], exitpriority=0)  # A forked process runs no `atexit` function.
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


@contextmanager
def own_errors_kept(errors: list[str], where: str) -> Iterator[None]:
    """A bug of ours costs only the model that shows it, or every later hunt would stop at the same one."""
    try:
        yield
    except (OSError, MemoryError, AbandonedError):
        raise
    except Exception:
        errors.append(f"{where}:\n{traceback.format_exc()}")


def try_seeds(setup: Setup, seeds: range, groups: Sequence[Find], seconds: float, trials: Trials) -> Tried:
    """Solve the seeds' models until `seconds` have passed, or a fault is like no known one."""
    began, tally, leads = time.monotonic(), Tally(), list[tuple[Lead, str | None]]()
    for seed in seeds:
        kind = setup.kind or kind_of(seed)
        with own_errors_kept(tally.own_errors, f"With {flags_for(kind, seed, setup.numbers)}"):
            leads += _try_model(setup, draw(kind, seed, setup.numbers), groups, tally, trials)
        if time.monotonic() - began >= seconds or (leads and leads[-1][1] is None) or tally.own_errors:
            break
    return Tried(range(seeds.start, seed + 1), tally, leads, time.monotonic() - began)


def _try_model(
    setup: Setup, drawn: Drawn, groups: Sequence[Find], tally: Tally, trials: Trials
) -> Iterator[tuple[Lead, str | None]]:
    tally.models[drawn.kind, drawn.family, drawn.evidence.status] += 1
    for changes in setup.changes_for(drawn.seed):
        trial = trials.solve(drawn.model, drawn.evidence, setup.time_limit, setup.options_with(changes))
        tally.varied += bool(changes)
        tally.note_solve(drawn, trial)
        if trial.faults:
            lead = _lead(setup, drawn, changes, trial, trial.faults[0])
            yield lead, _likely_group(setup, trials, trial, lead, groups)
            return
        tally.doubtful += bool(trial.doubts)
        for doubt in trial.doubts:
            lead = _lead(setup, drawn, changes, trial, doubt)
            tally.note_doubt(Doubt(lead, f"{drawn.name}: {doubt.evidence}", doubt.severity))


def _lead(setup: Setup, drawn: Drawn, changes: Options, trial: Trial, finding: Finding) -> Lead:
    which = (setup.solver.config.name, drawn.kind, drawn.seed, dict(changes))
    return Lead(*which, finding.kind, drawn.model.nonzeros, drawn.numbers, _seen(trial, finding))


def _seen(trial: Trial, finding: Finding) -> tuple[str, str]:
    evidence = finding.evidence or f"it says '{trial.claim.status}'"
    return evidence[:LOG_CHARACTERS], trial.log[-LOG_CHARACTERS:]


@dataclass(frozen=True)
class Pursuit:
    """An order to shrink a lead, and to write its case into a new folder inside `staging`."""

    lead: Lead
    staging: Path
    seconds: float
    groups: Sequence[Find] = ()  # A lead that seems to belong to one of these is not shrunk.
    insist: bool = True  # Without this, a case that ran out of time is left for a later hunt.
    is_doubt: bool = False  # The shrinker must first make a plain fault of it.


def follow(setup: Setup, pursuit: Pursuit, trials: Trials) -> Followed:
    began, lead, errors = time.monotonic(), pursuit.lead, list[str]()
    with own_errors_kept(errors, f"With {flags_for(lead.kind, lead.seed, lead.numbers)}"):
        state, details = _follow(setup, pursuit, began + pursuit.seconds, trials)
        return Followed(lead, state, time.monotonic() - began, **details)
    return Followed(lead, "done", time.monotonic() - began, own_errors=errors)


def _follow(
    setup: Setup, pursuit: Pursuit, deadline: float, trials: Trials
) -> tuple[Literal["done", "gone", "unfinished"], dict[str, Any]]:
    lead, small = pursuit.lead, None
    drawn, options = draw(lead.kind, lead.seed, lead.numbers), setup.options_with(lead.changes)
    if drawn.model.has_integers and not setup.solver.description.integers:
        return "gone", {}
    for _ in range(1 if pursuit.is_doubt else TRIES_TO_REPEAT):
        first = trials.solve(drawn.model, drawn.evidence, setup.time_limit, options)
        if findings := first.faults or (first.doubts if pursuit.is_doubt else []):
            break
    if first.faults and (group := _likely_group(setup, trials, first, lead, pursuit.groups)):
        return "done", {"group": group}
    try:
        if findings:
            small = reduce(trials, first, findings[0], time_limit=setup.time_limit, deadline=deadline)
    except CheckError:  # The shrinker finds no fair accusation in it, as when a model is simply hard.
        return "gone", {}

    if small and small.repeated is None:
        return "unfinished", {}
    folder = Path(mkdtemp(dir=pursuit.staging), "case")
    if small and small.repeated:
        if not pursuit.insist and (small.ended != "minimal" or not small.switching.is_complete):
            return "unfinished", {}
        origin = f"its own model `{drawn.name}`, of {drawn.model.rows} rows and {drawn.model.columns} columns"
        case = write_case(folder, trials, small, origin)
        return "done", {"find": _find(setup, lead, case, small.trial.log, small.failure.wording)}
    # A busy machine can cause one hang or error.
    is_chance = lead.failure == "hang" or (lead.failure == "error" and not findings)
    seen = lead.seen or (_seen(first, first.faults[0]) if first.faults else None)
    if pursuit.is_doubt or is_chance or seen is None:
        return "gone", {}
    case = write_unrepeated(folder, trials, drawn, lead, seen, options)
    return "done", {"find": _find(setup, lead, case, seen[1])}


def _find(setup: Setup, lead: Lead, case: Shrunk, log: str, wording: str = "") -> Find:
    return Find(
        **vars(case),
        name="unnamed",
        solver=setup.solver.config.name,
        version=setup.solver.description.version,
        kind=lead.kind,
        seed=lead.seed,
        numbers=lead.numbers,
        count=1,
        given=as_given(setup.solver.config.options),
        **_place_of(case.failure, log, wording),  # type: ignore[arg-type]
    )


def _place_of(failure: str, log: str, wording: str) -> dict[str, str]:
    return {"assertion": failed_assertion(log), "error": wording if failure == "error" else ""}


def _likely_group(
    setup: Setup, trials: Trials, trial: Trial, lead: Lead, groups: Sequence[Find]
) -> str | None:
    """Name a known group that this fault seems to belong to, so that it need not be shrunk."""
    switches = {setting(switch): switch for switch in setup.solver.description.switches}
    failure = trial.faults[0].kind
    place = _place_of(failure, trial.log, trial.faults[0].wording)

    @cache
    def is_cured_by(switch: Switch) -> bool:
        return bool(cured_by(trials, trial, [switch], setup.time_limit))

    for group in sorted(groups, key=lambda group: (-min(len(group.cures), CURES_TO_COMPARE), -group.count)):
        if (group.failure, group.assertion, group.error) != (failure, *place.values()):
            continue
        if group.extreme and lead.numbers == "moderate":  # This one would make the better report.
            continue
        if group.is_erratic:
            if trials.solve(trial.model, trial.evidence, setup.time_limit, trial.options).faults:
                continue
            return group.name
        if any(place.values()):
            return group.name
        if not group.options.items() <= trial.options.items():
            continue
        if failure == "hang":  # Each comparison could take the whole limit.
            return group.name
        if is_cured_by.cache_info().currsize >= MOST_SOLVES_TO_COMPARE:
            break
        cures = [switches[cure] for cure in group.cures if cure in switches][-CURES_TO_COMPARE:]
        broadest = list(switches.values())[:1]
        if all(map(is_cured_by, cures)) if cures else not any(map(is_cured_by, broadest)):
            return group.name
    return None
