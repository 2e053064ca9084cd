"""The lines that list a solution's columns, as values by column number."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from sparktope.errors import InputError, Place
from sparktope.models.model import Floats, Numbers
from sparktope.models.names import CONSTANT
from sparktope.models.solutions.digits import SAMPLE
from sparktope.models.solutions.layout import COLUMN, FORMATS_HINT, MAX_LINE, NUMBER, Columns, Layout

_CHUNK = 2**22  # characters

# Our own files can be huge: references, and solvers' vectors that were kept.
_ONES = re.compile(rf"(?>{COLUMN} 1\n)++")
_PLAIN = re.compile(rf"(?>{COLUMN} {NUMBER}\n)++")

# Columns that a solver has and the model has not: our LP files' constant, and Gurobi's slacks of ranges.
_ADDED_NAME, _ADDED = re.compile(rf"{CONSTANT}|MPS_Rg\S+"), -2


class _EntryError(InputError):
    """An entry cannot be read. `index` counts the entries before it in its chunk."""

    def __init__(self, index: int, message: str, hint: str) -> None:
        super().__init__(message, hint=hint)
        self.index = index


def read_entries(layout: Layout, columns: Columns, order: Numbers | None) -> tuple[Floats, int]:
    """Return the values, and how many were listed. An error names a line of `layout.text`, but no file."""
    values, listed, count = np.zeros(columns.count), np.zeros(columns.count, np.bool_), 0
    for start, end in _chunks(layout):
        try:
            numbers, given = _entries(layout, layout.text[start:end], count, columns)
            count += len(given)
            if (numbers == _ADDED).any():
                numbers, given = numbers[numbers != _ADDED], given[numbers != _ADDED]
            if layout.first is None:
                _enter(numbers, given, values, listed, columns)
            elif count <= columns.count:
                _enter(
                    numbers if order is None else np.asarray(order)[numbers], given, values, listed, columns
                )
        except _EntryError as error:
            raise InputError(error.message, _place(layout, start, error.index), error.hint) from None
    if layout.first is not None and count != columns.count:
        hint = "without names, give exactly one value for each column, zeros too"
        if count == columns.count + 1:
            hint += "; a header such as pandas' '0' must go"
        raise InputError(f"this file has {count} values, and the LP has {columns.count} columns", hint=hint)
    if layout.count not in (None, count):
        message = f"this file announces {layout.count} columns and lists {count}"
        raise InputError(message, hint="it may be cut off: have the solver write it again")
    return values, count


def printed_sample(layout: Layout) -> list[str]:
    """Return the first values, as the file spells them."""
    return [line[2] for line in islice(_listed(layout, layout.start), SAMPLE) if line[2]]


def vector_by_name(text: str, numbers: Floats, columns: int, names: Sequence[str] | None = None) -> Floats:
    """Put values in column order, given their names one to a line. Raises `InputError` as a file would."""
    values, known = np.zeros(columns), Columns(columns, names)
    try:
        _enter(
            _column_numbers(text, known, in_a_file=False), numbers, values, np.zeros(columns, np.bool_), known
        )
    except _EntryError as error:
        raise InputError(error.message, hint=error.hint) from None
    return values


def number_of(word: str, decimal_comma: bool = False) -> float | None:
    """Read a decimal, in Fortran's spelling too, or a fraction."""
    plain = re.sub("[dD]", "e", word.replace(",", ".") if decimal_comma else word)
    with suppress(ValueError, ZeroDivisionError, OverflowError):
        if fraction := re.fullmatch(r"([-+]?[0-9]+)/([0-9]+)", word):
            return int(fraction[1]) / int(fraction[2])
        if "_" not in word:  # which Python would take for a separator
            return float(plain)
    return None


def _chunks(layout: Layout) -> Iterator[tuple[int, int]]:
    start = layout.start
    while start < layout.end:
        end = layout.text.find("\n", start + _CHUNK, layout.end) + 1 or layout.end
        yield start, end
        start = end


def _lines(layout: Layout) -> re.Pattern[str]:
    """Match each line that is not skipped: as a key and a value, or else whole, in a third group."""
    return re.compile(rf"^(?! *+(?:{layout.skip}) *$) *+(?:{layout.entry} *$|(\S.*))", re.MULTILINE)


def _listed(layout: Layout, start: int) -> Iterator[re.Match[str]]:
    return _lines(layout).finditer(layout.text[start : min(layout.end, start + _CHUNK + 2 * MAX_LINE)])


def _entries(layout: Layout, chunk: str, earlier: int, columns: Columns) -> tuple[Numbers, Floats]:
    """Return column numbers, or positions in a file without names, and their values."""
    numbered = layout.first is None and columns.names is None
    if numbered and _ONES.fullmatch(chunk):
        numbers = np.fromstring(chunk.replace(" 1\n", "").replace("x", " "), np.int64, sep=" ")
        return numbers, np.ones(len(numbers))
    if numbered and _PLAIN.fullmatch(chunk):
        pairs = np.fromstring(chunk.replace("x", ""), sep=" ")
        return pairs[::2].astype(np.int64), pairs[1::2]
    found = _lines(layout).findall(chunk)
    keys, words, others = zip(*found, strict=True) if found else ((), (), ())
    if any(others):
        index = next(index for index, other in enumerate(others) if other)
        wanted = "a column's name and its value" if layout.first is None else "a line like the first one"
        raise _EntryError(index, f"expected {wanted}", FORMATS_HINT)
    if layout.first is None:
        names = "\n".join(keys)
        return _column_numbers(_unescaped(names) if layout.escaped else names, columns), _numbers(
            words, layout.decimal_comma
        )
    for index, key in enumerate(keys if any(keys) else ()):
        if key != str(position := layout.first + earlier + index):
            hint = "number all the columns in order, or name them x0, x1, and so on; write 0.5 with a point"
            raise _EntryError(index, f"expected the value of column number {position}", hint)
    return np.arange(earlier, earlier + len(words)), _numbers(words, layout.decimal_comma)


def _unescaped(names: str) -> str:
    for entity, character in {"lt": "<", "gt": ">", "quot": '"', "apos": "'", "amp": "&"}.items():
        names = names.replace(f"&{entity};", character)
    return names


def _column_numbers(names: str, columns: Columns, in_a_file: bool = True) -> Numbers:
    numbers = columns.numbers(names)
    listed = names.split("\n") if (numbers < 0).any() else []
    for index in np.flatnonzero(numbers < 0):
        if in_a_file and _ADDED_NAME.fullmatch(listed[index]):
            numbers[index] = _ADDED
            continue
        some = ", ".join(("x0", "x1") if columns.names is None else columns.names[:2])
        raise _unknown(int(index), listed[index], f"are {some}, and so on")
    return numbers


def _numbers(words: Sequence[str], decimal_comma: bool) -> Floats:
    with suppress(ValueError):
        if "_" not in "".join(words):
            return np.array(list(map(float, words)))
    numbers = [number_of(word, decimal_comma) for word in words]
    if None in numbers:
        index = numbers.index(None)
        raise _EntryError(index, f"'{words[index][:40]}' is not a number", "write it like 1, 0.5 or 1e-9")
    return np.array(numbers)


def _enter(
    numbers: Numbers, given: Floats, values: Floats, listed: NDArray[np.bool_], columns: Columns
) -> None:
    if len(numbers) != len(given):
        raise _EntryError(0, f"there are {len(numbers)} names for {len(given)} values", "")
    for index in (numbers >= len(values)).nonzero()[0][:1]:
        raise _unknown(int(index), f"x{numbers[index]}", f"end at x{len(values) - 1}")
    for index in (~np.isfinite(given)).nonzero()[0][:1]:
        raise _EntryError(
            int(index),
            f"{columns.name(numbers[index])} is {given[index]}, not a finite number",
            "see the solver's log",
        )
    before = np.count_nonzero(listed)
    repeated = listed[numbers]
    listed[numbers] = True
    if np.count_nonzero(listed) != before + len(numbers):
        firsts = np.unique(numbers, return_index=True)[1]
        index = np.flatnonzero(repeated | ~np.isin(np.arange(len(numbers)), firsts))[0]
        raise _EntryError(
            int(index), f"{columns.name(numbers[index])} is listed twice", "give one solution in a file"
        )
    values[numbers] = given


def _unknown(index: int, name: str, columns: str) -> _EntryError:
    hint = f"this LP's columns {columns}; check that the solution is for this instance"
    return _EntryError(index, f"unknown column '{name[:40]}'", hint)


def _place(layout: Layout, start: int, index: int) -> Place:
    line = next(islice(_listed(layout, start), index, None))
    return Place("", layout.text.count("\n", 0, start + line.start()) + 1, text=line[0])
