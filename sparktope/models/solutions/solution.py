"""Reading a solution file, whichever solver wrote it, into values by column number."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from isal import igzip

from sparktope.errors import InputError, Place
from sparktope.files import decode_text, human_bytes, read_unpacked, whole_file
from sparktope.models.model import Floats, Numbers
from sparktope.models.result import Result
from sparktope.models.solutions.certificates import with_certificates
from sparktope.models.solutions.digits import printed_slack, value_slack
from sparktope.models.solutions.entries import number_of, printed_sample, read_entries
from sparktope.models.solutions.entries import vector_by_name as vector_by_name
from sparktope.models.solutions.formats import find_layout
from sparktope.models.solutions.layout import FORMATS_HINT, MAX_LINE, Columns, Layout
from sparktope.models.status import INFINITE, UNFINISHED

# Some solvers also list every row, and an LP may have many rows for each column.
BASE_BYTES, BYTES_PER_COLUMN = 64 * 2**20, 4000

# The judge says this where `lists_values` is False and the values are not the answer.
NO_VALUES = "the solution file lists no values, or only some: have the solver write every column, zeros too"


def read_solution(
    path: Path,
    columns: int,
    order: Numbers | None = None,
    names: Sequence[str] | None = None,
    rows: Sequence[str] | None = None,
) -> Result:
    """Read a solution, gzipped or not, of a model with so many columns.

    `order[k]` is the column that the model file names k-th. It matters only to a file without names.
    `names` are the columns' names, unless they are x0, x1, and so on.
    Duals and a ray are read only if `rows` gives the names of the model file's rows, and come in that order.
    Ignore the duals of a MIP: CBC's file has those of its last LP, and does not say so.
    """
    content = _content(path, BASE_BYTES + BYTES_PER_COLUMN * columns)
    return parse_solution(decode_text(content, str(path)), str(path), columns, order, names, rows)


def parse_solution(
    text: str,
    name: str,
    columns: int,
    order: Numbers | None = None,
    names: Sequence[str] | None = None,
    rows: Sequence[str] | None = None,
) -> Result:
    text = text.replace("\t", " ").replace("\N{MINUS SIGN}", "-")
    layout, known = None, Columns(columns, names)
    try:
        layout = find_layout(text, known)
        result = _with_bound(_result(layout, known, order), layout)
        if rows is None:
            return result
        return with_certificates(result, layout, rows, list(map(known.name, range(columns))))
    except InputError as error:
        has_line = error.place and layout and layout.text is text
        place = replace(error.place, file=name) if error.place and has_line else Place(name)
        raise InputError(error.message, place, error.hint) from error.__cause__


def _result(layout: Layout, columns: Columns, order: Numbers | None) -> Result:
    _refuse_long_lines(layout)
    status, message = layout.status, layout.stated.message if layout.stated else ""
    try:
        values, count = read_entries(layout, columns, order)
    except InputError:
        if status == "optimal":
            raise
        count = 0  # a solver that did not finish owes no point, and may print NaN
    if not count and status != "optimal":
        return Result(status, message=message)
    if not count and layout.objective is None and layout.fewest:
        raise InputError("this file holds no solution", hint=FORMATS_HINT)

    objective = number_of(layout.objective or "")
    if objective is not None and not math.isfinite(objective):
        objective = None
    slack, slacks, rounded = value_slack(values, printed_sample(layout), layout.digits)
    if not rounded and (objective or 0.0).is_integer() and ((values == 0) | (values == 1)).all():
        slack, slacks = 0.0, None  # only bits, as in a reference; 1000 may well stand for 1000.004
    elif count < columns.count:
        slack = max(slack, layout.omitted)
        slacks = None if slacks is None else np.maximum(slacks, layout.omitted)
    return Result(
        status,
        values,
        message,
        objective,
        objective_slack=0.0 if objective is None else printed_slack(layout.objective or ""),
        value_slack=slack,
        value_slacks=slacks,
        rounded=rounded,
        states_status=layout.stated is not None,
        lists_values=count >= layout.fewest,
    )


def _with_bound(result: Result, layout: Layout) -> Result:
    """Add the bound, if the file has a finite one and a status with which it means something."""
    bound = number_of(layout.bound or "")
    if bound is None or not abs(bound) < INFINITE or result.status not in ("optimal", *UNFINISHED):
        return result
    slack = (
        5 * max(1, abs(bound)) * 10.0**-layout.digits if layout.digits else printed_slack(layout.bound or "")
    )
    return replace(result, bound=bound, bound_slack=slack)


def write_vector(path: Path, values: Floats) -> None:
    """Write any point as a gzipped MIPLIB .sol file, less the objective line, losing no digit."""
    listed = np.flatnonzero(values)
    with whole_file(path) as file, igzip.IGzipFile("", "wb", fileobj=file, mtime=0) as packed:
        for part in np.array_split(listed if len(listed) else np.arange(1), 1 + len(listed) // 2**18):
            packed.write("".join(map("x{} {!r}\n".format, part.tolist(), values[part].tolist())).encode())


def _content(path: Path, limit: int) -> bytes:
    if (content := read_unpacked(path, limit)) is None:
        message = f"this file holds more than {human_bytes(limit)}, too much for a solution of this LP"
        raise InputError(message, Place(str(path)), "check that it is the file you meant")
    return content


def _refuse_long_lines(layout: Layout) -> None:
    """Refuse very long lines, on which the patterns could take very long."""
    text = layout.text
    for start in range(layout.start, layout.end - MAX_LINE, MAX_LINE):
        if text.find("\n", start, start + MAX_LINE) < 0:
            place = Place("", text.count("\n", 0, start) + 1)
            raise InputError(f"this line is longer than {MAX_LINE} characters", place, FORMATS_HINT)
