"""These kernels print the lines of LP, MPS and solution files from address `at`, and return the end."""

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.kernels.jit import inlined, kernel
from sparktope.staircase.kernels.text import put, put_count, put_integer, word
from sparktope.staircase.rows import Bits, Block, Columns, Integers, Rows

TERMS_ON_A_LINE = 8  # keeps every line under 255 characters

NEWLINE, SPACE, PLUS, MINUS = word("\n"), word(" "), word(" +"), word(" -")
X, PLUS_X, MINUS_X, R = word(" x"), word(" +x"), word(" -x"), word(" r")
AT_MOST, EQUALS, ZERO_AT_MOST, AT_MOST_ONE = word(" <= "), word(" = "), word(" 0 <= x"), word(" <= 1\n")
L_ROW, E_ROW, OBJECTIVE, RHS, ONE = word(" L r"), word(" E r"), word(" obj "), word(" RHS"), word(" 1\n")
UPPER, FIXED = word(" UP B x"), word(" FX B x")


@inlined
def _put_text(at: int, text: Bits) -> int:
    for position in range(len(text)):
        at = put(at, int(np.int64(text[position])) | 1 << 56)
    return at


@inlined
def _put_term(at: int, coefficient: int, column: int) -> int:
    at = put_integer(put(at, MINUS if coefficient < 0 else PLUS), abs(coefficient))
    return put_count(put(at, X), column)


@kernel
def lp_objective(at: int, cost: Integers, first: int, stop: int, weighted: int, weight: Bits) -> int:
    """Every column is listed, which makes solvers keep our column order."""
    for column in range(first, stop):
        if column == weighted:
            at = put_count(put(_put_text(put(at, SPACE), weight), X), column)
        else:
            at = _put_term(at, cost[column], column)
        if column % TERMS_ON_A_LINE == TERMS_ON_A_LINE - 1 or column == len(cost) - 1:
            at = put(at, NEWLINE)
    return at


@kernel
def lp_rows(at: int, block: Block[Rows]) -> int:
    starts, indices, values, rhs, equal = block.pattern
    for copy in range(block.copies):
        shift = block.shift + copy * block.stride
        for row in range(len(rhs)):
            on_line = 0
            for term in range(starts[row], starts[row + 1]):
                if on_line == TERMS_ON_A_LINE:
                    at, on_line = put(at, NEWLINE), 0
                on_line += 1
                if abs(values[term]) == 1:
                    at = put_count(put(at, PLUS_X if values[term] > 0 else MINUS_X), indices[term] + shift)
                else:
                    at = _put_term(at, values[term], indices[term] + shift)
            at = put(put_integer(put(at, EQUALS if equal[row] else AT_MOST), rhs[row]), NEWLINE)
    return at


@kernel
def lp_bounds(at: int, fixed: Bits, first: int, stop: int) -> int:
    for column in range(first, stop):
        if column < len(fixed):
            at = put(put_count(put(put_count(put(at, X), column), EQUALS), fixed[column]), NEWLINE)
        else:
            at = put(put_count(put(at, ZERO_AT_MOST), column), AT_MOST_ONE)
    return at


@kernel
def mps_senses(at: int, block: Block[Rows]) -> int:
    row = block.first
    for _ in range(block.copies):
        for equal in block.pattern.equal:
            at = put(put_count(put(at, E_ROW if equal else L_ROW), row), NEWLINE)
            row += 1
    return at


@kernel
def mps_columns(at: int, block: Block[Columns], cost: Integers, weighted: int, weight: Bits) -> int:
    """Print the columns with two entries on a line, as MPS allows."""
    starts, indices, values = block.pattern
    column = block.first
    for copy in range(block.copies):
        shift = block.shift + copy * block.stride
        for local in range(len(starts) - 1):
            term, stop = np.int64(starts[local]), np.int64(starts[local + 1])
            if column == weighted:
                at = put(_put_text(put(put_count(put(at, X), column), OBJECTIVE), weight), NEWLINE)
            elif cost[column] or term == stop:
                at = put(put_integer(put(put_count(put(at, X), column), OBJECTIVE), cost[column]), NEWLINE)
            while term < stop:
                at = put_count(put(at, X), column)
                for _ in range(1 if term + 1 == stop else 2):
                    at = put(put_count(put(at, R), indices[np.uint64(term)] + shift), SPACE)
                    at = put_integer(at, values[np.uint64(term)])
                    term += 1
                at = put(at, NEWLINE)
            column += 1
    return at


@kernel
def mps_sides(at: int, block: Block[Rows]) -> int:
    """Print the right-hand sides that are not 0, two on a line."""
    rhs, rows, count = block.pattern.rhs, np.empty(len(block.pattern.rhs), np.int64), 0
    for row in range(len(rhs)):  # np.flatnonzero would have numba import scipy.linalg in every run
        rows[count] = row
        count += rhs[row] != 0
    for copy in range(block.copies):
        first = block.first + copy * len(rhs)
        for pair in range(0, count, 2):
            at = put(at, RHS)
            for entry in range(pair, min(pair + 2, count)):
                at = put_integer(put(put_count(put(at, R), first + rows[entry]), SPACE), rhs[rows[entry]])
            at = put(at, NEWLINE)
    return at


@kernel
def mps_bounds(at: int, fixed: Bits, first: int, stop: int) -> int:
    for column in range(first, stop):
        if column < len(fixed):
            at = put(put_count(put(put_count(put(at, FIXED), column), SPACE), fixed[column]), NEWLINE)
        else:
            at = put(put_count(put(at, UPPER), column), ONE)
    return at


@kernel
def named_values(at: int, letter: int, numbers: NDArray[np.int64], values: NDArray[np.int64]) -> int:
    """Print lines such as `x12 1`."""
    for entry in range(len(numbers)):
        at = put(put_integer(put(put_count(put(at, letter), numbers[entry]), SPACE), values[entry]), NEWLINE)
    return at
