"""A staircase matrix turns the local row and column numbers of its stages into global ones.

Columns come in layers. The first layer is the inputs. Each stage adds a layer, and rows that touch
only that layer and the one before it. A stage that repeats is stored once, so memory does not grow
with the number of repeats, and a layer's columns can be read off two stages without the rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparktope.errors import InputError
from sparktope.staircase.kernels.patterns import count_terms, transpose
from sparktope.staircase.rows import NO_ROWS, Block, Columns, Rows, batches, lines_in, split_lines, terms_in

MAX_SIZE = 2**31 - 2  # rows or columns; solvers number them in 32 bits too
MOST_TERMS_AT_ONCE = 2**25  # a larger layer is transposed in parts


@dataclass(frozen=True, eq=False)
class Stage:
    """A stage's rows use `carried` columns of the layer before, and then `width` columns of their own."""

    rows: Rows
    carried: int
    width: int
    repeats: int = 1


@dataclass(frozen=True, eq=False)
class Matrix:
    stages: tuple[Stage, ...]

    def __post_init__(self) -> None:
        if max(self.rows, self.columns) > MAX_SIZE:
            raise InputError(
                f"this LP would be {self.rows:,} rows by {self.columns:,} columns; the limit is {MAX_SIZE:,}",
                hint="use a smaller size, a lower step bound or the circuit formulation",
            )

    @property
    def inputs(self) -> int:
        return self.stages[0].carried

    @cached_property
    def rows(self) -> int:
        return sum(len(stage.rows.rhs) * stage.repeats for stage in self.stages)

    @cached_property
    def columns(self) -> int:
        return self.inputs + sum(stage.width * stage.repeats for stage in self.stages)

    @cached_property
    def nonzeros(self) -> int:
        return sum(len(stage.rows.values) * stage.repeats for stage in self.stages)

    def row_blocks(self) -> Iterator[Block[Rows]]:
        row = column = 0
        for stage in self.stages:
            yield Block(stage.rows, row, column, stage.carried, stage.repeats)
            row += len(stage.rows.rhs) * stage.repeats
            column += stage.carried * stage.repeats

    def column_blocks(self, terms: int) -> Iterator[Block[Columns]]:
        """Yield the columns in blocks of about `terms` terms."""
        stages = (Stage(NO_ROWS, 0, self.inputs), *self.stages, Stage(NO_ROWS, 0, 0))
        row = column = 0
        for stage, after in pairwise(stages):
            for following, copies in ((stage, stage.repeats - 1), (after, 1)):
                if copies:
                    layer = _Layer(stage, following)
                    outline = Block(layer.outline(), column, row, len(stage.rows.rhs), copies)
                    yield from layer.parts(outline, terms)
                    row += len(stage.rows.rhs) * copies
                    column += stage.width * copies


class _Layer(NamedTuple):
    """A layer's columns are those after `carried` in its own stage, and the first of the following one."""

    own: Stage
    following: Stage

    def outline(self) -> Columns:
        """Return where each column starts, without its terms."""
        starts = np.zeros(self.own.width + 1, np.uint32)
        count_terms(self.own.rows, self.own.carried, starts[1:])
        count_terms(self.following.rows, 0, starts[1:])
        return Columns(np.cumsum(starts, out=starts), NO_ROWS.indices, NO_ROWS.values)

    def parts(self, outline: Block[Columns], terms: int) -> Iterator[Block[Columns]]:
        """A large layer is cut first, and filled in a few parts at a time."""
        if outline.copies > 1 or terms_in(outline) <= MOST_TERMS_AT_ONCE:
            yield from split_lines(outline._replace(pattern=self._filled(outline.pattern.starts, 0)), terms)
            return
        for batch in batches(split_lines(outline, terms), MOST_TERMS_AT_ONCE):
            first = batch[0].first - outline.first
            starts = outline.pattern.starts[first : first + sum(map(lines_in, batch)) + 1]
            filled = self._filled(starts - starts[0], first)
            for part in batch:
                yield part._replace(pattern=filled._replace(starts=part.pattern.starts - starts[0]))

    def _filled(self, starts: NDArray[np.uint32], first: int) -> Columns:
        columns = Columns(starts, np.empty(starts[-1], np.uint32), np.empty(starts[-1], np.int8))
        free = starts[:-1].copy()
        transpose(self.own.rows, 0, self.own.carried + first, free, columns)
        transpose(self.following.rows, len(self.own.rows.rhs), first, free, columns)
        return columns
