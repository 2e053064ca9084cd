"""The process that calls a plugin. It imports little, since it starts afresh for every solve."""

import resource
import traceback
from array import array
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sparktope.solvers.job import NAMES_FILE, VALUES_FILE, Command, Description, Job, Outcome
from sparktope.solvers.plugin import (
    Answer,
    Clock,
    OptionError,
    Plugin,
    SolverError,
    Task,
    UnavailableError,
)
from sparktope.solvers.plugins.command import command_plugin
from sparktope.solvers.processes import peak_bytes
from sparktope.solvers.registry import load_plugin


def work(job: Job, send: Callable[[Outcome], None]) -> None:
    outcome = Outcome()

    def tell(**news: Any) -> None:
        nonlocal outcome
        outcome = replace(outcome, **news)
        send(outcome)

    try:
        plugin = _describe(job, tell)
        if job.describe_only:
            tell(ending="described")
            return
        tell(started=True)
        clock = Clock(
            job.task,
            on_read=lambda clock: tell(read_seconds=clock.read_seconds),
            on_stop=lambda clock: tell(seconds=clock.seconds, peak_memory=peak_bytes(resource.RUSAGE_SELF)),
        )
        answer = plugin.solve(job.task, clock)
        clock.stop()
        tell(peak_memory=max(outcome.peak_memory, peak_bytes(resource.RUSAGE_CHILDREN)))
        tell(**_save(answer, job.task))
    except UnavailableError as error:
        tell(ending="unavailable", message=str(error))
    except OptionError as error:
        tell(ending="rejected", message=str(error))
    except SolverError as error:
        tell(ending="error", message=str(error))
    except MemoryError:
        tell(ending="memout", message="the solver could not get more memory")
    except Exception as error:
        traceback.print_exc()
        tell(ending="error", message=f"{type(error).__name__}: {error}")


def _describe(job: Job, tell: Callable[..., None]) -> Plugin:
    try:
        plugin = command_plugin(job.solver) if isinstance(job.solver, Command) else load_plugin(job.solver)
        description = Description("", tuple(plugin.formats), plugin.install, plugin.restricted)
        tell(description=description)
        tell(description=replace(description, version=str(plugin.version())))
    except ImportError as error:
        raise UnavailableError(f"its package cannot be imported: {error}") from error
    return plugin


def _save(answer: Answer, task: Task) -> dict[str, object]:
    """Write the vector out, and give the rest in plain types, since the plugin's may need its library."""
    if answer.status not in ("optimal", "infeasible", "unbounded", "timeout", "memout"):
        raise SolverError(f"the plugin gave the unknown status '{answer.status}'")
    optimal = answer.status == "optimal"
    if optimal and answer.file is None:
        if len(answer.names) != len(answer.values):
            raise SolverError(f"the plugin gave {len(answer.names)} names for {len(answer.values)} values")
        (task.scratch / NAMES_FILE).write_text("\n".join(answer.names))
        (task.scratch / VALUES_FILE).write_bytes(array("d", answer.values))
    return {
        "ending": answer.status,
        "file": answer.file and task.scratch / answer.file,
        # Solvers give an objective value even when it means nothing.
        "objective": float(answer.objective) if optimal and answer.objective is not None else None,
        "iterations": None if answer.iterations is None else int(answer.iterations),
        "solved_in_presolve": None if answer.solved_in_presolve is None else bool(answer.solved_in_presolve),
    }
