"""The process that calls a plugin. It imports little, since a run starts it afresh for every solve."""

import math
import traceback
from array import array
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sparktope.models.status import ANSWERS, UNFINISHED
from sparktope.solvers.job import NAMES_FILE, VALUES_FILE, Command, Description, Job, Outcome
from sparktope.solvers.plugin import (
    ARRAYS,
    Answer,
    Clock,
    CrashError,
    OptionError,
    Options,
    Plugin,
    Promise,
    SolverError,
    Task,
    UnavailableError,
)
from sparktope.solvers.plugins.command import command_plugin
from sparktope.solvers.processes import peak_bytes
from sparktope.solvers.registry import load_plugin

MOST_REMEMBERED = 1000  # sets of options; asking what one promises can take longer than a small solve

_described: dict[str, tuple[Plugin, Options, Description]] = {}


def work(job: Job, send: Callable[[Outcome], None]) -> None:
    outcome = Outcome()

    def note(**news: Any) -> None:
        """It goes with the next `tell`: waking the monitor takes a good part of a small solve's time."""
        nonlocal outcome
        outcome = replace(outcome, **news)

    def tell(**news: Any) -> None:
        note(**news)
        send(outcome)

    try:
        plugin, options, description = _describe(job, tell)
        task = replace(job.task, options=options)
        note(description=description)
        if job.describe_only:
            tell(ending="described")
            return
        if ARRAYS in plugin.formats and task.model.suffix == ".npz":
            from sparktope.models.model import Model

            task = replace(task, arrays=Model.load(task.model))
        tell(started=True)
        clock = Clock(
            task,
            on_read=lambda clock: tell(read_seconds=clock.read_seconds),
            on_stop=lambda clock: tell(seconds=clock.seconds, peak_memory=peak_bytes()),
            on_running=lambda running: tell(started=running),
        )
        answer = plugin.solve(task, clock)
        clock.stop()
        note(peak_memory=max(outcome.peak_memory, peak_bytes(of_children=True)))
        tell(**_save(answer, task))
    except UnavailableError as error:
        tell(ending="unavailable", message=str(error))
    except OptionError as error:
        tell(ending="rejected", message=str(error))
    except CrashError as error:
        tell(ending="crashed", message=str(error))
    except SolverError as error:
        tell(ending="error", message=str(error))
    except MemoryError:
        tell(ending="memout", message="the solver could not get more memory")
    except Exception as error:
        traceback.print_exc()
        tell(ending="error", message=f"{type(error).__name__}: {error}")


def _describe(job: Job, tell: Callable[..., None]) -> tuple[Plugin, Options, Description]:
    """The options are those that are really in force."""
    if job.describe_only:
        return _ask(job, tell)
    key = repr((job.solver, job.task.options, job.accuracy, job.promise))
    if key not in _described:
        if len(_described) >= MOST_REMEMBERED:
            del _described[next(iter(_described))]
        _described[key] = _ask(job, tell)
    return _described[key]


def _ask(job: Job, tell: Callable[..., None]) -> tuple[Plugin, Options, Description]:
    try:
        plugin = command_plugin(job.solver) if isinstance(job.solver, Command) else load_plugin(job.solver)
        description = Description(
            formats=tuple(plugin.formats),
            install=plugin.install,
            restricted=plugin.restricted,
            integers=plugin.integers,
            reads_sense=plugin.reads_sense,
        )
        tell(description=description)
        description = replace(description, version=job.version or str(plugin.version()))
        tell(description=description)
    except ImportError as error:
        raise UnavailableError(f"its package cannot be imported: {error}") from error
    options = job.task.options
    if job.accuracy and plugin.accuracy:
        options = {**plugin.accuracy(job.accuracy), **options}
        description = replace(description, accuracy=job.accuracy)
    promise = Promise(job.promise, job.promise) if job.promise else plugin.promise
    description = replace(description, promise=promise(options) if callable(promise) else promise)
    if job.describe_only:
        description = replace(
            description, switches=tuple(plugin.switches()), caveats=tuple(plugin.caveats), options=options
        )
        if job.task.model.suffix:  # It is for a bug report, which shows no path of this machine.
            from sparktope.machine import anonymous

            shown = {
                name: anonymous(each) if isinstance(each, str) else each for name, each in options.items()
            }
            snippet = plugin.snippet(replace(job.task, options=shown)) if plugin.snippet else None
            description = replace(description, options=shown, snippet=snippet)
    return plugin, options, description


def _save(answer: Answer, task: Task) -> dict[str, object]:
    """Write the vector out, and give the rest in plain types, since the plugin's may need its library."""
    if answer.status not in ANSWERS:
        raise SolverError(f"the plugin gave the unknown status '{answer.status}'")
    optimal = answer.status == "optimal"
    has_vector = optimal or (answer.status in UNFINISHED and _has_point(answer))
    return {
        "ending": answer.status,
        "message": str(answer.message),
        "has_vector": has_vector,
        "has_names": has_vector and answer.file is None and _write_vector(answer, task),
        "file": task.scratch / answer.file if has_vector and answer.file else None,
        # Solvers give an objective value even when it means nothing.
        "objective": float(answer.objective) if optimal and answer.objective is not None else None,
        "objective_slack": float(answer.objective_slack),
        "iterations": None if answer.iterations is None else int(answer.iterations),
        "solved_in_presolve": None if answer.solved_in_presolve is None else bool(answer.solved_in_presolve),
        "bound": None if answer.bound is None else float(answer.bound),
        "nodes": None if answer.nodes is None else int(answer.nodes),
        "duals": None if answer.duals is None else tuple(map(float, answer.duals)),
        "ray": None if answer.ray is None else tuple(map(float, answer.ray)),
        "row_names": tuple(map(str, answer.row_names)),
        "ray_names": () if answer.ray is None else tuple(map(str, answer.names)),
    }


def _has_point(answer: Answer) -> bool:
    """A solver that broke down may leave infinities, which must not hide what it said."""
    return answer.file is not None or (len(answer.values) > 0 and all(map(math.isfinite, answer.values)))


def _write_vector(answer: Answer, task: Task) -> bool:
    """Gives whether it has names. An empty vector has: it is 0 in every column."""
    names, values = len(answer.names), len(answer.values)
    named = names > 0 or values == 0
    if named and names != values:
        raise SolverError(f"the plugin gave {names} names for {values} values")
    if not named and task.size.columns not in (None, values):
        raise SolverError(f"the plugin gave {values} values without names for {task.size.columns} columns")
    if named:
        (task.scratch / NAMES_FILE).write_text("\n".join(answer.names))
    (task.scratch / VALUES_FILE).write_bytes(array("d", answer.values))
    return named
