"""Building a suite: refuse what is wrong, keep what is current, and write the rest."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from tqdm import tqdm

from sparktope.files import require_space
from sparktope.formulations.objectives import ObjectiveName
from sparktope.suite.group import Source
from sparktope.suite.ledger import Ledger, locked_ledger, read_ledger
from sparktope.suite.manifest import Instance, Manifest, matching
from sparktope.suite.order import Order, paths_of, recipe_of
from sparktope.suite.plan import Plan, plan_suite
from sparktope.suite.settings import write_settings
from sparktope.suite.study import Study, require_optimum, study
from sparktope.suite.work import Estimate, Work

Wanted = Sequence[tuple[Source, ObjectiveName]]  # inputs, each with an objective
Bar = Callable[..., "tqdm[Any]"]


def default_directory(name: str) -> Path:
    return Path("out") / name


def build(
    suite: str | Path,
    out: str | Path | None = None,
    *,
    only: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Manifest:
    """Write a suite's LPs, with proven optima, to `out` (default `out/NAME`) and return its manifest.

    `suite` is a file or a shipped suite's name, `only` a glob of instance names, and `jobs` the
    number of threads. An `executor` whose workers share the file system spreads the work.
    """
    plan = plan_suite(suite)
    directory = Path(out or default_directory(plan.name))
    return build_plan(plan, directory, only, jobs=jobs, executor=executor, progress=progress)


def build_plan(
    plan: Plan,
    directory: Path,
    only: str | None = None,
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Manifest:
    bar = _bar(progress)
    studies = list(_studies(plan, only, bar))
    with locked_ledger(directory, plan.name) as ledger:
        works = _outdated(studies, plan, ledger)
        require_space(directory, sum(each.disk_bytes for each in _estimates(works, executor, bar)))
        if orders := [order for work in works for order in work.orders]:
            ledger.begin(orders)
        with bar(desc="building", total=len(orders), unit="LP") as built:
            for instances in _made(works, directory, jobs, executor, bar):
                ledger.add(instances)
                built.update(len(instances))
        write_settings(directory, plan.settings)
        return ledger.finish(_names(plan), plan.metadata)


def estimate(
    suite: str | Path, out: str | Path | None = None, *, only: str | None = None, progress: bool = False
) -> list[Estimate]:
    """The sizes of the LPs that `build` would give, and the disk space that they still need."""
    plan, bar = plan_suite(suite), _bar(progress)
    ledger = read_ledger(Path(out or default_directory(plan.name)), plan.name)
    works = [
        Work(each, list(_orders(each, wanted, plan, ledger))) for each, wanted in _studies(plan, only, bar)
    ]
    return _estimates(works, None, bar)


def _bar(progress: bool) -> Bar:
    return partial(tqdm, leave=False, disable=None if progress else True)


def _names(plan: Plan) -> list[str]:
    return [name for group in plan.groups for name in group.instance_names()]


def _studies(plan: Plan, only: str | None, bar: Bar) -> Iterator[tuple[Study, Wanted]]:
    chosen = set(matching(_names(plan), only))
    for group in bar(plan.groups, "running the programs", unit="size"):
        if wanted := [
            pair for pair in product(group.cases, group.objectives) if group.instance_name(*pair) in chosen
        ]:
            studied = study(group)
            for case, objective in wanted:
                require_optimum(studied, case, objective)
            yield studied, wanted


def _orders(study: Study, wanted: Wanted, plan: Plan, ledger: Ledger) -> Iterator[Order]:
    for case, objective in wanted:
        name = study.group.instance_name(case, objective)
        paths = paths_of(name, objective, plan.formats)
        current = ledger.current_files(name, recipe_of(study, case, objective))
        kept = {role: file for role, file in current.items() if file.path == paths.get(role)}
        yield Order(name, case, objective, {role: paths[role] for role in paths if role not in kept}, kept)


def _outdated(studies: list[tuple[Study, Wanted]], plan: Plan, ledger: Ledger) -> list[Work]:
    def is_current(order: Order, problem: str | None) -> bool:
        listed = ledger.whole(order.name)
        return (
            listed is not None and not order.paths and (listed.files, listed.problem) == (order.kept, problem)
        )

    works = (
        Work(
            each,
            [
                order
                for order in _orders(each, wanted, plan, ledger)
                if not is_current(order, each.group.problem)
            ],
        )
        for each, wanted in studies
    )
    return [work for work in works if work.orders]


def _estimates(works: Sequence[Work], executor: Executor | None, bar: Bar) -> list[Estimate]:
    found = executor.map(Work.estimate, works) if executor else map(Work.estimate, works)
    return [each for part in bar(found, "compiling", len(works), unit="size") for each in part]


def _made(
    works: list[Work], directory: Path, jobs: int | None, executor: Executor | None, bar: Bar
) -> Iterator[list[Instance]]:
    if executor:
        futures = [executor.submit(work.make, directory.resolve(), jobs) for work in works]
        yield from (done.result() for done in as_completed(futures))
        return
    with bar(desc="written", unit="B", unit_scale=True) as text:
        while works:  # a finished group's rows are let go
            yield works.pop(0).make(directory, jobs, text.update)
