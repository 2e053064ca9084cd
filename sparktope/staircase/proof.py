"""This module proves that a 0/1 point is the only optimum, in integer arithmetic.

Columns are ordered so that bound propagation needs a single sweep. Suppose every column before j is
pinned to the point, and some row whose last column is j is tight there. The row then bounds column j
by its own value. If that closes on the bound at which the column sits, or the row is an equation,
column j is pinned too. By induction, fixing the inputs leaves one feasible point.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sparktope.errors import CheckError
from sparktope.staircase.kernels.checking import UNPINNED, check_block
from sparktope.staircase.matrix import Matrix
from sparktope.staircase.objective import Objective
from sparktope.staircase.parallel import ordered_map
from sparktope.staircase.rows import Bits, Block, Integers, Rows, batches, split_copies

TERMS_IN_A_BATCH = 2**21


@dataclass(frozen=True, eq=False)
class Proof:
    """`point` satisfies every row, and is the only point that does so with its inputs."""

    point: Bits
    pinned_by: Integers  # for each column after the inputs, the row that pins it
    fingerprint: str


def prove(matrix: Matrix, point: Bits, jobs: int = 1) -> Proof:
    if point.shape != (matrix.columns,) or point.max() > 1:
        raise CheckError(f"the reference is not a 0/1 vector of {matrix.columns} columns")
    pinned_by = np.full(matrix.columns, UNPINNED, np.int32)

    def check(batch: list[Block[Rows]]) -> list[tuple[int, np.uint64]]:
        return [check_block(block, point, pinned_by) for block in batch]

    blocks = (part for block in matrix.row_blocks() for part in split_copies(block, TERMS_IN_A_BATCH))
    total = 0
    for results in ordered_map(check, batches(blocks, TERMS_IN_A_BATCH), jobs):
        for violated, fingerprint in results:
            if violated >= 0:
                raise violated_row(violated)
            total += int(fingerprint)
    require_pinned(pinned_by != UNPINNED, matrix.inputs)
    return Proof(point, pinned_by, fingerprint_text(total))


def violated_row(row: int) -> CheckError:
    return CheckError(f"the reference violates row r{row}")


def require_pinned(pinned: NDArray[np.bool_], inputs: int) -> None:
    if not pinned[inputs:].all():
        column = inputs + int(pinned[inputs:].argmin())
        raise CheckError(f"no row pins column x{column}, so the optimum may not be unique")


def require_unique_optimum(objective: Objective, reduced: Integers, point: Bits, inputs: int) -> None:
    """Given that the inputs pin the rest, check that every optimum has the point's inputs.

    `reduced` is the cost plus non-negative multiples of rows that are tight at the point. If each
    reduced cost pushes its column towards the point, the point is optimal; and a column that is
    pushed strictly has the same value in every optimum.
    """
    held = len(objective.fixed)
    if (moved := np.flatnonzero(objective.fixed != point[:held])).size:
        raise CheckError(f"column x{moved[0]} is fixed to a value that the reference does not have")
    if held >= inputs:
        return
    costly = np.flatnonzero(reduced)
    away = costly[(reduced[costly] < 0) != point[costly].view(np.bool_)]
    loose = np.flatnonzero(reduced[:inputs] == 0)
    unrewarded = [objective.weighted] if objective.weight and not point[objective.weighted] else []
    if failing := [*away[away >= held][:1], *loose[loose >= held][:1], *unrewarded]:
        raise CheckError(f"the objective does not hold column x{min(failing)} at the reference's value")


def fingerprint_text(total: int) -> str:
    """Show the checksum of the rows, which does not depend on the order in which their terms are met."""
    return f"{total % 2**64:016x}"
