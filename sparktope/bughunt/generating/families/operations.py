"""The operations of a word program, in the textbook's big-M forms. Each holds its result to one value."""

from collections.abc import Callable
from math import ceil, inf

import numpy as np

from sparktope.bughunt.generating.families.runs import STEP, ZERO, Runs, Sum, are_whole
from sparktope.bughunt.generating.transforms.draft import Column
from sparktope.seeded_random import between, chance, one_of, signed, some_of


def operand(runs: Runs) -> Sum:
    """Mostly a word as it is, and now and then a small sum."""
    rng = runs.rng
    word = one_of(rng, runs.words)
    if chance(rng, 0.6):
        return word
    if chance(rng, 0.6):
        word = word.plus(one_of(rng, runs.words), one_of(rng, (1, 1, -1, -1, 2, -3)))
    return word + one_of(rng, (0, 0, 1, -1, -2, 3, 0.5, -1.25))


def not_above_if(runs: Runs, bit: Sum, excess: Sum) -> None:
    """Where the bit is 1, `excess` is at most 0."""
    big_m = max(ceil(runs.values(excess).max()), 0) + runs.spare()
    runs.state(-inf, excess.plus(bit, big_m), big_m)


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
    for word, wins in ((a, chooser), (b, 1 - chooser)):
        runs.state(0, sign * (result - word), inf)
        not_above_if(runs, wins, sign * (result - word))


def product(runs: Runs) -> None:
    _selection(runs, operand(runs), ZERO)


def selection(runs: Runs) -> None:
    _selection(runs, operand(runs), operand(runs))


def _selection(runs: Runs, then: Sum, otherwise: Sum) -> None:
    bit = one_of(runs.rng, runs.bits) if runs.bits else comparison(runs)
    result = runs.result(np.where(runs.values(bit), runs.values(then), runs.values(otherwise)))
    for word, holds in ((then, bit), (otherwise, 1 - bit)):
        not_above_if(runs, holds, result - word)
        not_above_if(runs, holds, word - result)


def comparison(runs: Runs) -> Sum:
    excess = operand(runs) - operand(runs) if chance(runs.rng, 0.5) else operand(runs)
    excess -= runs.values(excess).item(runs.any_run())
    values = runs.values(excess)
    bit = runs.result((values <= 0).astype(np.int64), integer=True, is_bit=True)
    not_above_if(runs, bit, excess)
    not_above_if(runs, 1 - bit, (1 if are_whole(values) else STEP) - excess)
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
    """Of bits or their negations."""
    rng = runs.rng
    bits = [bit if chance(rng, 0.6) else 1 - bit for bit in some_of(rng, runs.bits, 2, 4)] or [
        comparison(runs)
    ]
    total, in_one_row = sum(bits, ZERO), chance(rng, 0.4)
    result = runs.result((runs.values(total) == len(bits)).astype(np.int64), integer=in_one_row, is_bit=True)
    runs.state(-inf, total - result, len(bits) - 1)
    for room in [total.plus(result, -len(bits))] if in_one_row else [bit - result for bit in bits]:
        runs.state(0, room, inf)


def lookup(runs: Runs) -> None:
    """In a table of constants, with a bit for each value that the index takes."""
    index = operand(runs)
    values = runs.values(index)
    if not are_whole(values) or len(cases := np.unique(values)) > 6:
        return
    bits = {int(case): runs.result(1 * (values == case), integer=True, is_bit=True) for case in cases}
    runs.state(1, sum(bits.values(), ZERO), 1)
    runs.state(0, index - sum((case * bit for case, bit in bits.items()), ZERO), 0)
    entry = sum((between(runs.rng, -9, 9) * bit for bit in bits.values()), ZERO)
    runs.state(0, entry - runs.result(runs.values(entry)), 0)


def any_sum(runs: Runs, size: int, most: int) -> Sum:
    """Of up to `most` words, with coefficients up to `size`: all positive, or of any sign."""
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
