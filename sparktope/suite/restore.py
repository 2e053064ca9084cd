"""Making an instance again from what its manifest records."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from sparktope.errors import CheckError
from sparktope.files import read_text, require_space
from sparktope.formulations.formulate import Formulation
from sparktope.suite.group import Group, Source
from sparktope.suite.integrity import check_file
from sparktope.suite.manifest import File, Instance
from sparktope.suite.order import Order
from sparktope.suite.study import study
from sparktope.suite.work import Work
from sparktope.version import __version__


def formulation_of(directory: Path, instance: Instance) -> Formulation:
    formulation = _work(directory, [instance]).formulation
    matrix = formulation.matrix
    if (matrix.rows, matrix.columns, matrix.nonzeros) != (instance.rows, instance.columns, instance.nonzeros):
        raise _differs(instance)
    return formulation


def rebuild(directory: Path, instances: Sequence[Instance], jobs: int | None = None) -> list[Instance]:
    """Write the instances' files from the programs and inputs in the directory.

    Their content must be what the instances record. They come back with the hashes of the files as
    now stored, since compressed bytes can differ between machines.
    """
    rebuilt = []
    for _, same_rows in groupby(instances, _group_of):
        wanted = list(same_rows)
        work = _work(directory, wanted)
        require_space(directory, sum(each.disk_bytes for each in work.estimate()))
        made = work.make(directory, jobs)
        for old, new in zip(wanted, made, strict=True):
            if _contents(old) != _contents(new):
                for path in (path for order in work.orders for path in order.paths.values()):
                    (directory / path).unlink()
                raise _differs(old)
            rebuilt.append(old.model_copy(update={"files": new.files}))
    return rebuilt


def _group_of(instance: Instance) -> object:
    return (
        instance.family,
        instance.size,
        instance.program,
        instance.params,
        instance.formulation,
        instance.bound,
    )


def _contents(instance: Instance) -> object:
    return {role: file.content_sha256 for role, file in instance.files.items()}


def _work(directory: Path, instances: Sequence[Instance]) -> Work:
    def source(file: File, name: str) -> Source:
        check_file(directory, file)
        return Source(name, read_text(directory / file.path), str(directory / file.path))

    first = instances[0]
    cases = {each.case: source(each.input, each.case) for each in instances}
    studied = study(
        Group(
            first.family,
            first.size,
            source(first.program, Path(first.program.path).stem.rpartition("-")[0] or "program"),
            first.params,
            tuple(cases.values()),
            first.formulation,
            objectives=(),
            steps=first.bound.steps or "auto",
            phases=first.bound.phases,
            weight=max(each.weight for each in instances),
            seed=next((each.seed for each in instances if each.objective == "planted"), 0),
            max_gates=first.max_gates,
        )
    )
    orders = []
    for each in instances:
        paths = {role: file.path for role, file in each.files.items()}
        orders.append(Order(each.name, cases[each.case], each.objective, paths, {}))
    return Work(studied, orders)


def _differs(instance: Instance) -> CheckError:
    return CheckError(
        f"Sparktope {__version__} does not generate the {instance.name} that the manifest records",
        hint="install the version that the manifest names as its generator",
    )
