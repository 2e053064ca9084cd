"""Having HiGHS read a plain file, and putting back what was left out of it."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from sparktope.errors import CompilerBugError, InputError, Place
from sparktope.models.model import Floats, Model
from sparktope.models.reading.plain import INFINITE, TINY, Plain

_OPTIONS = {"output_flag": False, "small_matrix_value": TINY, "large_matrix_value": INFINITE}


def read_plain(plain: Plain, format: str) -> Model:
    from scipy.sparse import csc_array, csr_array

    lp = _read(plain, format)
    shape = (len(plain.rows), len(plain.columns))
    order = np.argsort([int(name[1:]) for name in lp.col_names_])
    if (lp.num_row_, len(order)) != shape:
        raise CompilerBugError(f"HiGHS read {lp.num_row_} rows and {len(order)} columns, not {shape}")
    entries = lp.a_matrix_
    matrix = csr_array(csc_array((entries.value_, entries.index_, entries.start_), shape, float)[:, order])
    if plain.tiny:
        rows, columns, values = zip(*plain.tiny, strict=True)
        matrix = matrix + csr_array((values, (rows, columns)), shape)
    matrix.sort_indices()
    row_lower, row_upper = np.array(lp.row_lower_, float), np.array(lp.row_upper_, float)
    for row, sides in plain.sides.items():
        row_lower[row], row_upper[row] = sides
    cost, lower, upper = (np.array(each)[order] for each in (lp.col_cost_, lp.col_lower_, lp.col_upper_))
    integer = np.array([int(kind) for kind in lp.integrality_] or [0] * len(order), np.bool_)[order]
    _hold_binaries(plain, lower, upper)
    names = list(plain.columns)
    _require_room(plain, "bounds of the column", names, lower, upper)
    _require_room(plain, "sides of the row", plain.rows, row_lower, row_upper)
    vectors = (row_lower, row_upper, lower, upper, integer)
    return Model(cost, matrix, *vectors, plain.maximise, lp.offset_ + 0.0, plain.rows, names)


def _read(plain: Plain, format: str) -> Any:
    import highspy

    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    with TemporaryDirectory(prefix="sparktope-") as folder:
        (path := Path(folder, f"plain.{format}")).write_text("\n".join(plain.lines) + "\n")
        if highs.readModel(str(path)).name == "kError":
            hint = "write the model again with your solver, as MPS"
            raise InputError(f"HiGHS {highs.version()} cannot read this model", Place(plain.file), hint)
    return highs.getLp()


def _hold_binaries(plain: Plain, lower: Floats, upper: Floats) -> None:
    held = sorted(plain.binaries)
    if (lower[held] < 0).any() or ((upper[held] > 1) & (upper[held] < np.inf)).any():
        plain.doubts["binary"] = "A binary column with wider bounds was held within 0 and 1."
    lower[held], upper[held] = np.maximum(lower[held], 0), np.minimum(upper[held], 1)


def _require_room(plain: Plain, what: str, names: list[str], lower: Floats, upper: Floats) -> None:
    """Readers refuse such limits or mend them, each in its own way."""
    for at in np.flatnonzero(lower > upper)[:1]:
        message = f"the {what} '{names[at] or at + 1}' cross: {lower[at]:g} is above {upper[at]:g}"
        raise InputError(message, Place(plain.file), "as it stands the model is infeasible; give both limits")
