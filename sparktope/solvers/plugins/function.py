"""A Python function as a solver. It is given a model in memory, and returns an `Answer`."""

import contextlib
import hashlib
import inspect
import pickle
import sys
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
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
    module, _, name = function.name.rpartition(":")
    folder = function.directory
    if module.endswith(".py"):
        folder, module = (folder / module).parent, Path(module).stem
    if not function.pickled and str(folder) not in sys.path[:1]:
        sys.path.insert(0, str(folder))
    try:
        with contextlib.chdir(function.directory):
            solve = pickle.loads(function.pickled) if function.pickled else resolve_name(f"{module}:{name}")
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        raise UnavailableError(
            f"{function.name} cannot be loaded: {type(error).__name__}: {error}"
        ) from error
    if not callable(solve):
        raise UnavailableError(f"{function.name} is not a function, but of the type {type(solve).__name__}")
    loaded: SolverFunction = solve
    return loaded


def _version(function: Function, solve: SolverFunction) -> str:
    """The hash covers the function's own file, so that an edit outdates its results."""
    content = function.pickled
    with contextlib.suppress(TypeError, OSError):
        content += Path(inspect.getfile(solve)).read_bytes()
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
    module, _, name = function.name.rpartition(":")
    module = Path(module).stem if module.endswith(".py") else module
    if "<" in name or module == "__main__":
        found = f"# Here `solve` is your function, {name.rpartition('.')[2]}."
    else:
        found = f"from pkgutil import resolve_name\nsolve = resolve_name('{module}:{name}')"
    lines = [
        found,
        "from sparktope.models.model import Model",
        f"print(solve(Model.load({task.model.name!r})))",
    ]
    return Snippet("python", "\n".join(lines))
