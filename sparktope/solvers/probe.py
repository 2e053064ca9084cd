"""Finding out, in a process of its own, whether a solver is there and accepts its options."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sparktope.errors import InputError
from sparktope.solvers.config import SolverConfig, plugin_of
from sparktope.solvers.job import Command, Description, Function, Job, Outcome, require_promise
from sparktope.solvers.plugin import ARRAYS, Options, Promise, Size, Task
from sparktope.solvers.plugins.command import takes_accuracy
from sparktope.solvers.plugins.function import SolverFunction
from sparktope.solvers.registry import plugin_names
from sparktope.solvers.selection import choose_solvers
from sparktope.solvers.supervisor import supervise
from sparktope.solvers.system import NEEDS_POSIX, is_posix, require_posix

_TRIAL_SECONDS = 20
_TRIAL_MODELS = {
    "lp": (
        "Minimize\n obj: -1 x0 -1 x1\nSubject To\n +2 x0 +1 x1 <= 2\n +1 x0 +2 x1 <= 2\n"
        "Bounds\n 0 <= x0 <= 1\n 0 <= x1 <= 1\nEnd\n"
    ),
    "mps": (
        "NAME trial FREE\nROWS\n N obj\n L r0\n L r1\nCOLUMNS\n    x0        obj  -1\n x0 r0 2\n x0 r1 1\n"
        " x1 obj -1\n x1 r0 1\n x1 r1 2\nRHS\n RHS r0 2\n RHS r1 2\nBOUNDS\n UP B x0 1\n UP B x1 1\nENDATA\n"
    ),
}

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Solver:
    """A solver is a configuration, together with what this machine has for it."""

    config: SolverConfig  # without its accuracy, if the solver cannot take that
    description: Description
    missing: str = ""  # why it cannot be used
    warning: str = ""  # that it cannot take the accuracy, and why

    @property
    def plugin(self) -> str:
        return plugin_of(self.config)


def job_for(config: SolverConfig, model: Path, size: Size, seconds: float, scratch: Path) -> Job:
    solver: str | Command | Function = plugin_of(config)
    if config.command:
        solver = Command(
            config.command, (config.directory or Path()).absolute(), config.formats, config.switches
        )
    elif config.function:
        solver = Function(config.function, (config.directory or Path()).absolute(), config.pickled)
    task = Task(model, size, seconds, scratch, dict(config.options))
    return Job(solver, task, accuracy=config.accuracy, promise=config.promise, gap=config.gap)


def probe(config: SolverConfig) -> Solver:
    """Options are tried on a tiny LP, so that a bad one stops a run at once and not hours in."""
    if config.accuracy is None and takes_accuracy(config.command):
        message = f"solver '{config.name}': its command uses {{{{accuracy}}}}, but no accuracy is set"
        hint = "give `run` an --accuracy, or the suite an `accuracy`; elsewhere, write a number in its place"
        raise InputError(message, config.place, hint)
    outcome = _try_out(config)
    description, rejected = outcome.description, outcome.ending == "rejected"
    if not rejected and outcome.ending != "described":
        remedy = f"; to install it: {description.install}" if description.install else ""
        return Solver(config, description, outcome.message + remedy)
    if config.accuracy is not None and (rejected or description.accuracy is None):
        without = probe(replace(config, accuracy=None))  # which raises if the fault is in another option
        lacks = "its command has no {{accuracy}}" if config.command else "it has no tolerances to set"
        warning = (
            f"{config.name} cannot take an accuracy of {config.accuracy:g}, and runs without it: "
            f"{outcome.message if rejected else lacks}"
        )
        _log.warning("%s", warning)
        return replace(without, warning=warning)
    if rejected:
        message = f"solver '{config.name}': {outcome.message}"
        raise InputError(message, config.place, "correct or remove that option")
    return Solver(config, description)


def describe(config: SolverConfig, task: Task) -> Description:
    """Ask the plugin for its options in force, and for the lines that repeat this task in a bug report."""
    with TemporaryDirectory(prefix="sparktope-") as folder:
        job = job_for(config, task.model, task.size, task.time_limit, Path(folder))
        task = replace(task, scratch=Path(folder), options=job.task.options)
        return supervise(replace(job, task=task, describe_only=True), Path(folder, "log")).description


def _try_out(config: SolverConfig) -> Outcome:
    with TemporaryDirectory(prefix="sparktope-") as folder:
        scratch = Path(folder)
        log = scratch / "probe.log"
        job = job_for(config, Path(), Size(), _TRIAL_SECONDS, scratch)
        outcome = supervise(replace(job, describe_only=True), log)
        has_options = not config.command and (config.options or outcome.description.accuracy)
        if outcome.ending == "described" and has_options:
            model = _write_trial(scratch, outcome.description.formats)
            trial = model and supervise(replace(job, task=replace(job.task, model=model)), log)
            if trial and trial.ending == "rejected":
                return trial
    return outcome


def _write_trial(folder: Path, formats: Sequence[str]) -> Path | None:
    for each in formats:
        if each in _TRIAL_MODELS:
            (model := folder / f"trial.{each}").write_text(_TRIAL_MODELS[each])
            return model
        if each == ARRAYS:
            _write_trial_arrays(model := folder / "trial.npz")
            return model
    return None


def _write_trial_arrays(path: Path) -> None:
    import numpy as np
    from scipy.sparse import csr_array

    from sparktope.models.model import Model

    ones = np.ones(2)
    Model(-ones, csr_array(1 + np.eye(2)), -np.inf * ones, 2 * ones, 0 * ones, ones).save(path)


def probe_all(configs: Sequence[SolverConfig]) -> list[Solver]:
    with ThreadPoolExecutor(4) as threads:
        return list(threads.map(probe, configs))


def list_solvers() -> list[Solver]:
    """List every plugin, whether it can be used here or not."""
    configs = [SolverConfig(name=name, plugin=name) for name in plugin_names()]
    if not is_posix():
        return [Solver(config, Description(), NEEDS_POSIX) for config in configs]
    return probe_all(configs)


def usable_solver(
    solver: str | SolverConfig | SolverFunction,
    options: Options | None = None,
    promise: float | Promise | None = None,
) -> Solver:
    """Probe the one solver that a command is about, with `options` on top of its own. It must be there."""
    require_posix()
    [config] = choose_solvers([solver])
    if options and config.command:
        raise InputError("a command takes no options", hint="put them among the command's arguments")
    if options and config.function:
        raise InputError("a function takes no options", hint="set them inside it, or with functools.partial")
    require_promise(promise)
    options = {**config.options, **(options or {})}
    found = probe(replace(config, options=options, promise=promise or config.promise))
    if found.missing:
        hint = "'sparktope-bench solvers' lists those that are here"
        if config.command or config.function:
            hint = f"check the {plugin_of(config)}"
        raise InputError(f"{config.name} is unavailable: {found.missing}", hint=hint)
    if found.description.restricted:
        _log.warning("the licence of %s may forbid publishing its results", config.name)
    if lacking := found.description.lacking_switches:
        _log.warning("this build of %s lacks these switches, so they are not tried: %s", config.name, lacking)
    return found
