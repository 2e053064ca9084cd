"""The operations of a word program. Each draws its operands, and holds its result to one value.

Their big-M forms are those of the formulation `mip`.
"""

from collections.abc import Callable

import numpy as np

from sparktope.bughunt.generating.families.runs import STEP, Runs, are_whole
from sparktope.bughunt.generating.transforms.draft import Column
from sparktope.compiler.formulations.mip import forms
from sparktope.compiler.formulations.mip.forms import ZERO, Sum
from sparktope.seeded_random import between, chance, one_of, signed, some_of


def operand(runs: Runs) -> Sum:
    """Draw a word, which is mostly used as it is, and now and then as part of a small sum."""
    rng = runs.rng
    word = one_of(rng, runs.words)
    if chance(rng, 0.6):
        return word
    if chance(rng, 0.6):
        word = word.plus(one_of(rng, runs.words), one_of(rng, (1, 1, -1, -1, 2, -3)))
    return word + one_of(rng, (0, 0, 1, -1, -2, 3, 0.5, -1.25))


def maximum(runs: Runs) -> None:
    _extreme(runs, operand(runs), operand(runs), 1)


def minimum(runs: Runs) -> None:
    _extreme(runs, operand(runs), operand(runs), -1)


def absolute(runs: Runs) -> None:
    word = operand(runs)
    word -= runs.values(word).item(runs.any_run())
    _extreme(runs, word, -word, 1)


def _extreme(runs: Runs, a: Sum, b: Sum, sign: int) -> None:
    first, second = runs.values(a), runs.values(b)
    a_wins = sign * first >= sign * second
    result = runs.result(np.where(a_wins, first, second))
    chooser = runs.private(Column(0, 1, integer=True), a_wins.astype(np.int64))  # in a tie it may be either
    forms.extreme(runs, result, chooser, a, b, sign)


def product(runs: Runs) -> None:
    _selection(runs, operand(runs), ZERO)


def selection(runs: Runs) -> None:
    _selection(runs, operand(runs), operand(runs))


def _selection(runs: Runs, then: Sum, otherwise: Sum) -> None:
    bit = one_of(runs.rng, runs.bits) if runs.bits else comparison(runs)
    result = runs.result(np.where(runs.values(bit), runs.values(then), runs.values(otherwise)))
    forms.selection(runs, result, ((bit, then), (1 - bit, otherwise)))


def comparison(runs: Runs) -> Sum:
    excess = operand(runs) - operand(runs) if chance(runs.rng, 0.5) else operand(runs)
    excess -= runs.values(excess).item(runs.any_run())
    values = runs.values(excess)
    bit = runs.result((values <= 0).astype(np.int64), integer=True, is_bit=True)
    forms.comparison(runs, bit, excess, 1 if are_whole(values) else STEP)
    return bit


def division(runs: Runs) -> None:
    dividend, divisor = operand(runs), one_of(runs.rng, (2, 2, 3, 3, 4, 5, 7, 10))
    values = runs.values(dividend)
    rest = dividend.plus(runs.result(values // divisor, integer=True), -divisor)
    most = divisor - (1 if are_whole(values) else STEP)
    if chance(runs.rng, 0.5):
        remainder = runs.result(values % divisor)
        runs.state(0, rest - remainder, 0)
        rest = remainder
    runs.state(0, rest, most)


def weighted_sum(runs: Runs) -> None:
    total = any_sum(runs, 3, 4)
    runs.state(0, total - runs.result(runs.values(total)), 0)


def conjunction(runs: Runs) -> None:
    """Add a bit that is the conjunction of some bits or their negations."""
    rng = runs.rng
    bits = [bit if chance(rng, 0.6) else 1 - bit for bit in some_of(rng, runs.bits, 2, 4)] or [
        comparison(runs)
    ]
    total, in_one_row = sum(bits, ZERO), chance(rng, 0.4)
    result = runs.result((runs.values(total) == len(bits)).astype(np.int64), integer=in_one_row, is_bit=True)
    forms.conjunction(runs, result, bits, aggregated=in_one_row)


def lookup(runs: Runs) -> None:
    """Read a table of constants, with a bit for each value that the index takes."""
    index = operand(runs)
    values = runs.values(index)
    if not are_whole(values) or len(cases := np.unique(values)) > 6:
        return
    bits = {int(case): runs.result(1 * (values == case), integer=True, is_bit=True) for case in cases}
    forms.indicators(runs, index, bits)
    entry = sum((between(runs.rng, -9, 9) * bit for bit in bits.values()), ZERO)
    runs.state(0, entry - runs.result(runs.values(entry)), 0)


def any_sum(runs: Runs, size: int, most: int) -> Sum:
    """Draw a sum of up to `most` words. Its coefficients go up to `size`, and may all be positive."""
    rng, total = runs.rng, ZERO
    positive = chance(rng, 0.3)
    for word in some_of(rng, runs.words, 2, most):
        total = total.plus(word, between(rng, 1, size) if positive else signed(rng, size))
    return total


OPERATIONS: tuple[Callable[[Runs], object], ...] = (
    maximum,
    minimum,
    absolute,
    product,
    selection,
    comparison,
    division,
    weighted_sum,
    conjunction,
    lookup,
)
