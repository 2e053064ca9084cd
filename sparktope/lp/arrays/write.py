"""Writing arrays as an LP or MPS file, in their own order and under any numbering.

Each distinct word is formatted once. The text is then a table of references to words, joined.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sparktope.files import whole_file
from sparktope.lp.arrays.model import Floats, LpArrays, Numbers
from sparktope.lp.kernels.printing import TERMS_ON_A_LINE
from sparktope.lp.writing.dialects import NAME_LENGTH, dialect_of
from sparktope.lp.writing.sink import chunk_of, is_gzipped

Words = NDArray[np.object_]
LINES_AT_ONCE = 2**16  # rows or columns


def write_arrays(
    path: Path,
    arrays: LpArrays,
    name: str,
    row_numbers: Numbers | None = None,
    column_numbers: Numbers | None = None,
) -> None:
    """The row at position k is named r<row_numbers[k]>, and a column likewise; by default r<k> and x<k>.

    Every column is first named in its turn, so a reader numbers the columns as the arrays do.
    """
    equal = arrays.row_lower == arrays.row_upper
    finite = np.isfinite(np.concatenate((arrays.row_upper, arrays.lower, arrays.upper))).all()
    if not (finite and (equal | np.isneginf(arrays.row_lower)).all()):
        raise ValueError("only equations, rows of the form <= and columns with two bounds can be written")
    height, width = arrays.matrix.shape
    rows, columns = _names(" r", row_numbers, height), _names(" x", column_numbers, width)
    texts = _lp_texts if dialect_of(path) == "lp" else _mps_texts
    with whole_file(path) as file:
        for text in texts(arrays, name[:NAME_LENGTH], rows, columns):
            file.write(chunk_of(text.encode(), is_gzipped(path)).stored)


def number_text(value: float) -> str:
    """The shortest decimal that reads back as this double, with no exponent."""
    return np.format_float_positional(value + 0.0, trim="-")  # adding 0.0 turns -0 into 0


def _lp_texts(lp: LpArrays, name: str, rows: Words, columns: Words) -> Iterator[str]:
    yield f"\\ {name}\nMinimize\n obj:"
    for part in _parts(len(columns)):
        yield _lines(_line_breaks(np.arange(part.start, part.stop)), _signed(lp.cost[part]), columns[part])
    yield "\nSubject To\n"
    for part in _parts(len(rows)):
        block = lp.matrix[part]
        lengths = np.diff(block.indptr)
        places = np.arange(block.nnz) - np.repeat(block.indptr[:-1], lengths)
        heads = rows[part] + _either(lengths == 0, f": 0{columns[0]}", ":")
        senses = _either(lp.row_lower[part] == lp.row_upper[part], " =", " <=")
        terms = (_line_breaks(places), _signed(block.data), columns[block.indices])
        yield _groups(heads, terms, senses + _numbers(lp.row_upper[part], " {}\n"), block.indptr)
    yield "Bounds\n"
    for part in _parts(len(columns)):
        fixed = lp.lower[part] == lp.upper[part]
        lower, sense = np.where(fixed, "", _numbers(lp.lower[part], " {} <=")), _either(fixed, " =", " <=")
        yield _lines(lower, columns[part], sense, _numbers(lp.upper[part], " {}\n"))
    yield "End\n"


def _mps_texts(lp: LpArrays, name: str, rows: Words, columns: Words) -> Iterator[str]:
    yield f"NAME {name} FREE\nROWS\n N obj\n"
    for part in _parts(len(rows)):
        yield _lines(_either(lp.row_lower[part] == lp.row_upper[part], " E", " L"), rows[part], "\n")
    # Some readers ignore FREE until they meet a line that cannot be fixed format. This one has no
    # number where fixed format has one, unless a word runs through a gap between that format's fields.
    yield f"COLUMNS\n   {columns[0]:<10} obj  {number_text(lp.cost[0])}\n"
    by_column = lp.matrix.tocsc()
    for part in _parts(len(columns)):
        block = by_column[:, part]
        lengths = np.diff(block.indptr)
        listed = (lp.cost[part] != 0) | (lengths == 0)
        listed[0] &= part.start > 0
        heads = np.where(listed, columns[part] + _numbers(lp.cost[part], " obj {}\n"), "")
        terms = (np.repeat(columns[part], lengths), rows[block.indices], _numbers(block.data, " {}\n"))
        yield _groups(heads, terms, "", block.indptr)
    yield "RHS\n"
    for part in _parts(len(rows)):
        listed = lp.row_upper[part] != 0
        yield _lines(" RHS", rows[part][listed], _numbers(lp.row_upper[part][listed], " {}\n"))
    yield "BOUNDS\n"
    for part in _parts(len(columns)):
        fixed = lp.lower[part] == lp.upper[part]
        raised = ~fixed & (lp.lower[part] != 0)
        yield _lines(" LO B", columns[part][raised], _numbers(lp.lower[part][raised], " {}\n"))
        yield _lines(_either(fixed, " FX B", " UP B"), columns[part], _numbers(lp.upper[part], " {}\n"))
    yield "ENDATA\n"


def _parts(count: int) -> Iterator[slice]:
    return (slice(start, min(start + LINES_AT_ONCE, count)) for start in range(0, count, LINES_AT_ONCE))


def _names(prefix: str, numbers: Numbers | None, count: int) -> Words:
    return np.array([f"{prefix}{k}" for k in (range(count) if numbers is None else numbers.tolist())], object)


def _numbers(values: Floats, template: str) -> Words:
    distinct = np.unique(values)
    words = np.array([template.format(number_text(value)) for value in distinct], object)
    return words[np.searchsorted(distinct, values)]


def _signed(values: Floats) -> Words:
    return np.where(values < 0, _numbers(values, " {}"), _numbers(values, " +{}"))


def _either(choice: NDArray[np.bool_], yes: str, no: str) -> Words:
    return np.array([no, yes], object)[choice.astype(np.intp)]


def _line_breaks(places: Numbers) -> Words:
    return _either((places % TERMS_ON_A_LINE == 0) & (places > 0), "\n", "")


def _lines(*fields: Words | str) -> str:
    """The fields side by side."""
    table = np.column_stack(np.broadcast_arrays(*(np.asarray(field, object) for field in fields)))
    return "".join(table.ravel().tolist())


def _groups(heads: Words, fields: tuple[Words, ...], tails: Words | str, starts: NDArray[np.integer]) -> str:
    """For each group k: its head, the fields from `starts[k]` to `starts[k + 1]` side by side, its tail."""
    edges = len(fields) * starts + 2 * np.arange(len(starts))
    words, inside = np.empty(edges[-1], object), np.ones(edges[-1], np.bool_)
    inside[edges[:-1]] = inside[edges[1:] - 1] = False
    words[edges[:-1]], words[edges[1:] - 1], words[inside] = heads, tails, np.column_stack(fields).ravel()
    return "".join(words.tolist())
