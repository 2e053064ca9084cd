"""From a path to a model: unpacking, telling the format, and reading."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path
from typing import Literal

import numpy as np

from sparktope.errors import InputError, Place
from sparktope.files import read_unpacked
from sparktope.models.model import Model
from sparktope.models.names import CONSTANT
from sparktope.models.reading.draft import DIFFERENCES, lines_of
from sparktope.models.reading.lp_format import parse_lp
from sparktope.models.reading.mps_format import parse_mps
from sparktope.models.writing import CONSTANT_NOTE, SPLIT_NOTE

MAX_BYTES = 200 * 2**20  # unpacked. A file of nothing but short names takes 33 times its size, under 8 GB
_PACKERS = {b"BZh": "bzip2", b"\xfd7zXZ": "xz", b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd"}
_FIRST_WORD = re.compile(r"[ \t]*([^\s*\\]\w*)")

Format = Literal["mps", "lp"]


@dataclass(frozen=True)
class ModelFile:
    model: Model  # under the file's names, which need not be legal in another file, nor unique
    format: Format
    content: bytes  # unpacked
    doubts: tuple[str, ...]  # how we took what readers differ on, a sentence for each


def read_model_file(path: str | Path) -> Model:
    """Read MPS, fixed or free, or CPLEX's LP format, gzipped or not. Refuse what a `Model` cannot hold."""
    return open_model_file(Path(path)).model


def open_model_file(path: Path) -> ModelFile:
    content = _unpacked(path)
    format = _format(content, path)
    draft = (parse_mps if format == "mps" else parse_lp)(content, str(path))
    model = _as_before_writing(draft.model(), lines_of(content, str(path)))
    return ModelFile(model, format, content, tuple(DIFFERENCES[each] for each in draft.differences))


def _as_before_writing(model: Model, lines: Iterable[str]) -> Model:
    """Undo what the opening comments say that our writer did, unless the file was edited since."""
    notes = "\n".join(takewhile(lambda line: line[:1] in "*\\", map(str.strip, lines)))
    halves = set(re.findall(rf"(?m)^. (\S+) {SPLIT_NOTE} (\S+)", notes))
    if not halves and CONSTANT_NOTE not in notes:
        return model
    names, matrix, row_upper = model.names_of_rows(), model.matrix, model.row_upper.copy()
    rows, columns, constant = np.ones(model.rows, np.bool_), model.columns, model.constant
    for i in range(1, model.rows):
        if (names[i], names[i - 1]) in halves and _terms_of(model, i) == _terms_of(model, i - 1):
            (lower, no_lower), (no_upper, upper) = model.row_lower[i - 1 : i + 1], row_upper[i - 1 : i + 1]
            if no_lower == -np.inf and no_upper == np.inf and lower <= upper:
                row_upper[i - 1], rows[i] = upper, False
    last = (model.names_of_columns()[-1], model.lower[-1], model.upper[-1])
    is_unused = columns > 1 and columns - 1 not in matrix.indices
    if CONSTANT_NOTE in notes and last == (CONSTANT, 1, 1) and is_unused:
        columns, constant = columns - 1, constant + float(model.cost[-1])
    joined = replace(model, row_upper=row_upper, constant=constant)
    return joined.select(np.flatnonzero(rows), np.arange(columns))


def _terms_of(model: Model, row: int) -> tuple[list[int], list[float]]:
    part = slice(*model.matrix.indptr[row : row + 2])
    return model.matrix.indices[part].tolist(), model.matrix.data[part].tolist()


def _unpacked(path: Path) -> bytes:
    content, place = read_unpacked(path, MAX_BYTES), Place(str(path))
    if content is None:
        raise InputError(f"this file holds more than {MAX_BYTES // 2**20} MiB", place, "give a smaller model")
    for mark, packer in _PACKERS.items():
        if content.startswith(mark):
            raise InputError(f"this file is packed with {packer}", place, "unpack it, or pack it with gzip")
    return content


def _format(content: bytes, path: Path) -> Format:
    """Go by the first word outside a comment. Failing that, the name says which parser is to complain."""
    if not (first := next(filter(None, map(_FIRST_WORD.match, lines_of(content, str(path)))), None)):
        raise InputError("this file is empty", Place(str(path)), "write the model again")
    word, ending = first[1].upper(), Path(path.name.lower().removesuffix(".gz")).suffix
    if word in ("NAME", "ROWS", "OBJSENSE", "OBJNAME"):
        return "mps"
    if word.startswith(("MIN", "MAX", "/")) or ending == ".lp":
        return "lp"
    if ending == ".mps":
        return "mps"
    hint = "an MPS file begins with NAME or ROWS, and an LP file with Minimize or Maximize"
    raise InputError("this is neither an MPS file nor an LP file", Place(str(path)), hint)
