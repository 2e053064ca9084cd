"""`manifest.json` lists a built directory's instances, with their files, sizes and optima."""

import hashlib
import json
from collections.abc import Sequence
from fnmatch import fnmatchcase
from math import prod
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, JsonValue, SerializerFunctionWrapHandler, model_serializer, model_validator

from sparktope.benchmarking.directory.names import MAX_GRADE, FormulationName, InstanceObjective, noun_for
from sparktope.errors import InputError, Place, nearest
from sparktope.files import read_text, write_text
from sparktope.stored import Count, Digest, InnerPath, Name, Stored, parse_stored

FORMAT = 3  # 1 had no grades and no amplification, and 2 no MIPs
LP_FORMAT = 2  # a manifest without MIPs keeps this format, so that older releases can read it
MANIFEST = "manifest.json"
UNFINISHED = "unfinished.json"  # stands in for the manifest while a build is under way
MAX_MANIFEST_BYTES = 256 * 2**20

Role = Literal["lp", "mps", "solution", "dual"]
Globs = str | Sequence[str] | None  # chooses the instances whose names match any of them; None chooses all


class File(Stored):
    """This describes a file as stored, and its content. They differ only if the file is gzipped."""

    path: InnerPath
    sha256: Digest
    bytes: Count
    content_sha256: Digest
    content_bytes: Count


class Output(Stored):
    """This describes an output variable. Together, in order, the outputs are an LP's last columns."""

    name: str
    kind: Literal["bool", "int", "array", "matrix"]
    shape: tuple[Count, ...]  # in bits: (), (word,), (size,) or (rows, columns)

    @model_validator(mode="after")
    def _has_its_kinds_shape(self) -> Self:
        if len(self.shape) != {"bool": 0, "matrix": 2}.get(self.kind, 1) or 0 in self.shape:
            raise ValueError(f"{list(self.shape)} is not a shape for the kind '{self.kind}'")
        return self


class Bound(Stored):
    """This says what limits a run in an instance, and so for which inputs its rows are valid."""

    kind: Literal["given", "auto", "observed", "unrolled"]
    valid_for: str
    steps: Count | None = None
    phases: dict[str, tuple[Count, Count]] = Field(default_factory=dict)  # first and last step


class Instance(Stored):
    """An instance is one model with its proven optimum, and all that is needed to make it again."""

    name: Name
    family: Name
    problem: str | None = None
    params: dict[str, int]
    size: Name  # the part of the name that tells sizes apart, such as "n8"
    case: Name  # the part that tells inputs apart, such as "wt8"
    formulation: FormulationName
    objective: InstanceObjective
    grade: Annotated[int, Field(ge=1, le=MAX_GRADE)] | None = None
    weight: float = 0
    seed: int = 0
    max_gates: Count | None = None
    bound: Bound
    rows: Count
    columns: Count
    nonzeros: Count
    input_columns: Count
    output_columns: tuple[Output, ...]
    fingerprint: str  # of the rows, whatever the file format
    optimum: int | float
    amplification_bits: Annotated[float, Field(ge=0)] | None = None  # unknown in format 1
    outputs: dict[str, JsonValue]
    steps: Count  # that this input's run takes
    program: File
    input: File
    files: dict[Role, File]
    integer_columns: Count = 0  # this field and the next are stored only for a MIP
    max_states: Count | None = None

    @property
    def is_mip(self) -> bool:
        return self.formulation == "mip"

    @model_serializer(mode="wrap")
    def _as_stored(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        unused = () if self.is_mip else ("integer_columns", "max_states")
        return {name: value for name, value in serialize(self).items() if name not in unused}

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if "solution" not in self.files or not self.models():
            raise ValueError("an instance needs a solution, and an LP or MPS file")
        if (self.objective == "graded") != (self.grade is not None):
            raise ValueError("the graded objective has a grade, and no other has")
        if self.is_mip != (self.objective == "cost"):
            raise ValueError("a MIP's objective is its cost, and no LP's is")
        outputs = sum(prod(output.shape) for output in self.output_columns)  # a MIP has none
        if not (outputs > 0 or self.is_mip) or not outputs + self.input_columns <= self.columns < 2**31:
            raise ValueError("the numbers of input, output and all columns do not fit together")
        return self

    def models(self) -> list[File]:
        return [file for file in (self.files.get("lp"), self.files.get("mps")) if file]

    def all_files(self) -> list[File]:
        return [self.program, self.input, *self.files.values()]


class Creator(Stored):
    name: str
    affiliation: str | None = None
    orcid: str | None = None


class Metadata(Stored):
    """This says how to cite and reuse a suite."""

    title: str | None = None
    description: str | None = None
    creators: tuple[Creator, ...] = ()
    license: str | None = None
    version: str | None = None
    keywords: tuple[str, ...] = ()


class Manifest(Stored):
    format: int = LP_FORMAT
    name: Name
    generator: str  # the version of Sparktope that wrote the LPs
    metadata: Metadata = Metadata()
    instances: tuple[Instance, ...]

    def instance(self, name: str) -> Instance:
        for instance in self.instances:
            if instance.name == name:
                return instance
        raise InputError(f"there is no instance '{name}'", hint=nearest(name, self.names()))

    def names(self) -> list[str]:
        return [instance.name for instance in self.instances]

    def select(self, only: Globs) -> list[Instance]:
        chosen = set(matching(self.names(), only))
        return [instance for instance in self.instances if instance.name in chosen]

    def having(self, instances: Sequence[Instance]) -> "Manifest":
        """Keep only these instances. If the MIPs are left out, older releases can read the rest."""
        version = min(self.format, format_for(instances))
        return self.model_copy(update={"instances": tuple(instances), "format": version})

    @property
    def noun(self) -> str:
        return noun_for(instance.formulation for instance in self.instances)

    def to_json(self) -> str:
        return json.dumps(self.model_dump(mode="json"), indent=1) + "\n"


def format_for(instances: Sequence[Instance]) -> int:
    return FORMAT if any(instance.is_mip for instance in instances) else LP_FORMAT


def matching(names: list[str], only: Globs) -> list[str]:
    """Return the names that match any of the globs. A glob that matches no name is an error."""
    if only is None:
        return names
    globs = [only] if isinstance(only, str) else only
    if not (isinstance(globs, Sequence) and globs and all(isinstance(glob, str) for glob in globs)):
        raise InputError(f"'only' cannot be {only!r}", hint="give a glob, a list of globs, or None for all")
    for glob in globs:
        if not any(fnmatchcase(name, glob) for name in names):
            raise InputError(f"no instance matches '{glob}'", hint="the names begin: " + ", ".join(names[:5]))
    return [name for name in names if any(fnmatchcase(name, glob) for glob in globs)]


def parse_manifest(text: str, name: str) -> Manifest:
    return parse_stored(text, name, Manifest, FORMAT, "build or fetch the suite again")


def read_manifest(directory: str | Path) -> Manifest:
    """Return what a built or fetched directory holds."""
    directory = Path(directory)
    path = directory / MANIFEST
    if not path.is_file() and (directory / UNFINISHED).is_file():
        raise InputError(
            "the build of this directory has not finished", Place(str(directory)), "build it again"
        )
    if not path.is_file():
        raise InputError(
            f"there is no {MANIFEST} here",
            Place(str(directory)),
            "give a directory made by 'sparktope-bench build' or 'fetch'",
        )
    return parse_manifest(read_text(path, MAX_MANIFEST_BYTES), str(path))


def miplib_lists(manifest: Manifest) -> dict[str, str]:
    """Return the `.solu` and `.test` files, by name. MIPLIB's tools read MPS, so it is preferred."""
    instances = manifest.instances
    return {
        f"{manifest.name}.solu": "".join(f"=opt= {each.name} {each.optimum}\n" for each in instances),
        f"{manifest.name}.test": "".join(f"{each.models()[-1].path}\n" for each in instances),
    }


def write_manifest(directory: Path, manifest: Manifest) -> None:
    """Write the manifest, last of all, after the lists that follow from it."""
    for name, text in miplib_lists(manifest).items():
        write_text(directory / name, text)
    write_text(directory / MANIFEST, manifest.to_json())


FOLDERS = ("instances", "solutions", "programs", "inputs")


def instance_paths(name: str, objective: InstanceObjective, formats: Sequence[str]) -> dict[Role, str]:
    paths: dict[Role, str] = {
        "lp" if suffix.startswith("lp") else "mps": f"instances/{name}.{suffix}" for suffix in formats
    }
    paths["solution"] = f"solutions/{name}.sol.gz"
    if objective == "planted":
        paths["dual"] = f"solutions/{name}.dual.gz"
    return paths


def text_file(stem: str, suffix: str, text: str) -> File:
    """Name a text by its hash too, so that an edit never disturbs an LP made from the old text."""
    digest, size = hashlib.sha256(text.encode()).hexdigest(), len(text.encode())
    path = f"{stem}-{digest[:8]}{suffix}"
    return File(path=path, sha256=digest, bytes=size, content_sha256=digest, content_bytes=size)


def decode_outputs(outputs: Sequence[Output], vector: NDArray[Any]) -> dict[str, JsonValue]:
    """Read the outputs from a vector's last columns, each rounded to 0 or 1."""
    decoded: dict[str, JsonValue] = {}
    start = len(vector) - sum(prod(output.shape) for output in outputs)
    for output in outputs:
        stop = start + prod(output.shape)
        bits = (vector[start:stop] > 0.5).astype(np.uint8).reshape(output.shape).tolist()
        is_number = output.kind == "int"
        decoded[output.name] = sum(bit << place for place, bit in enumerate(bits)) if is_number else bits
        start = stop
    return decoded
