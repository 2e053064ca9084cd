"""From what a user names, a suite or a directory, to a built directory."""

from collections.abc import Sequence
from concurrent.futures import Executor
from pathlib import Path

from sparktope.directory.manifest import MANIFEST
from sparktope.errors import InputError, Place
from sparktope.solvers.selection import choose_solvers
from sparktope.suite.shipped import find_suite


def built_directory(
    target: str | Path,
    out: Path | None = None,
    *,
    only: str | None = None,
    solvers: Sequence[str] = (),
    executor: Executor | None = None,
    progress: bool = False,
) -> Path:
    """A built directory as it is; or a suite, given by its path or its shipped name, brought up to date."""
    path = Path(target)
    suite = None if (path / MANIFEST).is_file() else _suite(path)
    if suite is None:
        if out is not None and out.resolve() != path.resolve():
            hint = "leave --out out: the results go into that directory"
            raise InputError("this is a directory, so there is nothing to build", Place(str(path)), hint)
        return path

    from sparktope.building.build import build  # the compiler is slow to import
    from sparktope.suite.plan import default_directory, plan_suite

    plan = plan_suite(suite)
    choose_solvers(solvers, plan.settings.solvers)  # a misspelt name should not cost a build
    out = out or default_directory(plan.name)
    build(plan, out, only=only, executor=executor, progress=progress)
    return out


def _suite(path: Path) -> Path | None:
    """A directory with no manifest may still bear a shipped suite's name."""
    try:
        return find_suite(path)
    except InputError:
        if path.is_dir():
            return None
        raise
