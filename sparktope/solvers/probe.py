"""Finding out, in a process of its own, whether a solver is there and accepts its options."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sparktope.errors import InputError
from sparktope.solvers.config import SolverConfig, plugin_of
from sparktope.solvers.job import Command, Description, Job
from sparktope.solvers.plugin import Size, Task
from sparktope.solvers.registry import plugin_names
from sparktope.solvers.supervisor import supervise

_TRIAL_SECONDS = 20
_TRIAL_MODELS = {
    "lp": "Minimize\n obj: -1 x0 -1 x1\nSubject To\n +2 x0 +1 x1 <= 2\n +1 x0 +2 x1 <= 2\nEnd\n",
    "mps": (
        "NAME trial FREE\nROWS\n N obj\n L r0\n L r1\nCOLUMNS\n x0 obj -1\n x0 r0 2\n x0 r1 1\n"
        " x1 obj -1\n x1 r0 1\n x1 r1 2\nRHS\n RHS r0 2\n RHS r1 2\nENDATA\n"
    ),
}


@dataclass(frozen=True)
class Solver:
    """A configuration, and what the machine has for it."""

    config: SolverConfig
    description: Description
    missing: str = ""  # why it cannot be used

    @property
    def plugin(self) -> str:
        return plugin_of(self.config)


def job_for(config: SolverConfig, model: Path, size: Size, seconds: float, scratch: Path) -> Job:
    task = Task(model, size, seconds, scratch, dict(config.options))
    if config.command:
        return Job(Command(config.command, (config.directory or Path()).absolute(), config.formats), task)
    return Job(plugin_of(config), task)


def probe(config: SolverConfig) -> Solver:
    """Options are tried on a tiny LP, so that a bad one stops a run at once and not hours in."""
    with TemporaryDirectory(prefix="sparktope-") as folder:
        scratch = Path(folder)
        log = scratch / "probe.log"
        job = job_for(config, scratch, Size(), _TRIAL_SECONDS, scratch)
        outcome = supervise(replace(job, describe_only=True), log)
        description = outcome.description
        if outcome.ending != "described":
            remedy = f"; to install it: {description.install}" if description.install else ""
            return Solver(config, description, outcome.message + remedy)
        dialect = next((each for each in description.formats if each in _TRIAL_MODELS), None)
        if config.options and dialect and not config.command:
            model = scratch / f"trial.{dialect}"
            model.write_text(_TRIAL_MODELS[dialect])
            trial = supervise(replace(job, task=replace(job.task, model=model)), log)
            if trial.ending == "rejected":
                raise InputError(
                    f"solver '{config.name}': {trial.message}", config.place, "correct or remove that option"
                )
    return Solver(config, description)


def probe_all(configs: Sequence[SolverConfig]) -> list[Solver]:
    with ThreadPoolExecutor(4) as threads:
        return list(threads.map(probe, configs))


def list_solvers() -> list[Solver]:
    """Every plugin, usable or not."""
    return probe_all([SolverConfig(name=name, plugin=name) for name in plugin_names()])
