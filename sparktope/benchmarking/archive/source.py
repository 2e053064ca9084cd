"""A source streams an archive's files in chunks, from wherever they are kept."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import NoReturn

from tqdm import tqdm

from sparktope.benchmarking.archive.contents import ASK_PUBLISHER, INDEX, Contents, read_contents
from sparktope.benchmarking.directory.manifest import File
from sparktope.errors import CheckError, InputError, Place

_is_wanted = ContextVar("progress", default=False)


@contextmanager
def showing_progress(is_wanted: bool) -> Iterator[None]:
    """Turn the progress bars on or off for everything that is called meanwhile."""
    before = _is_wanted.set(is_wanted)
    try:
        yield
    finally:
        _is_wanted.reset(before)


def byte_progress(doing: str, total: int | None) -> "tqdm[NoReturn]":
    disable = None if _is_wanted.get() else True  # with None, tqdm draws only on a terminal
    return tqdm(desc=doing, total=total, unit="B", unit_scale=True, leave=False, disable=disable)


CHUNK = 2**20


@dataclass(frozen=True)
class Entry:
    """An entry is a file to send or store. Its bytes can be streamed any number of times."""

    name: str
    size: int
    chunks: Callable[[], Iterable[bytes]]


def entry_of(name: str, data: bytes) -> Entry:
    return Entry(name, len(data), lambda: [data])


class Source(ABC):
    origin: str  # for messages

    @abstractmethod
    def chunks(self, path: str, start: int = 0) -> Iterator[bytes]:
        """Yield a file's bytes from `start` on, without checking them."""

    def expect(self, files: Sequence[File]) -> None:  # noqa: B027 (only a remote source has any use for it)
        """Announce the files that will be asked for, in order."""

    @cached_property
    def contents(self) -> Contents:
        return read_contents(self.chunks, self.origin)

    def place(self, path: str) -> Place:
        return Place(f"{self.origin}/{path}")

    def entries(self, files: Iterable[File], folder: str = "") -> list[Entry]:
        return [Entry(folder + each.path, each.bytes, partial(self._checked_chunks, each)) for each in files]

    def _checked_chunks(self, file: File) -> Iterator[bytes]:
        """Yield a file's bytes, and raise an error at the end if their hash is not the manifest's."""
        digest = hashlib.sha256()
        for chunk in self.chunks(file.path):
            digest.update(chunk)
            yield chunk
        if digest.hexdigest() != file.sha256:
            raise CheckError(
                "this file's SHA-256 differs from the manifest's", self.place(file.path), ASK_PUBLISHER
            )


class FolderSource(Source):
    """This source reads an unpacked, published or fetched archive on this machine."""

    def __init__(self, folder: Path) -> None:
        if not (folder / INDEX).is_file():
            hint = "give an archive from 'sparktope-bench pack', or a directory from 'publish' or 'fetch'"
            raise InputError(f"there is no {INDEX} here", Place(str(folder)), hint)
        self.origin = str(folder)
        self._folder = folder.resolve()

    def chunks(self, path: str, start: int = 0) -> Iterator[bytes]:
        file = self._folder / path
        if not file.is_file() or file.resolve() != file:
            raise InputError(
                "this is missing, or a link, or not a plain file", self.place(path), ASK_PUBLISHER
            )
        return file_chunks(file, start)


def file_chunks(path: Path, start: int = 0) -> Iterator[bytes]:
    with path.open("rb") as file:
        file.seek(start)
        while chunk := file.read(CHUNK):
            yield chunk
