"""These kernels check rows against a 0/1 point, exactly."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.kernels.jit import inlined, kernel
from sparktope.staircase.rows import Bits, Block, Integers, Rows

UNPINNED = -1


@inlined
def _scramble(number: int) -> np.uint64:
    """Return an odd number that looks unrelated to its neighbours'. It is unsigned, so products wrap."""
    spread = np.uint64(number + 1) * np.uint64(0x2545F4914F6CDD1D)
    return spread ^ spread >> np.uint64(29) | np.uint64(1)


@inlined
def _term_hash(coefficient: int, column: int) -> np.uint64:
    return np.uint64(np.int64(coefficient)) * _scramble(column)


@inlined
def _side_hash(rhs: int, equal: bool) -> np.uint64:
    return np.uint64(4 * rhs + 2 * equal + 1) * np.uint64(0x3C79AC492BA7B653)


@inlined
def _row_factor(row: int) -> np.uint64:
    return _scramble(row + 2**40)


@inlined
def _pins(equal: bool, coefficient: int, value: int) -> bool:
    """Say whether a tight row holds its last column against the bound at which that column sits."""
    return equal | ((coefficient < 0) == (value == 1))


@kernel
def check_block(block: Block[Rows], point: Bits, pinned_by: Integers) -> tuple[int, np.uint64]:
    """Note the first row that pins each column; return a violated row or -1, and the fingerprint."""
    starts, indices, values, rhs, equal = block.pattern
    number, fingerprint = block.first, np.uint64(0)
    for copy in range(block.copies):
        shift = block.shift + copy * block.stride
        near, pinned = point[shift:], pinned_by[shift:]
        for row in range(len(rhs)):
            activity, column, value = 0, np.uint32(0), 0
            row_hash = _side_hash(rhs[row], equal[row])
            for term in range(starts[row], starts[row + 1]):
                column, value = indices[term], values[term]
                activity += value * near[column]
                row_hash += _term_hash(value, int(column + shift))
            if (activity > rhs[row]) | (equal[row] & (activity != rhs[row])):
                return number, fingerprint
            # Only a stage's own columns are noted, so that blocks can be checked side by side.
            new = (column >= block.stride) & (value != 0) & (pinned[column] == UNPINNED)
            pins = new & (activity == rhs[row]) & _pins(equal[row], value, near[column])
            if pins:
                pinned[column] = number
            fingerprint += row_hash * _row_factor(number)
            number += 1
    return -1, fingerprint


@kernel
def subtract_pinning_rows(block: Block[Rows], pinned_by: Integers, weights: Bits, cost: Integers) -> int:
    """Take each pinning row, times its column's weight, from `cost`; return the weighted right-hand sides."""
    starts, indices, values, rhs, _ = block.pattern
    number, total = block.first, 0
    for copy in range(block.copies):
        shift = block.shift + copy * block.stride
        for row in range(len(rhs)):
            column = indices[starts[row + 1] - 1] + shift
            if pinned_by[column] == number:
                total += weights[column] * rhs[row]
                for term in range(starts[row], starts[row + 1]):
                    cost[indices[term] + shift] -= weights[column] * values[term]
            number += 1
    return total


@kernel
def seeded_weights(seed: int, count: int) -> Bits:
    """Return random weights from 1 to 8, which no library's release can change."""
    weights = np.empty(count, np.uint8)
    for position in range(count):
        mixed = _scramble(position) * _scramble(seed + 2**41) * np.uint64(0x3C79AC492BA7B653)
        weights[position] = 1 + np.int64(mixed >> np.uint64(61))
    return weights


@kernel
def add_products(
    into: NDArray[Any], targets: Integers, values: Integers, by: NDArray[Any], sources: Integers
) -> None:
    """Add to `into` the product of a sparse matrix, given as terms, and the vector `by`."""
    for term in range(len(values)):
        into[targets[term]] += values[term] * by[sources[term]]


@kernel
def note_terms(first: int, rows: Integers, columns: Integers, values: Integers, last: Integers) -> np.uint64:
    """Keep each row's last column, as 1 + its number with the coefficient's sign; return the fingerprint."""
    fingerprint = np.uint64(0)
    for term in range(len(values)):
        last[rows[term]] = (columns[term] + 1) * np.sign(values[term])
        fingerprint += _term_hash(values[term], columns[term]) * _row_factor(first + rows[term])
    return fingerprint


@kernel
def note_sides(
    first: int,
    tight: NDArray[np.bool_],
    rhs: Integers,
    equal: NDArray[np.bool_],
    last: Integers,
    point: Bits,
    pins: NDArray[np.bool_],
) -> np.uint64:
    """Mark the rows that pin their last columns; return the fingerprint of their right-hand sides."""
    fingerprint = np.uint64(0)
    for row in range(len(rhs)):
        column = abs(last[row]) - 1
        pins[row] = tight[row] and column >= 0 and _pins(equal[row], last[row], point[column])
        fingerprint += _side_hash(rhs[row], equal[row]) * _row_factor(first + row)
    return fingerprint
