"""An instance's files, checked against the manifest first: a damaged file must not count against a solver."""

import os
from functools import lru_cache
from pathlib import Path

from isal import igzip, isal_zlib

from sparktope.benchmarking.directory.integrity import REMEDY, stored_problem
from sparktope.benchmarking.directory.manifest import File, Instance
from sparktope.errors import CheckError, Place
from sparktope.models.solutions.solution import Vector, read_solution

_ENDINGS = {"lp": b"\nEnd", "mps": b"\nENDATA"}


def format_of(model: File) -> str:
    """Such as "lp" or "mps.gz"."""
    stem = model.path.removesuffix(".gz")
    return stem.rpartition(".")[2] + model.path[len(stem) :]


def models_of(instance: Instance) -> dict[str, File]:
    return {format_of(file): file for file in instance.models()}


def checked_path(directory: Path, file: File, *, for_a_solver: bool = True) -> Path:
    """Reading the file also brings it into the page cache, so that the first solver is not the slowest.

    Our own reader sees for itself if a model is cut off.
    """
    path = (directory / file.path).absolute()
    try:
        status = path.stat()
        state = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        fault = _fault(path, file, state, for_a_solver)
    except (OSError, EOFError, isal_zlib.error) as error:
        fault = f"cannot read this file: {getattr(error, 'strerror', None) or error}"
    if fault:
        raise CheckError(fault, Place(str(directory / file.path)), REMEDY)
    return path


@lru_cache(maxsize=64)
def _fault(path: Path, file: File, state: object, for_a_solver: bool) -> str | None:
    """`state` changes whenever the file does, so that each is hashed once and not for every solver."""
    if problem := stored_problem(path, file):
        return problem
    # A cut inside the bounds changes no count that a solver reports.
    ending = _ENDINGS.get(format_of(file).removesuffix(".gz"))
    if ending and for_a_solver and not _tail(path).rstrip().endswith(ending):
        return "this file is cut off"
    return None


def _tail(path: Path) -> bytes:
    if path.suffix != ".gz":
        with path.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - 64))
            return file.read()
    tail = b""
    with igzip.open(path) as content:
        while piece := content.read(2**20):
            tail = tail[-64:] + piece[-64:]
    return tail


def read_reference(directory: Path, instance: Instance) -> Vector:
    return read_solution(checked_path(directory, instance.files["solution"]), instance.columns).values
