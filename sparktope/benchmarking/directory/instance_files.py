"""An instance's files are checked against the manifest before use, so that damage never blames a solver."""

import hashlib
import os
from functools import lru_cache
from pathlib import Path

import numpy as np
from isal import igzip, isal_zlib

from sparktope.benchmarking.directory.manifest import File, Instance, read_manifest
from sparktope.errors import CheckError, Place
from sparktope.files import sha256_of
from sparktope.models.model import Floats, KnownModel, Model
from sparktope.models.solutions.solution import read_solution
from sparktope.staircase.writing.sink import is_gzipped

REMEDY = "delete this file, then build or fetch the suite again"


def check_file(directory: Path, file: File) -> None:
    """Check the stored bytes, then the content, reading no more than the manifest declares."""
    path = directory / file.path
    if problem := stored_problem(path, file):
        raise CheckError(problem, Place(str(path)), REMEDY)
    content = _content_of(path, file.content_bytes) if is_gzipped(path) else (file.sha256, file.bytes)
    if content != (file.content_sha256, file.content_bytes):
        raise CheckError("the uncompressed content differs from the manifest's", Place(str(path)), REMEDY)


def stored_problem(path: Path, file: File) -> str | None:
    if not path.is_file():
        return "this file is missing"
    if (size := path.stat().st_size) != file.bytes:
        return f"this file has {size:,} bytes, but the manifest says {file.bytes:,}"
    return None if sha256_of(path) == file.sha256 else "this file's SHA-256 differs from the manifest's"


def _content_of(path: Path, limit: int) -> tuple[str, int]:
    digest, size = hashlib.sha256(), 0
    try:
        with igzip.IGzipFile(path) as file:
            while size <= limit and (chunk := file.read(2**20)):
                digest.update(chunk)
                size += len(chunk)
    except (EOFError, igzip.BadGzipFile, isal_zlib.error) as error:
        raise CheckError(
            f"the compressed file is cut off or damaged: {error}", Place(str(path)), REMEDY
        ) from error
    return digest.hexdigest(), size


_LAST_LINES = {"lp": b"\nEnd", "mps": b"\nENDATA"}


def format_of(model: File) -> str:
    """Return a model file's format, such as "lp" or "mps.gz"."""
    stem = model.path.removesuffix(".gz")
    return stem.rpartition(".")[2] + model.path[len(stem) :]


def models_of(instance: Instance) -> dict[str, File]:
    return {format_of(file): file for file in instance.models()}


def checked_path(directory: Path, file: File, *, for_a_solver: bool = True) -> Path:
    """Check a file's hash. This also caches its pages, so that the first solver is not the slowest.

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
    last_line = _LAST_LINES.get(format_of(file).removesuffix(".gz"))
    if last_line and for_a_solver and not _tail(path).rstrip().endswith(last_line):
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


def read_reference(directory: Path, instance: Instance) -> Floats:
    return read_solution(checked_path(directory, instance.files["solution"]), instance.columns).values


def read_model(path: Path, instance: Instance) -> Model:
    """Load one of an instance's model files. LPs can be huge, so they have a faster reader of their own."""
    if not instance.is_mip:
        from sparktope.models.built import read_arrays  # both readers are slow to import

        return read_arrays(path, instance.columns)
    from sparktope.models.reading import read_model_file

    mip = read_model_file(path)
    if (instance.rows, mip.rows, mip.nonzeros) == (
        0,
        1,
        0,
    ):  # Some readers need a row, so an empty one is written.
        return mip.select(np.arange(0), np.arange(mip.columns))
    return mip


def fingerprint_of(mip: Model) -> str:
    """Hash all of a MIP's numbers, so that the result is the same in every file format."""
    matrix = mip.matrix.sorted_indices()
    matrix.eliminate_zeros()
    heading = np.array([mip.rows, mip.columns, mip.maximise, mip.constant])
    vectors = mip.cost, mip.row_lower, mip.row_upper, mip.lower, mip.upper, mip.integer
    numbers = np.concatenate((heading, matrix.indptr, matrix.indices, matrix.data, *vectors))
    return hashlib.sha256((numbers + 0.0).astype("<f8").tobytes()).hexdigest()  # Adding 0 turns -0 into 0.


def load_lp(directory: str | Path, instance: str) -> KnownModel:
    """Load an LP or a MIP as arrays, with its optimum and an optimal point.

    It minimises `cost @ x`, with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.
    The columns that `integer` marks take whole values.
    """
    directory = Path(directory)
    chosen = read_manifest(directory).instance(instance)
    arrays = read_model(checked_path(directory, chosen.models()[0], for_a_solver=False), chosen)
    return KnownModel(**vars(arrays), reference=read_reference(directory, chosen), optimum=chosen.optimum)
