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

from sparktope.bughunt.generating.draw import Kind
from sparktope.bughunt.hunting.finds import PAGE, RECORD, Find, Folder, as_given, opened, require_own
from sparktope.bughunt.hunting.scheduler import Scheduler
from sparktope.bughunt.hunting.summary import Hunted, write_page
from sparktope.bughunt.hunting.work import Setup
from sparktope.bughunt.shrinking.folder import read_case
from sparktope.errors import InputError, Place, SparktopeError
from sparktope.judging.trials import Trials
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model
from sparktope.models.status import CLAIMS
from sparktope.pages.table import counted
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Options
from sparktope.solvers.probe import usable_solver
from sparktope.solvers.selection import trusted_options
from sparktope.solvers.system import require_posix
from sparktope.workers import worker_pool

TRIVIAL_SECONDS = 20

# Minimise -3 x0 - 2 x1, with x0 + x1 <= 4 and x0 <= 3.
_LP = Model(
    np.array([-3.0, -2]),
    csr_array(np.ones((1, 2))),
    np.array([-np.inf]),
    np.array([4.0]),
    np.zeros(2),
    np.array([3.0, 5]),
)
_TRIVIAL = {
    "lp": _LP,
    "mip": replace(_LP, row_upper=np.array([4.5]), integer=np.ones(2, np.bool_)),  # so they cannot be ignored
}
_OPTIMUM = Evidence("optimal", [3, 1], -11)

_log = logging.getLogger(__name__)


def require_working(trials: Trials, kind: Kind | None) -> float:
    """Check the solver on trivial models, and return the seconds that it needs to start."""
    seconds = []
    for each in [kind] if kind else _TRIVIAL:
        trial = trials.solve(_TRIVIAL[each], _OPTIMUM, TRIVIAL_SECONDS)
        seconds.append(trial.seconds)
        if trial.faults or trial.claim.status != "optimal":
            cause = (trial.faults and trial.faults[0].evidence) or trial.claim.message
            last = "".join(f"\n    {line[:200]}" for line in trial.log.strip().splitlines()[-5:])
            raise InputError(
                f"{trials.solver.config.name} fails on a trivial {each.upper()}: "
                + (cause or f"it says '{trial.claim.status}'")
                + (f"\nit printed:{last}" if last else ""),
                hint="if it takes no integers, give --kind lp"
                if each == "mip"
                else "try it on a model from 'sparktope-bench sample'",
            )
    return min(seconds)


def tried_again(setup: Setup, folder: Folder, trials: Trials) -> Iterator[Find]:
    """Solve this solver's old finds again. Only a clean answer shows that one is mended."""
    config = setup.solver.config
    for find in [find for find in folder.contents.finds if find.solver == config.name]:
        try:
            model, evidence = read_case(folder.path / find.name)
            options = trusted_options(config.options, find.options, Place(str(folder.path / RECORD)))
            if as_given(config.options) != find.given:
                options = {**options, **config.options}
            trial = trials.solve(model, evidence, setup.time_limit, options)
        except SparktopeError as error:
            if not (folder.path / find.name).exists():  # removing its folder is the way to forget a find
                folder.contents.finds.remove(find)
                continue
            _log.warning("%s cannot be tried again: %s", find.name, str(error).splitlines()[0])
            yield find
            continue
        if not trial.faults and trial.claim.status not in CLAIMS:
            _log.warning("%s now gets no answer, so it is not mended: %s", find.name, trial.claim.message)
        yield replace(find, mended=not trial.faults and trial.claim.status in CLAIMS)


DEFAULT_BUDGET = 600
DEFAULT_MEMORY = 4 * 10**9


def hunt(
    solver: str | SolverConfig,
    out: str | Path,
    *,
    options: Options | None = None,
    kind: Kind | None = None,
    budget: float | None = None,
    models: int | None = None,
    seed: int = 0,
    fixed_options: bool = False,
    time_limit: float | None = None,
    memory_limit: int = DEFAULT_MEMORY,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Hunted:
    """Give a solver models with known answers, and shrink and group what it gets wrong, into `out`.

    It ends after `budget` seconds or so many `models`; with neither, after ten minutes. A `KeyboardInterrupt`
    ends it too. On the folder of an earlier hunt, it tries the old finds again and goes on with new seeds.
    """
    require_posix()
    began, out = time.monotonic(), Path(out)
    _require_numbers(
        budget=budget, models=models, time_limit=time_limit, memory_limit=memory_limit, jobs=jobs
    )
    if kind not in (None, "lp", "mip"):
        raise InputError(f"'{kind}' is not a kind of model", hint="give lp or mip")
    if seed < 0:
        raise InputError(f"the seed cannot be {seed}", hint="give a whole number from 0 on")
    require_own(out)
    found = usable_solver(solver, options)
    if not found.description.integers:
        if kind == "mip":
            raise InputError(f"{found.config.name} takes no integer columns", hint="give --kind lp")
        kind = "lp"
    deadline = began + (budget or (math.inf if models else DEFAULT_BUDGET))

    with Trials(found, memory_limit=memory_limit) as trials:
        starting = require_working(trials, kind)
        time_limit = time_limit or 1 + round(10 * starting)
        setup = Setup(found, kind, not fixed_options, time_limit, memory_limit, secrets.token_hex(8))
        with opened(out) as folder:
            for find in tried_again(setup, folder, trials):
                folder.update(find)
                if progress:
                    print(f"{find.name}: {'mended' if find.mended else 'still fails'}", file=sys.stderr)
            trials.close()
            scheduler, interrupted = Scheduler(setup, folder, seed, models or math.inf, deadline), False
            try:
                with (
                    worker_pool(
                        out, executor, jobs if executor else jobs or _usable_cores(), processes=True
                    ) as workers,
                    _shown(scheduler, models, progress) as show,
                ):
                    scheduler.run(workers, show)
            except KeyboardInterrupt:
                interrupted = True
            finally:
                hunted = _summary(scheduler, began, interrupted)
                write_page(hunted, scheduler)
    return hunted


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _require_numbers(**numbers: float | None) -> None:
    for name, number in numbers.items():
        if number is not None and not 0 < number < math.inf:
            raise InputError(f"the {name.replace('_', ' ')} cannot be {number}", hint="give a number above 0")


def _summary(scheduler: Scheduler, began: float, interrupted: bool) -> Hunted:
    everyone = scheduler.folder.contents.finds
    return Hunted(
        models=scheduler.tally.models.total(),
        solves=scheduler.tally.endings.total(),
        seconds=round(time.monotonic() - began, 1),
        finds=sorted(scheduler.finds, key=lambda find: -find.count),
        mended=[find for find in everyone if find.solver == scheduler.solver and find.mended],
        endings=scheduler.tally.by_ending(),
        unshrunk=len(scheduler.leads) + scheduler.dropped,
        unrepeated=scheduler.gone,
        first_find_seconds=scheduler.first_find and round(scheduler.first_find - began, 1),
        interrupted=interrupted,
        page=scheduler.folder.path / PAGE,
    )


@contextmanager
def _shown(scheduler: Scheduler, models: int | None, progress: bool) -> Iterator[Callable[[], None]]:
    """Show a progress bar on a terminal, and print a line for each new find."""
    told = {find.name for find in scheduler.finds}
    tqdm.monitor_interval = 0  # no thread of its own may be running when the workers are forked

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
