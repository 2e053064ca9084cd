"""A Python function as a solver. It is given a model in memory, and returns an `Answer`."""

import contextlib
import hashlib
import inspect
import pickle
import sys
import traceback
from collections.abc import Callable
from functools import partial
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any

from sparktope.solvers.answers import require_values
from sparktope.solvers.job import Function
from sparktope.solvers.plugin import (
    ARRAYS,
    Answer,
    Clock,
    Plugin,
    Snippet,
    SolverError,
    Task,
    UnavailableError,
)

SolverFunction = Callable[[Any], Answer]


def function_plugin(function: Function) -> Plugin:
    solve = _loaded(function)
    return Plugin(
        partial(_version, function, solve),
        partial(_solve, solve),
        (ARRAYS,),
        integers=True,
        reads_sense=True,
        snippet=partial(_snippet, function),
    )


def _loaded(function: Function) -> SolverFunction:
    """Its module is imported in the user's folder, but each solve runs in an empty folder of its own."""
    folder, module, name = _parts(function)
    if not function.pickled and str(folder) not in sys.path[:1]:
        sys.path.insert(0, str(folder))
    try:
        with contextlib.chdir(function.directory):
            pickled = function.pickled
            solve = pickle.loads(pickled) if pickled else attrgetter(name)(import_module(module))
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        raise UnavailableError(
            f"{function.name} cannot be loaded: {type(error).__name__}: {error}"
        ) from error
    if not callable(solve):
        raise UnavailableError(f"{function.name} is not a function, but of the type {type(solve).__name__}")
    loaded: SolverFunction = solve
    return loaded


def _parts(function: Function) -> tuple[Path, str, str]:
    """Return the folder to import from, the module's name, and the function's name in it."""
    module, _, name = function.name.rpartition(":")
    if module.endswith(".py"):
        return (function.directory / module).parent, Path(module).stem, name
    return function.directory, module, name


def _version(function: Function, solve: SolverFunction) -> str:
    """The hash covers the files that name and define the function, so that an edit outdates its results."""
    content, (_, module, _) = function.pickled, _parts(function)
    inner = inspect.unwrap(solve.func if isinstance(solve, partial) else solve)
    owners: list[Any] = [inner, type(inner), sys.modules.get(module) if module != "__main__" else None]
    for owner in owners:
        with contextlib.suppress(TypeError, OSError):  # It has no file.
            content += Path(inspect.getfile(owner)).read_bytes()
    return "sha256:" + hashlib.sha256(content).hexdigest()[:12]


def _solve(solve: SolverFunction, task: Task, clock: Clock) -> Answer:
    try:
        answer = solve(task.arrays)
    except SystemExit as error:
        raise SolverError(f"the function called sys.exit({error.code!r})") from error
    if isinstance(answer, Answer) and answer.status == "optimal" and answer.file is None:
        require_values(answer)
    return answer


def _snippet(function: Function, task: Task) -> Snippet:
    _, module, name = _parts(function)
    if "<" in name or module == "__main__":
        found = f"# Here `solve` is your function, {name.rpartition('.')[2]}."
    else:
        found = f"from importlib import import_module\nsolve = import_module({module!r}).{name}"
    lines = [
        found,
        "from sparktope.models.model import Model",
        f"print(solve(Model.load({task.model.name!r})))",
    ]
    return Snippet("python", "\n".join(lines))
