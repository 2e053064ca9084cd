"""This module lays out an LP or free MPS file as a sequence of pieces that can be printed in parallel.

Both dialects minimise, and use only what every solver reads alike.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from sparktope.errors import InputError, Place
from sparktope.staircase.kernels import printing
from sparktope.staircase.kernels.text import SLACK
from sparktope.staircase.matrix import Matrix
from sparktope.staircase.objective import Objective
from sparktope.staircase.rows import (
    Bits,
    Block,
    Columns,
    Pattern,
    Rows,
    batches,
    lines_in,
    split_lines,
    terms_in,
)
from sparktope.version import __version__

# These fix where gzip members end, so the bytes written never depend on the number of threads.
TERMS_IN_A_PIECE = 2**18
LINES_IN_A_PIECE = 2**17
# No kernel prints more than this for one term, or for one row or column besides its terms.
MOST_BYTES = 40

Text = bytes | memoryview

Dialect = Literal["lp", "mps"]
NAME_LENGTH = 100  # the longest that every solver takes
# MIPLIB's checker and its relatives ignore FREE. They read fixed format until they meet a line that
# cannot be in it, such as this one, whose name lies across the gap between two fixed fields.
OBJECTIVE_ROW = " N          obj"


@dataclass(frozen=True, eq=False)
class NamedObjective:
    """This is all that one LP has apart from its rows."""

    name: str
    objective: Objective
    generator: str = __version__  # the release whose spelling to use


@dataclass(frozen=True)
class Piece:
    """A piece of a file's text is printed once for all the models that have the same `variant`."""

    render: Callable[[NamedObjective], Text]
    variant: Callable[[NamedObjective], Hashable] = lambda _: None


def constant(text: str) -> Piece:
    return Piece(lambda _: text.encode())


def printed(entries: int, print_at: Callable[[int], int]) -> memoryview:
    """Return the text that a kernel prints, given the number of its terms and lines."""
    buffer = np.empty(entries * MOST_BYTES + SLACK, np.uint8)
    return buffer.data[: print_at(buffer.ctypes.data) - buffer.ctypes.data]


def printed_blocks(
    batch: list[Block[Pattern]], print_block: Callable[[int, Block[Pattern]], int]
) -> memoryview:
    def print_at(at: int) -> int:
        for block in batch:
            at = print_block(at, block)
        return at

    return printed(sum(terms_in(block) + lines_in(block) for block in batch), print_at)


def row_pieces(
    matrix: Matrix, print_block: Callable[[int, Block[Rows]], int], terms: int = TERMS_IN_A_PIECE
) -> Iterator[Piece]:
    def render(batch: list[Block[Rows]], _: NamedObjective) -> Text:
        return printed_blocks(batch, print_block)

    parts = (part for block in matrix.row_blocks() for part in split_lines(block, terms))
    return (Piece(partial(render, batch)) for batch in batches(parts, terms))


def spans(count: int) -> Iterator[range]:
    return (range(first, min(first + LINES_IN_A_PIECE, count)) for first in range(0, count, LINES_IN_A_PIECE))


def cost_variant(columns: range, model: NamedObjective) -> Hashable:
    objective = model.objective
    costs = objective.weighted in columns or objective.cost[columns.start : columns.stop].any()
    return model if costs else None


def bound_pieces(matrix: Matrix, print_bounds: Callable[[int, Bits, int, int], int]) -> Iterator[Piece]:
    def render(columns: range, model: NamedObjective) -> Text:
        return printed(
            len(columns), lambda at: print_bounds(at, model.objective.fixed, columns.start, columns.stop)
        )

    def variant(columns: range, model: NamedObjective) -> Hashable:
        return model.objective.fixed[columns.start : columns.stop].tobytes()

    return (Piece(partial(render, span), partial(variant, span)) for span in spans(matrix.columns))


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
    """Return a little more than the file will take."""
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


def _lp_heading(model: NamedObjective) -> Text:
    return f"\\ {model.name[:NAME_LENGTH]}\nMinimize\n obj:".encode()


def _mps_heading(model: NamedObjective) -> Text:
    """Clp needs FREE, and no OBJSENSE is portable. Recipes of release 0.1.0 list its own spelling."""
    objective_row = " N obj" if model.generator == "0.1.0" else OBJECTIVE_ROW
    return f"NAME {model.name[:NAME_LENGTH]} FREE\nROWS\n{objective_row}\n".encode()


def _lp_objective(columns: range, model: NamedObjective) -> Text:
    objective = model.objective
    arguments = (objective.cost, columns.start, columns.stop, objective.weighted, objective.weight_text())
    return printed(len(columns), lambda at: printing.lp_objective(at, *arguments))


def _mps_columns(batch: list[Block[Columns]], model: NamedObjective) -> Text:
    arguments = (model.objective.cost, model.objective.weighted, model.objective.weight_text())
    return printed_blocks(batch, lambda at, block: printing.mps_columns(at, block, *arguments))
