"""This module writes and reads tar files.

Ours are streams whose length and offsets are known beforehand, and they carry no time or owner. In someone
else's, every header is checked before a byte is copied.
"""

import tarfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import BinaryIO, cast

from isal import igzip, isal_zlib

from sparktope.benchmarking.archive.contents import ASK_PUBLISHER, INDEX, refuse_web_page
from sparktope.benchmarking.archive.documents import document_names
from sparktope.benchmarking.archive.source import CHUNK, Entry, Source
from sparktope.errors import CheckError, InputError, Place

_END = bytes(2 * tarfile.BLOCKSIZE)


def tar_of(name: str, members: Sequence[Entry]) -> Entry:
    def chunks() -> Iterator[bytes]:
        for member in members:
            yield _header(member.name, member.size)
            yield from member.chunks()
            yield bytes(-member.size % tarfile.BLOCKSIZE)
        yield _END

    length = sum(len(_header(each.name, each.size)) + padded(each.size) for each in members) + len(_END)
    return Entry(name, length, chunks)


def data_offsets(members: Iterable[tuple[str, int]], position: int = 0) -> Iterator[int]:
    """Yield where the data of each (name, size) begins, if the first one's header is at `position`."""
    for name, size in members:
        position += len(_header(name, size))
        yield position
        position += padded(size)


def padded(size: int) -> int:
    return size + -size % tarfile.BLOCKSIZE


def _header(name: str, size: int) -> bytes:
    info = tarfile.TarInfo(name)
    info.size = size
    return info.tobuf(tarfile.GNU_FORMAT)


MAX_MEMBERS = 500_000
MAX_HEADER_BYTES = 8192  # for one member, with its long names and attributes

# tarfile and gzip raise these on bytes that they cannot make sense of.
DAMAGE: tuple[type[Exception], ...] = (
    tarfile.TarError,
    EOFError,
    igzip.BadGzipFile,
    isal_zlib.error,
    ValueError,
    IndexError,
    OverflowError,
)


@contextmanager
def open_tar(path: Path, origin: str) -> Iterator["TarSource"]:
    with path.open("rb") as file:
        start = file.read(200)
        refuse_web_page(start, Place(origin))
        file.seek(0)
        is_gzipped = start.startswith(b"\x1f\x8b")
        yield TarSource(cast(BinaryIO, igzip.IGzipFile(fileobj=file)) if is_gzipped else file, origin)


def headers(file: BinaryIO) -> Iterator[tarfile.TarInfo]:
    rationed = _Rationed(file)
    with tarfile.TarFile(fileobj=cast(BinaryIO, rationed)) as tar:
        while member := tar.next():
            yield member
            rationed.allowance = MAX_HEADER_BYTES


class _Rationed:
    """Left alone, tarfile reads an extended header of any size into memory."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self.seek, self.tell = file, file.seek, file.tell
        self.allowance = MAX_HEADER_BYTES

    def read(self, count: int) -> bytes:
        self.allowance -= count
        if count < 0 or self.allowance < 0:
            raise tarfile.ReadError("a header is too long")
        return self._file.read(count)


class TarSource(Source):
    def __init__(self, file: BinaryIO, origin: str) -> None:
        self._file, self.origin = file, origin
        self._members = self._read_members()
        self._compare_with_manifest()

    def chunks(self, path: str, start: int = 0) -> Iterator[bytes]:
        if (member := self._members.get(path)) is None:
            raise self._refusal(f"'{path}' is missing")
        with self._damage_explained():
            for position in range(start, member.size, CHUNK):
                self._file.seek(member.offset_data + position)
                yield self._file.read(min(CHUNK, member.size - position))

    def _read_members(self) -> dict[str, tarfile.TarInfo]:
        """Return the files by their paths below the archive's top folder."""
        members: dict[str, tarfile.TarInfo] = {}
        with self._damage_explained():
            for count, member in enumerate(headers(self._file)):
                name = member.name.removeprefix("./")
                if PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts:
                    raise self._refusal(f"the path {name!r:.200} leads outside the archive")
                if not (member.isfile() or member.isdir()) or member.issparse() or member.size < 0:
                    raise self._refusal(f"{name!r:.200} is a link or a special file")
                if count >= MAX_MEMBERS:
                    raise self._refusal(f"there are more than {MAX_MEMBERS:,} files in it")
                if member.isfile() and members.setdefault(name, member) is not member:
                    raise self._refusal(f"{name!r:.200} is in it twice")
        index = min((name for name in members if name.rpartition("/")[2] == INDEX), key=len, default=None)
        if index is None:
            raise self._refusal(f"there is no {INDEX} in it")
        top = index.removesuffix(INDEX)
        if stray := next((name for name in members if not name.startswith(top)), None):
            raise self._refusal(f"{stray!r:.200} is outside the archive's folder")
        return {name.removeprefix(top): member for name, member in members.items()}

    def _compare_with_manifest(self) -> None:
        declared = {file.path: file.bytes for file in self.contents.files()}
        known = {*declared, *document_names(self.contents.manifest)}
        if stray := next((path for path in self._members if path not in known), None):
            raise self._refusal(f"the manifest does not list {stray!r:.200}")
        for path, size in declared.items():
            if path not in self._members:
                raise self._refusal(f"'{path}' is missing")
            if (found := self._members[path].size) != size:
                message = f"this file has {found:,} bytes, but the manifest declares {size:,}"
                raise CheckError(message, self.place(path), ASK_PUBLISHER)

    @contextmanager
    def _damage_explained(self) -> Iterator[None]:
        try:
            yield
        except DAMAGE as error:
            raise self._refusal(f"it is cut off, damaged or not a tar file ({error})") from error

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"this archive is refused: {reason}", Place(self.origin), ASK_PUBLISHER)
