"""A file as a sequence of pieces that can be printed side by side."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from sparktope.staircase.kernels.text import SLACK
from sparktope.staircase.matrix import Matrix
from sparktope.staircase.objective import Objective
from sparktope.staircase.rows import Bits, Block, Pattern, Rows, batches, lines_in, split_lines, terms_in
from sparktope.version import __version__

# These fix where gzip members end, so the bytes written never depend on the number of threads.
TERMS_IN_A_PIECE = 2**18
LINES_IN_A_PIECE = 2**17
# No kernel prints more than this for one term, or for one row or column besides its terms.
MOST_BYTES = 40

Text = bytes | memoryview


@dataclass(frozen=True, eq=False)
class Model:
    """One LP, apart from its rows."""

    name: str
    objective: Objective
    generator: str = __version__  # the release whose spelling to use


@dataclass(frozen=True)
class Piece:
    """Some of a file's text. It is printed once for all the models that have the same `variant`."""

    render: Callable[[Model], Text]
    variant: Callable[[Model], Hashable] = lambda _: None


def constant(text: str) -> Piece:
    return Piece(lambda _: text.encode())


def printed(entries: int, print_at: Callable[[int], int]) -> memoryview:
    """The text that a kernel prints for that many terms and lines."""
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
    def render(batch: list[Block[Rows]], _: Model) -> Text:
        return printed_blocks(batch, print_block)

    parts = (part for block in matrix.row_blocks() for part in split_lines(block, terms))
    return (Piece(partial(render, batch)) for batch in batches(parts, terms))


def spans(count: int) -> Iterator[range]:
    return (range(first, min(first + LINES_IN_A_PIECE, count)) for first in range(0, count, LINES_IN_A_PIECE))


def cost_variant(columns: range, model: Model) -> Hashable:
    objective = model.objective
    costs = objective.weighted in columns or objective.cost[columns.start : columns.stop].any()
    return model if costs else None


def bound_pieces(matrix: Matrix, print_bounds: Callable[[int, Bits, int, int], int]) -> Iterator[Piece]:
    def render(columns: range, model: Model) -> Text:
        return printed(
            len(columns), lambda at: print_bounds(at, model.objective.fixed, columns.start, columns.stop)
        )

    def variant(columns: range, model: Model) -> Hashable:
        return model.objective.fixed[columns.start : columns.stop].tobytes()

    return (Piece(partial(render, span), partial(variant, span)) for span in spans(matrix.columns))
