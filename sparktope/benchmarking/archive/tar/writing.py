"""Tar files as streams whose length and offsets are known beforehand, and which carry no time or owner."""

import tarfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

_END = bytes(2 * tarfile.BLOCKSIZE)


@dataclass(frozen=True)
class Entry:
    """A file to send or store. Its bytes can be streamed any number of times."""

    name: str
    size: int
    chunks: Callable[[], Iterable[bytes]]


def entry_of(name: str, data: bytes) -> Entry:
    return Entry(name, len(data), lambda: [data])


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
    """Where the data of each (name, size) begins, if the first one's header is at `position`."""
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
