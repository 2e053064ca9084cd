"""The scanner reads the files that we write ourselves, strictly and in bounded memory."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path

import numpy as np
from isal import igzip, isal_zlib

from sparktope.errors import CheckError, Place
from sparktope.staircase.kernels.scanning import match_shapes
from sparktope.staircase.parallel import one_ahead
from sparktope.staircase.rows import Integers
from sparktope.staircase.writing.sink import is_gzipped

CHUNK_BYTES = 2**20
LONGEST_LINE = 4096
SHAPES_AT_ONCE = 2**17
FIELDS = 6


class Scanner:
    def __init__(self, file: BufferedIOBase, name: str) -> None:
        self._file = file
        self._name = name
        self._text = b"\0"  # whole lines, then a zero byte
        self._at = 0
        self._lines_before = 0

    def shapes(self, shapes: Sequence[str]) -> Iterator[Integers]:
        """Read on while the shapes match. Row 0 of each table says which did; the rest hold its numbers.

        The scanner is a table ahead of the caller, who must take them all before it reads anything else.
        """
        return one_ahead(self._tables(shapes))

    def _tables(self, shapes: Sequence[str]) -> Iterator[Integers]:
        table = np.array([list(shape.encode().ljust(24, b"\0")) for shape in shapes], np.uint8)
        while self._has_more():
            found = np.empty((FIELDS, SHAPES_AT_ONCE), np.int32)
            self._at, count = match_shapes(np.frombuffer(self._text, np.uint8), self._at, table, found)
            if not count:
                return
            yield found[:, :count]

    def take(self, pattern: str) -> re.Match[bytes] | None:
        """Read past a regular expression that lies within one line, if it comes next."""
        match = re.compile(pattern.encode()).match(self._text, self._at) if self._has_more() else None
        if match:
            self._at = match.end()
        return match

    def expect(self, pattern: str, description: str) -> re.Match[bytes]:
        if match := self.take(pattern):
            return match
        if not self._has_more():
            raise self.error(f"the file is cut off before {description}")
        raise self._unexpected(f"expected {description}, or more of the section before it")

    def expect_line(self, line: str) -> None:
        self.expect(f"(?m)^{line}\n", f"'{line.strip()}'")

    def expect_end(self) -> None:
        if self._has_more():
            raise self._unexpected("expected the end of the file")

    def error(self, message: str) -> CheckError:
        return CheckError(message, Place(self._name))

    def _unexpected(self, message: str) -> CheckError:
        start, stop = self._text.rfind(b"\n", 0, self._at) + 1, self._text.find(b"\n", self._at)
        number = self._lines_before + self._text.count(b"\n", 0, start) + 1
        text = self._text[start:stop].decode(errors="replace")
        if stop < 0 and len(text) < LONGEST_LINE:
            message = "the file is cut off within this line"
        return CheckError(message, Place(self._name, number, text=text))

    def _has_more(self) -> bool:
        if self._at == len(self._text) - 1:
            self._lines_before += int(np.count_nonzero(np.frombuffer(self._text, np.uint8) == ord("\n")))
            try:
                self._text = b"".join(
                    (self._file.read(CHUNK_BYTES), self._file.readline(LONGEST_LINE), b"\0")
                )
            except (EOFError, igzip.BadGzipFile, isal_zlib.error) as error:
                raise self.error(f"the compressed file is cut off or damaged: {error}") from error
            self._at = 0
        return len(self._text) > 1


@contextmanager
def scanning(path: Path) -> Iterator[Scanner]:
    with igzip.IGzipFile(path) if is_gzipped(path) else path.open("rb") as file:
        yield Scanner(file, str(path))
