"""These functions compress, hash and write files as their text streams by."""

import hashlib
import struct
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from isal import isal_zlib

from sparktope.files import whole_file
from sparktope.staircase.writing.dialects import Text

BACKLOG = 4  # chunks that may wait for the disk or the hash

GZIP_HEADER = bytes.fromhex("1f8b08000000000000ff")
# When ISA-L starts a stream with no history, its output now and then depends on a memory address.
# So it is given some. No text holds this byte, so nothing refers back to it and readers need not know.
_PRIMER = b"\xff" * 16


class Chunk(NamedTuple):
    content: Text
    stored: Text


@dataclass(frozen=True)
class Written:
    sha256: str
    bytes: int
    content_sha256: str
    content_bytes: int


def is_gzipped(path: Path) -> bool:
    return path.suffix.lower() == ".gz"


def chunk_of(text: Text, gzipped: bool) -> Chunk:
    """Gzip members can be made side by side and joined; these carry no name and no time."""
    if not gzipped or not text:
        return Chunk(text, text)
    deflate = isal_zlib.compressobj(1, wbits=-15, zdict=_PRIMER)
    trailer = struct.pack("<II", isal_zlib.crc32(text), len(text))
    return Chunk(text, b"".join((GZIP_HEADER, deflate.compress(text), deflate.flush(), trailer)))


class _Tally:
    def __init__(self) -> None:
        self.hash = hashlib.sha256()
        self.bytes = 0

    def add(self, text: Text) -> None:
        self.hash.update(text)
        self.bytes += len(text)


class _Duty(NamedTuple):
    """A duty writes or hashes one file's chunks in order, either as they are stored or uncompressed."""

    perform: Callable[[Text], object]
    file: int
    on_content: bool = False


def write_chunks(paths: Sequence[Path], stream: Iterable[Sequence[Chunk]], jobs: int) -> list[Written]:
    """Write several files at once; the stream gives one chunk for each at a time."""
    stored = [_Tally() for _ in paths]
    content = [_Tally() if is_gzipped(path) else tally for path, tally in zip(paths, stored, strict=True)]
    with ExitStack() as stack:
        duties = [_Duty(tally.add, file, on_content=True) for file, tally in enumerate(content)]
        duties += [
            _Duty(stack.enter_context(whole_file(path)).write, file) for file, path in enumerate(paths)
        ]
        duties += [_Duty(stored[file].add, file) for file, path in enumerate(paths) if is_gzipped(path)]
        _perform_in_lanes(duties, stream, min(jobs, len(duties)))
    return [
        Written(outer.hash.hexdigest(), outer.bytes, inner.hash.hexdigest(), inner.bytes)
        for outer, inner in zip(stored, content, strict=True)
    ]


def _perform_in_lanes(duties: list[_Duty], stream: Iterable[Sequence[Chunk]], lanes: int) -> None:
    """Each duty stays on one thread, which keeps its chunks in order."""

    def perform(lane: int, chunks: Sequence[Chunk]) -> None:
        for duty in duties[lane::lanes]:
            duty.perform(chunks[duty.file].content if duty.on_content else chunks[duty.file].stored)

    if lanes == 1:
        for chunks in stream:
            perform(0, chunks)
        return
    with ExitStack() as stack:
        threads = [stack.enter_context(ThreadPoolExecutor(1)) for _ in range(lanes)]
        waiting: deque[Future[None]] = deque()
        for chunks in stream:
            waiting.extend(thread.submit(perform, lane, chunks) for lane, thread in enumerate(threads))
            while len(waiting) > BACKLOG * lanes:
                waiting.popleft().result()
        for future in waiting:
            future.result()
