"""The LP and free MPS dialects that every solver reads alike. Both minimise."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Literal

from sparktope.errors import InputError, Place
from sparktope.staircase.kernels import printing
from sparktope.staircase.matrix import Matrix
from sparktope.staircase.rows import Block, Columns, batches, lines_in
from sparktope.staircase.writing.pieces import (
    TERMS_IN_A_PIECE,
    Model,
    Piece,
    Text,
    bound_pieces,
    constant,
    cost_variant,
    printed,
    printed_blocks,
    row_pieces,
    spans,
)

Dialect = Literal["lp", "mps"]
NAME_LENGTH = 100  # the longest that every solver takes
# MIPLIB's checker and its relatives ignore FREE. They read fixed format until they meet a line that
# cannot be in it, such as this one, whose name lies across the gap between two fixed fields.
OBJECTIVE_ROW = " N          obj"


def dialect_of(path: Path) -> Dialect:
    name = path.name.lower().removesuffix(".gz")
    if name.endswith((".lp", ".mps")):
        return "lp" if name.endswith(".lp") else "mps"
    raise InputError(
        "this name gives no LP format", Place(str(path)), "end it in .lp, .mps, .lp.gz or .mps.gz"
    )


def model_pieces(matrix: Matrix, dialect: Dialect) -> Iterator[Piece]:
    return _lp_pieces(matrix) if dialect == "lp" else _mps_pieces(matrix)


def estimated_bytes(matrix: Matrix, dialect: Dialect, gzipped: bool) -> int:
    """A little more than the file will take."""
    column, row = len(str(matrix.columns)), len(str(matrix.rows))
    if dialect == "lp":
        plain = matrix.nonzeros * (3 + column) + matrix.rows * 7 + matrix.columns * (19 + 2 * column)
    else:
        entries = matrix.nonzeros * (2 * row + column + 13) // 2
        plain = entries + matrix.rows * (12 + 2 * row) + matrix.columns * (16 + 2 * column)
    return 1000 + (plain // 3 if gzipped else plain)


def _lp_pieces(matrix: Matrix) -> Iterator[Piece]:
    yield Piece(_lp_heading, lambda model: model)
    for columns in spans(matrix.columns):
        yield Piece(partial(_lp_objective, columns), partial(cost_variant, columns))
    yield constant("Subject To\n")
    yield from row_pieces(matrix, printing.lp_rows)
    yield constant("Bounds\n")
    yield from bound_pieces(matrix, printing.lp_bounds)
    yield constant("End\n")


def _mps_pieces(matrix: Matrix) -> Iterator[Piece]:
    yield Piece(_mps_heading, lambda model: model)
    yield from row_pieces(matrix, printing.mps_senses, 2 * TERMS_IN_A_PIECE)
    yield constant("COLUMNS\n")
    for batch in batches(matrix.column_blocks(TERMS_IN_A_PIECE), TERMS_IN_A_PIECE):
        columns = range(batch[0].first, batch[-1].first + lines_in(batch[-1]))
        yield Piece(partial(_mps_columns, batch), partial(cost_variant, columns))
    yield constant("RHS\n")
    yield from row_pieces(matrix, printing.mps_sides, 2 * TERMS_IN_A_PIECE)
    yield constant("BOUNDS\n")
    yield from bound_pieces(matrix, printing.mps_bounds)
    yield constant("ENDATA\n")


def _lp_heading(model: Model) -> Text:
    return f"\\ {model.name[:NAME_LENGTH]}\nMinimize\n obj:".encode()


def _mps_heading(model: Model) -> Text:
    """Clp needs FREE, and no OBJSENSE is portable. Recipes of release 0.1.0 list its own spelling."""
    objective_row = " N obj" if model.generator == "0.1.0" else OBJECTIVE_ROW
    return f"NAME {model.name[:NAME_LENGTH]} FREE\nROWS\n{objective_row}\n".encode()


def _lp_objective(columns: range, model: Model) -> Text:
    objective = model.objective
    arguments = (objective.cost, columns.start, columns.stop, objective.weighted, objective.weight_text())
    return printed(len(columns), lambda at: printing.lp_objective(at, *arguments))


def _mps_columns(batch: list[Block[Columns]], model: Model) -> Text:
    arguments = (model.objective.cost, model.objective.weighted, model.objective.weight_text())
    return printed_blocks(batch, lambda at, block: printing.mps_columns(at, block, *arguments))
