"""A staircase matrix: the one place where local row and column numbers become global ones.

Columns come in layers. The first layer is the inputs. Each stage adds a layer, and rows that touch
only that layer and the one before it. A stage that repeats is stored once, so memory does not grow
with the number of repeats, and a layer's columns can be read off two stages without the rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from sparktope.errors import InputError
from sparktope.lp.kernels.patterns import transpose
from sparktope.lp.rows import Block, Columns, Rows, pack_rows

MAX_SIZE = 2**31 - 2  # rows or columns; solvers number them in 32 bits too


@dataclass(frozen=True, eq=False)
class Stage:
    """Rows over `carried` columns of the layer before, then `width` columns of their own."""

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

    def column_blocks(self) -> Iterator[Block[Columns]]:
        nothing = pack_rows([])
        stages = (Stage(nothing, 0, self.inputs), *self.stages, Stage(nothing, 0, 0))
        row = column = 0
        for stage, after in pairwise(stages):
            for following, copies in ((stage, stage.repeats - 1), (after, 1)):
                if copies:
                    pattern = transpose(stage.rows, stage.carried, following.rows, stage.width)
                    yield Block(pattern, column, row, len(stage.rows.rhs), copies)
                    row += len(stage.rows.rhs) * copies
                    column += stage.width * copies
