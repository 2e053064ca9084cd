"""`pack` writes a verified directory, or its recipe, as one file. The same directory gives the same bytes."""

import gzip
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from sparktope.benchmarking.archive.contents import Contents, archived_path, check_layout
from sparktope.benchmarking.archive.documents import documents
from sparktope.benchmarking.archive.source import (
    Entry,
    Source,
    byte_progress,
    entry_of,
    file_chunks,
    showing_progress,
)
from sparktope.benchmarking.archive.tar import tar_of
from sparktope.benchmarking.directory.manifest import MANIFEST, File, Instance, Manifest, read_manifest
from sparktope.benchmarking.directory.verify import verify
from sparktope.errors import CheckError, InputError, Place
from sparktope.files import PARTIAL_SUFFIX, require_space, whole_file
from sparktope.staircase.parallel import ordered_map, thread_count
from sparktope.staircase.writing.sink import chunk_of, is_gzipped, write_chunks

_OTHER_CONTAINERS = (".zip", ".7z", ".xz", ".txz", ".bz2", ".zst")


def pack(
    directory: str | Path, archive: str | Path, *, recipe: bool = False, progress: bool = False
) -> Manifest:
    """Verify a built directory, write it as a tar file, and return the archive's manifest.

    The file is gzipped unless its name ends in `.tar`. A `recipe` leaves out the LPs and their
    solutions, which `fetch` makes again.
    """
    directory, archive = Path(directory), Path(archive)
    manifest = read_manifest(directory)
    _check_name(archive, directory, manifest)
    verify(directory, jobs=1, progress=progress)  # one at a time, since a proof's memory grows with its LP
    archive.parent.mkdir(parents=True, exist_ok=True)
    with showing_progress(progress), TemporaryDirectory(PARTIAL_SUFFIX, ".", archive.parent) as scratch:
        source = _Packed(directory, Path(scratch))
        instances = tuple(source.adopt(instance, recipe) for instance in manifest.instances)
        contents = Contents(manifest.having(instances), recipe)
        check_layout(contents.manifest, Place(str(directory / MANIFEST)))
        _write(archive, tar_of(archive.name, list(_members(contents, source))), recipe)
    return contents.manifest


def _check_name(archive: Path, directory: Path, manifest: Manifest) -> None:
    listed = {directory / file.path for each in manifest.instances for file in each.all_files()}
    if archive.is_dir() or archive.suffix.lower() in _OTHER_CONTAINERS:
        message = "an archive is a tar file, so it cannot have this name"
    elif archive.exists() and any(
        path.exists() and archive.samefile(path) for path in (directory / MANIFEST, *listed)
    ):
        message = "this is one of the suite's own files"
    else:
        return
    raise InputError(message, Place(str(archive)), f"call it {manifest.name}.tar or {manifest.name}.tar.gz")


class _Packed(Source):
    """This source gives a built directory's files their names in an archive, and compresses them."""

    def __init__(self, directory: Path, scratch: Path) -> None:
        self.origin = str(directory)
        self._directory, self._scratch = directory, scratch
        self._moved: dict[str, Path] = {}

    def chunks(self, path: str, start: int = 0) -> Iterator[bytes]:
        return file_chunks(self._moved.get(path, self._directory / path), start)

    def adopt(self, instance: Instance, recipe: bool) -> Instance:
        convert = _by_content if recipe else self._compressed
        files = {role: convert(file, archived_path(instance, role)) for role, file in instance.files.items()}
        return instance.model_copy(update={"files": files})

    def _compressed(self, file: File, path: str) -> File:
        original = self._directory / file.path
        if is_gzipped(original):
            self._moved[path] = original
            return file.model_copy(update={"path": path})
        self._moved[path] = self._scratch / path
        chunks = ordered_map(lambda text: [chunk_of(text, True)], file_chunks(original), thread_count())
        [written] = write_chunks([self._moved[path]], chunks, thread_count())
        if written.content_sha256 != file.content_sha256:
            raise CheckError("this file changed after it was verified", Place(str(original)), "pack again")
        return File(path=path, **asdict(written))


def _by_content(file: File, path: str) -> File:
    """Compressed bytes can differ between machines, so a recipe says nothing of them."""
    return file.model_copy(update={"path": path, "sha256": file.content_sha256, "bytes": file.content_bytes})


def _members(contents: Contents, source: Source) -> Iterator[Entry]:
    """The listed files directly follow the head, so a remote reader can work out where each one is."""
    top = f"{contents.manifest.name}/"
    index, manifest, *others = (entry_of(top + name, data) for name, data in documents(contents).items())
    yield from (index, manifest, *source.entries(contents.files(), top), *others)


def _write(archive: Path, tar: Entry, recipe: bool) -> None:
    require_space(archive.parent, tar.size)
    level = 9 if recipe else 1  # the members of a full archive are compressed already
    with (
        whole_file(archive) as file,
        nullcontext(file)
        if archive.suffix.lower() == ".tar"
        else gzip.GzipFile("", "wb", level, file, 0) as sink,
        byte_progress("packing", tar.size) as progress,
    ):
        for chunk in tar.chunks():
            progress.update(sink.write(chunk))
