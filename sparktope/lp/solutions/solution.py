"""Reading a solution file, whichever solver wrote it, into values by column number."""

import math
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from isal import igzip, isal_zlib
from numpy.typing import NDArray

from sparktope.errors import InputError, Place
from sparktope.files import decode_text, human_bytes, whole_file
from sparktope.lp.solutions.layouts import KNOWN, Layout, find_layout

Vector = NDArray[np.float64]
Numbers = NDArray[np.int64]
Stated = Literal["optimal", "infeasible", "unbounded", "timeout", "gave-up", "stopped", "unfinished"]

# Some solvers also list every row, and an LP may have many rows for each column.
BASE_BYTES, BYTES_PER_COLUMN = 64 * 2**20, 4000
MAX_LINE = 1000
_CHUNK = 2**22

_COLUMN = r"x(?:0|[1-9][0-9]{0,14})"
_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_STATED: dict[str, Stated] = {
    r"non-optimal|stopped on (?!.*time)": "unfinished",
    r"time": "timeout",
    r"optimal": "optimal",
    r"dual infeasible|^unbounded": "unbounded",
    r"infeas": "infeasible",
}


@dataclass(frozen=True)
class Solution:
    """A file that states no status counts as `optimal`. With any other status the values are all 0."""

    values: Vector  # a column that is not listed is 0
    status: Stated = "optimal"
    objective: float | None = None  # as the file states it
    message: str = ""  # in words, why it is not optimal
    objective_slack: float = 0.0  # the error that printed digits alone explain, in the objective value
    value_slack: float = 0.0  # and in any one value
    has_values: bool = True  # False if the file gives no point, and `values` is only zeros


class _EntryError(ValueError):
    def __init__(self, index: int, message: str, hint: str) -> None:
        super().__init__(message)
        self.index, self.hint = index, hint


def read_solution(path: Path, columns: int, order: Numbers | None = None) -> Solution:
    """Read a solution, gzipped or not, of an LP with so many columns."""
    content = _content(path, BASE_BYTES + BYTES_PER_COLUMN * columns)
    return parse_solution(decode_text(content, str(path)), str(path), columns)


def parse_solution(text: str, name: str, columns: int) -> Solution:
    text = text.replace("\t", " ")
    _refuse_long_lines(text, name)
    layout = find_layout(text, name)
    values, listed = np.zeros(columns), np.zeros(columns, np.bool_)
    status = _status(layout.status)
    if status != "optimal":
        return Solution(values, status, has_values=False)
    for start, end in _chunks(layout):
        try:
            _enter(*_entries(layout, start, end), values, listed)
        except _EntryError as error:
            raise InputError(str(error), _place(layout, start, error.index, name, text), error.hint) from None
    count = int(listed.sum())
    if layout.count not in (None, count):
        message = f"this file announces {layout.count} columns and lists {count}"
        raise InputError(message, Place(name), "it may be cut off: have the solver write it again")
    if not count and layout.objective is None:
        raise InputError("this file holds no solution", Place(name), f"give {KNOWN}")
    stated = float(number[0]) if (number := re.fullmatch(_NUMBER, layout.objective or "")) else math.nan
    return Solution(values, status, stated if math.isfinite(stated) else None)


def vector_by_name(names: str, numbers: Vector, columns: int) -> Vector:
    """Put values in column order, given their names one to a line. Raises `InputError` as a file would."""
    values = np.zeros(columns)
    try:
        _enter(_column_numbers(names), numbers, values, np.zeros(columns, np.bool_))
    except _EntryError as error:
        raise InputError(str(error), hint=error.hint) from None
    return values


def write_vector(path: Path, values: Vector) -> None:
    """Write any point as a gzipped MIPLIB .sol file, less the objective line, losing no digit."""
    listed = np.flatnonzero(values)
    with whole_file(path) as file, igzip.IGzipFile("", "wb", fileobj=file, mtime=0) as packed:
        for part in np.array_split(listed if len(listed) else np.arange(1), 1 + len(listed) // 2**18):
            packed.write("".join(map("x{} {!r}\n".format, part.tolist(), values[part].tolist())).encode())


def _content(path: Path, limit: int) -> bytes:
    pieces, size = [], 0
    try:
        with path.open("rb") as file:
            source = igzip.open(file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            while size <= limit and (piece := source.read(_CHUNK)):
                pieces.append(piece)
                size += len(piece)
    except (OSError, ValueError, EOFError, zlib.error, isal_zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"cannot read this file: {reason}", Place(str(path)), "check the path, and that the file is whole"
        ) from error
    if size > limit:
        message = f"this file holds more than {human_bytes(limit)}, too much for a solution of this LP"
        raise InputError(message, Place(str(path)), "check that it is the file you meant")
    return b"".join(pieces)


def _refuse_long_lines(text: str, name: str) -> None:
    """This bounds the time that the patterns can take. Only JSON comes in one line."""
    if text[:MAX_LINE].lstrip().startswith("{"):
        return
    for start in range(0, len(text) - MAX_LINE, MAX_LINE):
        if text.find("\n", start, start + MAX_LINE) < 0:
            place = Place(name, text.count("\n", 0, start) + 1)
            raise InputError(f"this line is longer than {MAX_LINE} characters", place, f"give {KNOWN}")


def _status(words: str | None) -> Stated:
    if words is None:
        return "optimal"
    return next((status for sign, status in _STATED.items() if re.search(sign, words.lower())), "unfinished")


def _chunks(layout: Layout) -> Iterator[tuple[int, int]]:
    start = layout.start
    while start < layout.end:
        end = layout.text.find("\n", start + _CHUNK, layout.end) + 1 or layout.end
        yield start, end
        start = end


def _lines(layout: Layout) -> re.Pattern[str]:
    """Matches each line that is not skipped: as a name and a value, or else whole, in a third group."""
    return re.compile(rf"^(?! *+(?:{layout.skip}) *$) *+(?:{layout.entry} *$|(\S.*))", re.MULTILINE)


def _entries(layout: Layout, start: int, end: int) -> tuple[Numbers, Vector]:
    chunk = layout.text[start:end]
    if layout.count is None and (
        plain := re.fullmatch(rf"(?:=obj= \S+\n)?+((?:{_COLUMN} {_NUMBER}\n)++)", chunk)
    ):
        pairs = np.fromstring(plain[1].replace("x", ""), sep=" ")  # references are like this, and can be huge
        return pairs[::2].astype(np.int64), pairs[1::2]
    found = _lines(layout).findall(chunk)
    names, numbers, others = zip(*found, strict=True) if found else ((), (), ())
    if any(others):
        index = next(index for index, other in enumerate(others) if other)
        raise _EntryError(index, "expected a column's name and its value", f"give {KNOWN}")
    return _column_numbers("\n".join(names)), _numbers(numbers)


def _column_numbers(names: str) -> Numbers:
    if not names:
        return np.zeros(0, np.int64)
    if not re.fullmatch(rf"(?:{_COLUMN}\n)*+{_COLUMN}", names):
        index, name = next(
            each for each in enumerate(names.split("\n")) if not re.fullmatch(_COLUMN, each[1])
        )
        raise _unknown(index, name, "are x0, x1, and so on")
    return np.fromstring(names.replace("x", ""), np.int64, sep=" ")


def _numbers(words: Sequence[str]) -> Vector:
    with suppress(ValueError):
        if "_" not in "".join(words):  # which Python would take for a separator
            return np.array(list(map(float, words)))
    index = next(index for index, word in enumerate(words) if not re.fullmatch(_NUMBER, word))
    raise _EntryError(index, f"'{words[index][:40]}' is not a number", "write it like 1, 0.5 or 1e-9")


def _enter(numbers: Numbers, given: Vector, values: Vector, listed: NDArray[np.bool_]) -> None:
    if len(numbers) != len(given):
        raise _EntryError(0, f"there are {len(numbers)} names for {len(given)} values", "")
    for index in np.flatnonzero(numbers >= len(values))[:1]:
        raise _unknown(int(index), f"x{numbers[index]}", f"end at x{len(values) - 1}")
    for index in np.flatnonzero(~np.isfinite(given))[:1]:
        raise _EntryError(
            int(index), f"x{numbers[index]} is {given[index]}, not a finite number", "see the solver's log"
        )
    before = np.count_nonzero(listed)
    repeated = listed[numbers]
    listed[numbers] = True
    if np.count_nonzero(listed) != before + len(numbers):
        firsts = np.unique(numbers, return_index=True)[1]
        index = np.flatnonzero(repeated | ~np.isin(np.arange(len(numbers)), firsts))[0]
        raise _EntryError(int(index), f"x{numbers[index]} is listed twice", "give one solution in a file")
    values[numbers] = given


def _unknown(index: int, name: str, columns: str) -> _EntryError:
    hint = f"this LP's columns {columns}; check that the solution is for this instance"
    return _EntryError(index, f"unknown column '{name[:40]}'", hint)


def _place(layout: Layout, start: int, index: int, name: str, text: str) -> Place:
    """The line of the entry so many after `start`."""
    if layout.text is not text:
        return Place(name)
    lines = _lines(layout).finditer(text[start : layout.end])
    line = next(line for number, line in enumerate(lines) if number == index)
    return Place(name, text.count("\n", 0, start + line.start()) + 1, text=line[0])
