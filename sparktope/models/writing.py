"""Writing a model as an LP or free MPS file, in its own order and under its own names.

Readers differ on defaults, so every bound is written. They differ on a sense and a constant too, and no
spelling suits all: those are written as Gurobi writes them, and `Model.minimising` does without them.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise
from pathlib import Path

from sparktope.files import whole_file
from sparktope.models.evidence import exact
from sparktope.models.model import Model
from sparktope.models.names import NAME_LENGTH, respellings, with_legal_names

TERMS_ON_A_LINE = 8
LINES_AT_ONCE = 2**16


def write_model(path: Path, model: Model, name: str) -> None:
    """In the format that the path ends in: .lp or .mps, gzipped or not; or .npz."""
    ending = path.name.lower()
    if ending.endswith(".npz"):
        model.save(path)
        return
    lines = (lp_lines if ending.removesuffix(".gz").endswith(".lp") else mps_lines)(model, name)
    with whole_file(path) as file:
        while text := "".join(islice(lines, LINES_AT_ONCE)).encode():
            file.write(_zipped(text) if ending.endswith(".gz") else text)


def _zipped(text: bytes) -> bytes:
    from isal import igzip

    return bytes(igzip.compress(text, 1, mtime=0))


@lru_cache(maxsize=4096)
def number_text(value: float) -> str:
    """The shortest decimal that reads back as this double."""
    return repr(float(value) + 0.0).removesuffix(".0")  # adding 0.0 turns -0 into 0


def lp_lines(model: Model, name: str) -> Iterator[str]:
    """Every column is in the objective, so a reader numbers them as we do. A range becomes two rows.

    A name that only MPS can hold is respelt, with a comment.
    """
    legal = with_legal_names(model, "lp")
    rows, columns = legal.names_of_rows(), legal.names_of_columns()
    taken = set(rows)
    yield f"\\ {name[:NAME_LENGTH]}\n"
    yield from (f"\\ {new} stands for {old}\n" for old, new in respellings(model, legal))
    yield "Maximize\n" if model.maximise else "Minimize\n"
    yield f" {_unused('obj', taken)}:"
    yield from _terms(model.cost.tolist(), columns)
    yield f" {_signed(model.constant)}\nSubject To\n" if model.constant else "\nSubject To\n"
    indices, values, written = model.matrix.indices, model.matrix.data, False
    for row, (start, stop), (lower, upper) in zip(
        rows, pairwise(model.matrix.indptr.tolist()), _sides(model), strict=True
    ):
        names = [columns[j] for j in indices[start:stop].tolist()]
        terms = "".join(_terms(values[start:stop].tolist(), names)) or f" 0 {columns[0]}"
        sides = [("=", upper)] if lower == upper else [(">=", lower), ("<=", upper)]
        for count, (sense, side) in enumerate(each for each in sides if math.isfinite(each[1])):
            written = True
            yield f" {_unused(f'{row}_upper', taken) if count else row}:{terms} {sense} {number_text(side)}\n"
    if not written:
        yield f" none: 0 {columns[0]} >= 0\n"  # several readers need a row
    yield "Bounds\n"
    for column, lower, upper in zip(columns, model.lower.tolist(), model.upper.tolist(), strict=True):
        if lower == upper:
            yield f" {column} = {number_text(upper)}\n"
        elif upper < math.inf:
            yield f" {number_text(lower)} <= {column} <= {number_text(upper)}\n"
        else:
            yield f" {number_text(lower)} <= {column}\n" if lower > -math.inf else f" {column} free\n"
    if model.has_integers:
        yield "General\n"
        yield from (f" {column}\n" for column, whole in zip(columns, model.integer, strict=True) if whole)
    yield "End\n"


def _terms(coefficients: Iterable[float], names: Iterable[str]) -> Iterator[str]:
    for place, (coefficient, name) in enumerate(zip(coefficients, names, strict=True)):
        line_break = "\n" if place and not place % TERMS_ON_A_LINE else ""
        yield f"{line_break} {_signed(coefficient)} {name}"


def _signed(value: float) -> str:
    return number_text(value) if value < 0 else f"+{number_text(value)}"


def mps_lines(model: Model, name: str) -> Iterator[str]:
    rows, columns, sides = model.names_of_rows(), model.names_of_columns(), _sides(model)
    taken = {*(model.row_names or ()), *(model.column_names or ())}
    objective, rhs, ranges, bounds = (_unused(each, taken) for each in ("obj", "RHS", "RNG", "BND"))
    yield f"NAME {name[:NAME_LENGTH]} FREE\n" + "OBJSENSE\n    MAX\n" * model.maximise
    # MIPLIB's checker and its relatives ignore FREE. They read fixed format until they meet a line that
    # cannot be in it, such as this one, whose name lies across the gap between two fixed fields.
    yield f"ROWS\n N          {objective}\n"
    for row, (lower, upper) in zip(rows, sides, strict=True):
        kind = "E" if lower == upper else "L" if upper < math.inf else "G" if lower > -math.inf else "N"
        yield f" {kind} {row}\n"
    if not rows:
        yield " G none\n"  # several readers need a row
    yield "COLUMNS\n"
    yield from _mps_columns(model, objective, rows, columns)
    yield "RHS\n"
    if model.constant:
        yield f" {rhs} {objective} {number_text(-model.constant)}\n"
    for row, (lower, upper) in zip(rows, sides, strict=True):
        if (side := upper if upper < math.inf else lower) and math.isfinite(side):
            yield f" {rhs} {row} {number_text(side)}\n"
    if ranged := [i for i, (lower, upper) in enumerate(sides) if -math.inf < lower < upper < math.inf]:
        yield "RANGES\n"
        for i in ranged:
            yield f" {ranges} {rows[i]} {number_text(float(exact(sides[i][1]) - exact(sides[i][0])))}\n"
    yield "BOUNDS\n"
    for column, lower, upper in zip(columns, model.lower.tolist(), model.upper.tolist(), strict=True):
        yield _mps_bounds(f"{bounds} {column}", lower, upper)
    yield "ENDATA\n"


def _mps_columns(model: Model, objective: str, rows: Sequence[str], columns: Sequence[str]) -> Iterator[str]:
    matrix, inside = model.matrix.tocsc(), False
    for column, cost, integer, (start, stop) in zip(
        columns, model.cost.tolist(), model.integer.tolist(), pairwise(matrix.indptr.tolist()), strict=True
    ):
        if integer != inside:
            inside = integer
            yield _marker(inside)
        if cost or start == stop:
            yield f" {column} {objective} {number_text(cost)}\n"
        for i, value in zip(
            matrix.indices[start:stop].tolist(), matrix.data[start:stop].tolist(), strict=True
        ):
            yield f" {column} {rows[i]} {number_text(value)}\n"
    if inside:
        yield _marker(False)


def _marker(opening: bool) -> str:
    return f" MARKER 'MARKER' '{'INTORG' if opening else 'INTEND'}'\n"


def _mps_bounds(of: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f" FX {of} {number_text(upper)}\n"
    if upper == math.inf and lower == -math.inf:
        return f" FR {of}\n"
    below = f" LO {of} {number_text(lower)}\n" if lower > -math.inf else f" MI {of}\n"
    return below + (f" UP {of} {number_text(upper)}\n" if upper < math.inf else f" PL {of}\n")


def _sides(model: Model) -> list[tuple[float, float]]:
    if (model.row_lower > model.row_upper).any():
        raise ValueError("a row whose lower side is above its upper one cannot be written")
    return list(zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True))


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name
