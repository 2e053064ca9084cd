"""Whether a file is the one that a manifest lists."""

import hashlib
from pathlib import Path

from isal import igzip, isal_zlib

from sparktope.benchmarking.directory.manifest import File
from sparktope.errors import CheckError, Place
from sparktope.files import sha256_of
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
