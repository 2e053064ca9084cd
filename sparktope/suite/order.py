"""What a build asks for: which instance, from what, into which files."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from sparktope.formulations.objectives import ObjectiveName
from sparktope.lp.dialects import dialect_of
from sparktope.lp.sink import Written
from sparktope.suite.group import FormulationName, Source
from sparktope.suite.manifest import Bound, File, Role
from sparktope.suite.study import Study

FOLDERS = ("instances", "solutions", "programs", "inputs")


@dataclass(frozen=True)
class Order:
    """One instance to make: the files to write, and those that are there already."""

    name: str
    case: Source
    objective: ObjectiveName
    paths: Mapping[Role, str]
    kept: Mapping[Role, File]


@dataclass(frozen=True)
class Recipe:
    """The fields of an instance that decide what its files hold."""

    program: File
    input: File
    params: dict[str, int]
    formulation: FormulationName
    bound: Bound
    objective: ObjectiveName
    weight: float
    seed: int


def recipe_of(study: Study, case: Source, objective: ObjectiveName) -> Recipe:
    group = study.group
    return Recipe(
        _source_file(group.program, "programs", ".spk"),
        _source_file(case, "inputs", ".in"),
        dict(group.params),
        group.formulation,
        study.stored_bound(),
        objective,
        weight=0 if objective == "planted" else group.weight,
        seed=group.seed if objective == "planted" else 0,
    )


def paths_of(name: str, objective: ObjectiveName, formats: Sequence[str]) -> dict[Role, str]:
    models = (f"instances/{name}.{ending}" for ending in formats)
    paths: dict[Role, str] = {dialect_of(Path(model)): model for model in models}
    paths["solution"] = f"solutions/{name}.sol.gz"
    if objective == "planted":
        paths["dual"] = f"solutions/{name}.dual.gz"
    return paths


def listed_file(path: str, written: Written) -> File:
    return File(path=path, **asdict(written))


def _source_file(source: Source, folder: str, suffix: str) -> File:
    """Named by its hash too, so that an edit never disturbs an LP that was made from the old text."""
    data = source.text.encode()
    digest = hashlib.sha256(data).hexdigest()
    written = Written(digest, len(data), digest, len(data))
    return listed_file(f"{folder}/{source.name}-{digest[:8]}{suffix}", written)
