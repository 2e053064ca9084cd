"""From what a user names, a suite or a directory, to a built directory and the solvers to run on it."""

from concurrent.futures import Executor
from pathlib import Path

from sparktope.benchmarking.directory.manifest import MANIFEST, Globs
from sparktope.benchmarking.directory.named_solvers import named_solvers
from sparktope.benchmarking.directory.settings import read_settings
from sparktope.benchmarking.suite.solver_flags import SolverFlags
from sparktope.errors import InputError, Place
from sparktope.shipped_files import find_suite
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.selection import choose_solvers


def directory_and_solvers(
    target: str | Path,
    out: Path | None,
    flags: SolverFlags,
    *,
    only: Globs = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> tuple[Path, list[str | SolverConfig]]:
    """A built directory as it is; or a suite, given by its path or its shipped name, brought up to date."""
    path = Path(target)
    suite = None if (path / MANIFEST).is_file() else _suite(path)
    if suite is None:
        if out is not None and out.resolve() != path.resolve():
            hint = "leave --out out: the results go into that directory"
            raise InputError("this is a directory, so there is nothing to build", Place(str(path)), hint)
        return path, flags.solvers_to_run(read_settings(path).solvers, named_solvers(path))

    from sparktope.benchmarking.building.build import build  # the compiler is slow to import
    from sparktope.benchmarking.suite.plan import default_directory, plan_suite

    plan = plan_suite(suite)
    out = out or default_directory(plan.name)
    solvers = flags.solvers_to_run(plan.settings.solvers, named_solvers(out))
    choose_solvers(solvers, [*plan.settings.solvers, *named_solvers(out)])  # a slip should not cost a build
    build(plan, out, only=only, executor=executor, progress=progress)
    return out, solvers


def _suite(path: Path) -> Path | None:
    """A directory with no manifest may still bear a shipped suite's name."""
    try:
        return find_suite(path)
    except InputError:
        if path.is_dir():
            return None
        raise
