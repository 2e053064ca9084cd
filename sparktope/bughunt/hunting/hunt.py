"""From a solver to a folder of small, grouped bug reports."""

import logging
import math
import os
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from tqdm import tqdm

from sparktope.bughunt.generating.draw import Kind, Numbers, require_choice
from sparktope.bughunt.hunting.finds import RECORD, opened, require_own
from sparktope.bughunt.hunting.replay import Replayed, replay_finds
from sparktope.bughunt.hunting.scheduler import Scheduler
from sparktope.bughunt.hunting.summary import Hunted, summarise, write_page
from sparktope.bughunt.hunting.work import Setup
from sparktope.errors import CompilerBugError, InputError, Place
from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model
from sparktope.pages.table import counted
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Options, Promise
from sparktope.solvers.plugins.function import SolverFunction
from sparktope.solvers.probe import Solver, usable_solver
from sparktope.workers import worker_pool

DEFAULT_BUDGET = 600
DEFAULT_MEMORY = 4 * 10**9
TRIVIAL_SECONDS, TRIVIAL_TRIES = 20, 4

# Minimise -3 x0 - 2 x1, with x0 + x1 <= 4 and x0 <= 3. In the others, integrality cannot be ignored.
_LP = Model(
    np.array([-3.0, -2]),
    csr_array(np.ones((1, 2))),
    np.array([-np.inf]),
    np.array([4.0]),
    np.zeros(2),
    np.array([3.0, 5]),
)
_MIP = replace(_LP, row_upper=np.array([4.5]), integer=np.ones(2, np.bool_))
_TRIVIAL: dict[Kind, tuple[Model, Evidence]] = {
    "lp": (_LP, Evidence("optimal", [3, 1], -11)),
    "mip": (_MIP, Evidence("optimal", [3, 1], -11)),
    "integer": (_MIP, Evidence("optimal", [3, 1], -11)),
    "binary": (replace(_MIP, row_upper=np.array([1.5]), upper=np.ones(2)), Evidence("optimal", [1, 0], -3)),
}
# A solver with one of these faults has at least read the model and answered, so it is worth a hunt.
_LESSER_FAULTS = ("objective", "duals", "ray", "bound")

_log = logging.getLogger(__name__)


class UnusableSolverError(InputError):
    """The solver cannot start, or fails on a trivial model, so nothing more can be learnt about it."""


class UnfinishedHuntError(CompilerBugError):
    """Sparktope itself failed on some models. `hunted` has the summary of the rest."""

    hunted: Hunted


def hunt(
    solver: str | SolverConfig | SolverFunction,
    out: str | Path,
    *,
    options: Options | None = None,
    promise: float | Promise | None = None,
    kind: Kind | None = None,
    numbers: Numbers = "mixed",
    budget: float | None = None,
    models: int | None = None,
    seed: int = 0,
    fixed_options: bool = False,
    replay: bool = False,
    time_limit: float | None = None,
    memory_limit: int = DEFAULT_MEMORY,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Hunted:
    """Give a solver models with known answers, and shrink and group what it gets wrong, into `out`.

    It ends after `budget` seconds or so many `models`; with neither, after ten minutes. A `KeyboardInterrupt`
    ends it too. On the folder of an earlier hunt, it tries the old finds again and goes on with new seeds;
    with `replay`, it only tries the old finds.
    """
    began, out = time.monotonic(), Path(out)
    require_positive(
        budget=budget, models=models, time_limit=time_limit, memory_limit=memory_limit, jobs=jobs
    )
    require_choice("lp" if kind is None else kind, seed, numbers)
    require_own(out)
    if replay and not (out / RECORD).exists():
        raise InputError(
            "there is no hunt to replay here", Place(str(out)), "give -o an earlier hunt's folder"
        )
    try:
        found = usable_solver(solver, options, promise)
    except InputError as error:
        raise UnusableSolverError(*error.args) from None

    with Trials(found, memory_limit=memory_limit) as trials:
        kind, starting = first_solves(trials, kind, strict=True, any_kind=replay)
        time_limit = time_limit or default_time_limit(starting)
        setup = Setup(found, kind, not fixed_options, time_limit, memory_limit, secrets.token_hex(8), numbers)
        waiting = time.monotonic()
        with opened(out) as folder:
            began += time.monotonic() - waiting  # Waiting for another hunt uses none of the budget.
            deadline = began + (budget or (math.inf if models else DEFAULT_BUDGET))
            scheduler, interrupted = Scheduler(setup, folder, seed, models or math.inf, deadline), False
            old = replay_finds(setup, folder, trials, scheduler.tally.own_errors, thorough=replay)
            replayed = [_told(each, progress) for each in old]
            folder.save()
            trials.close()
            try:
                if not replay:
                    pool = worker_pool(
                        out, executor, jobs or (None if executor else _cores()), processes=True
                    )
                    with pool as workers, _shown(scheduler, models, progress) as show:
                        scheduler.run(workers, show)
            except KeyboardInterrupt:
                interrupted = True
            finally:
                hunted = summarise(scheduler, replayed, began, interrupted=interrupted, replay=replay)
                write_page(hunted, scheduler)
    if errors := scheduler.tally.own_errors:
        message = f"Sparktope failed on {counted(len(errors), 'model')}, and went on with the others."
        unfinished = UnfinishedHuntError(f"{message} {errors[0]}")
        unfinished.hunted = hunted
        raise unfinished
    return hunted


def require_positive(**numbers: float | None) -> None:
    for name, number in numbers.items():
        if number is not None and not 0 < number < math.inf:
            raise InputError(f"the {name.replace('_', ' ')} cannot be {number}", hint="give a number above 0")


def default_time_limit(starting_seconds: float) -> float:
    return 1 + round(10 * starting_seconds)


def first_solves(
    trials: Trials, kind: Kind | None, *, strict: bool, any_kind: bool = False
) -> tuple[Kind | None, float]:
    """Try trivial models, and return the kind to draw and the seconds that the solver needs to start.

    A solver that hangs on one is taken to be set up wrongly, and if `strict`, so is one with a grave fault.
    With `any_kind`, one kind will do.
    """
    solver, name = trials.solver, trials.solver.config.name
    if not solver.description.integers:
        if kind not in (None, "lp"):
            raise InputError(f"{name} takes no integer columns", hint="give --kind lp")
        kind = "lp"
    kinds: list[Kind] = [kind] if kind else ["lp", "mip", "binary"] if any_kind else ["lp", "mip"]
    taken: list[Trial] = []
    for each in kinds:
        trial = _trivial_trial(trials, each)
        if trial.claim.status == "unavailable" and each != kind and (any_kind or taken):
            if not any_kind:
                _log.warning("%s takes no MIP, so it gets only LPs: %s", name, trial.claim.message)
                kind = "lp"
            continue
        if not _works(trial) and (strict or not trial.faults or trial.claim.status == "hang"):
            raise _unusable(solver, each, trial)
        taken.append(trial)
        if any_kind:
            break
    if not taken:
        raise _unusable(solver, each, trial)
    return kind, max(trial.seconds for trial in taken)


def _trivial_trial(trials: Trials, kind: Kind) -> Trial:
    """A solver that fails only now and then is worth a hunt, so a crash or an error gets more tries."""
    for _ in range(TRIVIAL_TRIES):
        trial = trials.solve(*_TRIVIAL[kind], TRIVIAL_SECONDS)
        if trial.claim.status not in ("crashed", "error"):
            break
    return trial


def _works(trial: Trial) -> bool:
    return trial.claim.status == "optimal" and all(fault.kind in _LESSER_FAULTS for fault in trial.faults)


def _unusable(solver: Solver, kind: Kind, trial: Trial) -> InputError:
    status, hint = trial.claim.status, "try it on a model from 'sparktope-bench sample'"
    if status == "unavailable":
        hint = "say which models it takes, with --kind " + ("lp" if kind != "lp" else "integer or binary")
    elif kind != "lp" and any(0.1 < value % 1 < 0.9 for value in trial.claim.values.tolist()):
        hint = "if it takes no integers, give --kind lp"
    cause = (trial.faults and trial.faults[0].evidence) or trial.claim.message or f"it says '{status}'"
    last = "".join(f"\n    {line[:200]}" for line in trial.log.strip().splitlines()[-5:])
    message = f"{solver.config.name} fails on a trivial {'LP' if kind == 'lp' else 'MIP'}: {cause}"
    return UnusableSolverError(message + (f"\nit printed:{last}" if last else ""), hint=hint)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _told(replayed: Replayed, progress: bool) -> Replayed:
    if progress and replayed.passes is not None:
        state = "passes" if replayed.passes else "fails again" if replayed.is_back else "still fails"
        is_mended = replayed.passes and replayed.find.mended
        print(f"{replayed.find.name}: {'mended' if is_mended else state}", file=sys.stderr)
    return replayed


@contextmanager
def _shown(scheduler: Scheduler, models: int | None, progress: bool) -> Iterator[Callable[[], None]]:
    """Show a progress bar on a terminal, and print a line for each new find."""
    told = {find.name for find in scheduler.finds}
    tqdm.monitor_interval = 0  # No thread of its own may be running when the workers are forked.

    def show() -> None:
        bar.set_postfix_str(f"finds: {len(scheduler.finds)}", refresh=False)
        bar.update(scheduler.tally.models.total() - bar.n)
        for find in scheduler.finds:
            if progress and find.name not in told:
                told.add(find.name)
                size = f"{counted(find.rows, 'row')}, {counted(find.columns, 'column')}"
                bar.write(f"found {find.readme.parent}: {size}", sys.stderr)

    hidden = None if progress else True
    with tqdm(total=models, unit=" models", miniters=0, smoothing=0, leave=False, disable=hidden) as bar:
        yield show
