"""An instance can be made again from what its manifest records."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from sparktope.benchmarking.building.compiled_size import CompiledSize, compile_and_run, make_rows
from sparktope.benchmarking.building.mips import searched
from sparktope.benchmarking.building.writing import prove_and_write
from sparktope.benchmarking.directory.instance_files import check_file
from sparktope.benchmarking.directory.manifest import File, Instance
from sparktope.benchmarking.suite.size_plan import InstancePlan, NamedText, SizePlan
from sparktope.compiler.formulations.formulate import LpFormulation
from sparktope.errors import CheckError
from sparktope.files import read_text, require_space
from sparktope.version import __version__

_ROWS_DEPEND_ON = attrgetter("family", "size", "program", "params", "formulation", "bound")


def formulation_of(directory: Path, instance: Instance) -> LpFormulation:
    formulation = _compile(directory, [instance]).formulation
    matrix = formulation.matrix
    if (matrix.rows, matrix.columns, matrix.nonzeros) != (instance.rows, instance.columns, instance.nonzeros):
        raise _differs(instance)
    return formulation


def rebuild(
    directory: Path, instances: Sequence[Instance], jobs: int | None = None, generator: str = __version__
) -> list[Instance]:
    """Write the instances' files from the programs and inputs in the directory. MIPs are searched anew.

    Their content must be what the instances record, as their `generator` spelt it. They come back with
    the hashes of the files as now stored, since compressed bytes can differ between machines.
    """
    rebuilt = []
    for _, same_rows in groupby(instances, _ROWS_DEPEND_ON):
        wanted = list(same_rows)
        size = _compile(directory, wanted)
        require_space(directory, sum(each.disk_bytes for each in make_rows(size)))
        size = searched(size)
        for old, new in zip(wanted, prove_and_write(size, directory, jobs, generator=generator), strict=True):
            if _contents(old) != _contents(new):
                for file in (file for each in wanted for file in each.files.values()):
                    (directory / file.path).unlink()
                raise _differs(old)
            rebuilt.append(old.model_copy(update={"files": new.files}))
    return rebuilt


def _contents(instance: Instance) -> object:
    """A MIP's outputs are in none of its files, so only a recipe can confirm them."""
    hashes = {role: file.content_sha256 for role, file in instance.files.items()}
    return instance.optimum, instance.outputs, hashes


def _compile(directory: Path, instances: Sequence[Instance]) -> CompiledSize:
    def text(file: File, name: str) -> NamedText:
        check_file(directory, file)
        return NamedText(name, read_text(directory / file.path), str(directory / file.path))

    def planned(each: Instance) -> InstancePlan:
        paths = {role: file.path for role, file in each.files.items()}
        return InstancePlan(
            each.name, inputs[each.case], each.objective, each.grade, each.weight, each.seed, paths
        )

    first = instances[0]
    inputs = {each.case: text(each.input, each.case) for each in instances}
    return compile_and_run(
        SizePlan(
            first.family,
            first.size,
            text(first.program, Path(first.program.path).stem.rpartition("-")[0] or "program"),
            first.params,
            tuple(inputs.values()),
            first.formulation,
            tuple(map(planned, instances)),
            steps=first.bound.steps or "auto",
            phases=first.bound.phases,
            max_gates=first.max_gates,
            max_states=first.max_states,
        )
    )


def _differs(instance: Instance) -> CheckError:
    return CheckError(
        f"Sparktope {__version__} does not generate the {instance.name} that the manifest records",
        hint="install the version that the manifest names as its generator",
    )
