"""The process that calls a plugin. It imports little, since a run starts it afresh for every solve."""

import traceback
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from sparktope.solvers.answers import outcome_of
from sparktope.solvers.job import Command, Description, Function, Job, News, stated_promise
from sparktope.solvers.options import LackingSwitchesWarning
from sparktope.solvers.plugin import (
    ARRAYS,
    Clock,
    CrashError,
    OptionError,
    Options,
    Plugin,
    SolverError,
    UnavailableError,
)
from sparktope.solvers.plugins.command import command_plugin
from sparktope.solvers.plugins.function import function_plugin
from sparktope.solvers.processes import peak_bytes
from sparktope.solvers.registry import load_plugin

MOST_REMEMBERED = 1000  # sets of options; asking what one promises can take longer than a small solve

_described: dict[str, tuple[Plugin, Options, Description]] = {}


def work(job: Job, send: Callable[[News], None]) -> None:
    """Do the job, and send each piece of news at once, since the process may die at any time."""
    known: News = {}

    def tell(**news: Any) -> None:
        known.update(news)
        send(news)

    try:
        plugin, options, description = _describe(job, tell)
        task = replace(job.task, options=options)
        if job.describe_only:
            tell(description=description, ending="described")
            return
        if ARRAYS in plugin.formats and task.model.suffix == ".npz":
            from sparktope.models.model import Model

            task = replace(task, arrays=Model.load(task.model))
        tell(description=description, started=True)
        clock = Clock(
            task,
            on_read=lambda clock: tell(read_seconds=clock.read_seconds),
            on_stop=lambda clock: tell(seconds=clock.seconds, peak_memory=peak_bytes()),
            on_running=lambda running: tell(started=running),
        )
        answer = plugin.solve(task, clock)
        clock.stop()
        rest = {name: value for name, value in vars(outcome_of(answer, task)).items() if name not in known}
        tell(**rest, peak_memory=max(known["peak_memory"], peak_bytes(of_children=True)))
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
        *_, (frame, line) = traceback.walk_tb(error.__traceback__)
        file = str(frame.f_globals.get("__file__", frame.f_code.co_filename))  # Unpickled code has no file.
        place = f"{Path(file).name.replace(' ', '_')}:{line}"
        tell(ending="error", message=f"{type(error).__name__}: {error!s:.1500} (at {place})")


def _describe(job: Job, tell: Callable[..., None]) -> tuple[Plugin, Options, Description]:
    """The options are those that are really in force."""
    if job.describe_only:
        return _ask(job, tell)
    key = repr((job.solver, job.task.options, job.accuracy, job.promise, job.gap))
    if key not in _described:
        if len(_described) >= MOST_REMEMBERED:
            del _described[next(iter(_described))]
        _described[key] = _ask(job, tell)
    return _described[key]


def _plugin(solver: str | Command | Function) -> Plugin:
    if isinstance(solver, str):
        return load_plugin(solver)
    return command_plugin(solver) if isinstance(solver, Command) else function_plugin(solver)


def _ask(job: Job, tell: Callable[..., None]) -> tuple[Plugin, Options, Description]:
    try:
        plugin = _plugin(job.solver)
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
    own = plugin.promise(options) if callable(plugin.promise) else plugin.promise
    description = replace(description, promise=stated_promise(own, job.promise, job.gap))
    if job.describe_only:
        with warnings.catch_warnings(record=True, action="always") as warned:
            switches = tuple(plugin.switches())
        lacking = ", ".join(str(each.message) for each in warned if each.category is LackingSwitchesWarning)
        description = replace(
            description,
            switches=switches,
            lacking_switches=lacking,
            caveats=tuple(plugin.caveats),
            options=options,
        )
        if job.task.model.suffix:  # It is for a bug report, which shows no path of this machine.
            from sparktope.machine import anonymous

            shown = {
                name: anonymous(each) if isinstance(each, str) else each for name, each in options.items()
            }
            snippet = plugin.snippet(replace(job.task, options=shown)) if plugin.snippet else None
            description = replace(description, options=shown, snippet=snippet)
    return plugin, options, description
