"""Writing a model as an LP or free MPS file that readers take, number for number, for that model.

Readers differ on defaults, so every bound is written. A row with two sides is split in two unless the format
can hold it exactly, and an LP file's constant is the cost of a fixed column. Comments record both, so that
our own reader can undo them. No spelling of a sense or a constant in MPS suits all readers: those are written
as Gurobi writes them, and `Model.minimising` does without them.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from sparktope.errors import InputError
from sparktope.files import whole_file
from sparktope.models.evidence import exact
from sparktope.models.model import Floats, Model, Numbers
from sparktope.models.names import CONSTANT, NAME_LENGTH, respellings, with_legal_names
from sparktope.models.status import INFINITE

TERMS_ON_A_LINE = 8
LINES_AT_ONCE = 2**16
SPLIT_NOTE = "is the upper side of"  # in a comment, between the names of two rows
CONSTANT_NOTE = f"{CONSTANT} is fixed at 1, and its cost is the objective's constant"
_PLACEHOLDER = "none"  # an empty row, for a model that has no other: several readers need one


@dataclass(frozen=True, eq=False)
class WrittenRows:
    """The rows that a reader of our file has, in its order. Readers drop a row that has no side."""

    names: Sequence[str]
    origins: Numbers  # the model's row that each comes from, or -1 for the placeholder
    model_rows: int

    def by_model_row(self, multipliers: Floats) -> Floats:
        """Turn duals or a ray of the file's rows into the model's, adding up the halves of a split row."""
        return np.bincount(self.origins + 1, multipliers, self.model_rows + 1)[1:].astype(np.float64)


def written_rows(model: Model, format: str) -> WrittenRows:
    """List the rows that a reader gets in this format: "lp" or "mps", with ".gz" or not, or arrays."""
    if not format.startswith(("lp", "mps")):
        return WrittenRows(model.names_of_rows(), np.arange(model.rows), model.rows)
    is_lp = format.startswith("lp")
    split, origins = _with_rows_split(with_legal_names(model, "lp") if is_lp else model, is_lp)
    names, kept = (
        split.names_of_rows(),
        np.flatnonzero((split.row_lower > -np.inf) | (split.row_upper < np.inf)),
    )
    if not (len(kept) if is_lp else model.rows):
        return WrittenRows([_PLACEHOLDER], np.array([-1]), model.rows)
    return WrittenRows([names[i] for i in kept.tolist()], origins[kept], model.rows)


def write_model(path: Path, model: Model, name: str) -> None:
    """Write the model in the format that the path ends in: .lp or .mps, gzipped or not; or .npz."""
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
    """Return the shortest decimal that reads back as this double."""
    return repr(float(value) + 0.0).removesuffix(".0")  # adding 0.0 turns -0 into 0


def lp_lines(model: Model, name: str) -> Iterator[str]:
    """Yield an LP file. Every column is in the objective, so that a reader numbers them as we do.

    A name that only MPS can hold is respelt, with a comment.
    """
    if error := why_unwritable(model):
        raise error
    legal = with_legal_names(model, "lp")
    yield f"\\ {name[:NAME_LENGTH]}\n"
    yield from (f"\\ {new} stands for {old}\n" for old, new in respellings(model, legal))
    model, origins = _with_rows_split(legal, every_range=True)
    rows, columns = model.names_of_rows(), model.names_of_columns()
    yield from _split_notes("\\", rows, origins)
    if model.constant:
        yield f"\\ {CONSTANT_NOTE}\n"
    yield "Maximize\n" if model.maximise else "Minimize\n"
    yield f" {_unused('obj', set(model.row_names or ()))}:"
    yield from _terms(model.cost.tolist(), columns)
    yield f" {_signed(model.constant)} {CONSTANT}\nSubject To\n" if model.constant else "\nSubject To\n"
    indices, values, written = model.matrix.indices, model.matrix.data, False
    for row, (start, stop), (lower, upper) in zip(
        rows, pairwise(model.matrix.indptr.tolist()), _sides(model), strict=True
    ):
        sense, side = ("=", upper) if lower == upper else ("<=", upper) if upper < math.inf else (">=", lower)
        if math.isfinite(side):
            names, written = [columns[j] for j in indices[start:stop].tolist()], True
            terms = "".join(_terms(values[start:stop].tolist(), names)) or f" 0 {columns[0]}"
            yield f" {row}:{terms} {sense} {number_text(side)}\n"
    if not written:
        yield f" {_PLACEHOLDER}: 0 {columns[0]} >= 0\n"
    yield "Bounds\n"
    for column, lower, upper in zip(columns, model.lower.tolist(), model.upper.tolist(), strict=True):
        if lower == upper:
            yield f" {column} = {number_text(upper)}\n"
        elif upper < math.inf:
            yield f" {number_text(lower)} <= {column} <= {number_text(upper)}\n"
        else:
            yield f" {number_text(lower)} <= {column}\n" if lower > -math.inf else f" {column} free\n"
    if model.constant:
        yield f" {CONSTANT} = 1\n"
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
    """Yield a free MPS file. The model's names must be legal in it."""
    if error := why_unwritable(model):
        raise error
    model, origins = _with_rows_split(model, every_range=False)
    rows, columns, sides = model.names_of_rows(), model.names_of_columns(), _sides(model)
    taken = {*(model.row_names or ()), *(model.column_names or ())}
    objective, rhs, ranges, bounds = (_unused(each, taken) for each in ("obj", "RHS", "RNG", "BND"))
    yield from _split_notes("*", rows, origins)
    yield f"NAME {name[:NAME_LENGTH]} FREE\n" + "OBJSENSE\n    MAX\n" * model.maximise
    # MIPLIB's checker and its relatives ignore FREE. They read fixed format until they meet a line that
    # cannot be in it, such as this one, whose name lies across the gap between two fixed fields.
    yield f"ROWS\n N          {objective}\n"
    for row, (lower, upper) in zip(rows, sides, strict=True):
        kind = "E" if lower == upper else "L" if upper < math.inf else "G" if lower > -math.inf else "N"
        yield f" {kind} {row}\n"
    if not rows:
        yield f" G {_PLACEHOLDER}\n"
    yield "COLUMNS\n"
    yield from _mps_columns(model, objective, rows, columns)
    yield "RHS\n"
    if model.constant:
        yield f" {rhs} {objective} {number_text(-model.constant)}\n"
    for row, (lower, upper) in zip(rows, sides, strict=True):
        if (side := upper if upper < math.inf else lower) and math.isfinite(side):
            yield f" {rhs} {row} {number_text(side)}\n"
    if ranged := _ranged_rows(model).tolist():
        yield "RANGES\n"
        yield from (f" {ranges} {rows[i]} {number_text(_exact_width(*sides[i]))}\n" for i in ranged)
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
    return list(zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True))


def why_unwritable(model: Model) -> InputError | None:
    """Give the reason if no file would be read back as this model."""
    if (model.row_lower > model.row_upper).any():
        return InputError("a row whose lower side is above its upper one cannot be written")
    limits = np.concatenate([model.row_lower, model.row_upper, model.lower, model.upper])
    for numbers in (limits[~np.isinf(limits)], model.cost, model.matrix.data, np.array([model.constant])):
        for number in (numbers.min(initial=0), numbers.max(initial=0)):
            if not abs(number) < INFINITE:
                message = f"the number {number:g} cannot be written: solvers would take it for infinite"
                return InputError(message, hint=f"scale the model's numbers to below {INFINITE:g}")
    return None


def _ranged_rows(model: Model) -> Numbers:
    lower, upper = model.row_lower, model.row_upper
    return np.flatnonzero((lower > -np.inf) & (lower < upper) & (upper < np.inf))


@lru_cache(maxsize=4096)  # Writing a file asks several times about each range.
def _exact_width(lower: float, upper: float) -> float | None:
    """Return the width that gives back a range's lower side from its upper one, or None if there is none.

    Exact readers subtract in decimals, and the others in doubles. It would not help to start from the lower
    side, since CBC turns every range into its upper side and a width of its own.
    """
    width = float(decimal := exact(upper) - exact(lower))
    is_exact = exact(width) == decimal and upper - width == lower == upper - (upper - lower)
    return width if is_exact and width < INFINITE else None


def _with_rows_split(model: Model, every_range: bool) -> tuple[Model, Numbers]:
    """Give the upper side of a range a row of its own where need be, and say where each row comes from."""
    lower, upper, copies = model.row_lower, model.row_upper, np.ones(model.rows, np.intp)
    copies[[i for i in _ranged_rows(model) if every_range or not _exact_width(lower[i], upper[i])]] = 2
    origins = np.repeat(np.arange(model.rows), copies)
    if len(origins) == model.rows:
        return model, origins
    split = model.named().select(origins, np.arange(model.columns))
    names, seconds = list(split.names_of_rows()), _second_halves(origins)
    taken = set(names)
    for i in seconds.tolist():
        names[i] = _unused(f"{names[i][: NAME_LENGTH - 10]}_upper", taken)
    split.row_upper[seconds - 1], split.row_lower[seconds] = np.inf, -np.inf
    return replace(split, row_names=names, column_names=model.column_names), origins


def _second_halves(origins: Numbers) -> Numbers:
    return np.flatnonzero(origins[1:] == origins[:-1]) + 1


def _split_notes(comment: str, rows: Sequence[str], origins: Numbers) -> Iterator[str]:
    return (f"{comment} {rows[i]} {SPLIT_NOTE} {rows[i - 1]}\n" for i in _second_halves(origins).tolist())


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name
