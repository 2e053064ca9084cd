"""Side constraints are rows that rule some runs out, and columns that make some runs dearer."""

from collections.abc import Callable
from math import ceil, floor, inf

import numpy as np

from sparktope.bughunt.generating.families.operations import any_sum, operand
from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.transforms.draft import Column, Row
from sparktope.bughunt.generating.transforms.numbers import multiply_row
from sparktope.compiler.formulations.mip.forms import ZERO, Sum, not_above_if
from sparktope.models.evidence import exact
from sparktope.seeded_random import between, chance, one_of, some_of

ROOM = (0, 0, 1, 2, 3, 7, 0.5, 2.25)


def side_row(runs: Runs) -> None:
    limit(runs, any_sum(runs, one_of(runs.rng, (1, 1, 3, 9, 40)), 6))


def decimal_row(runs: Runs) -> None:
    """Add a row with decimal coefficients. Doubles cannot hold them, so a solver's sums are not exact."""
    size, unit = one_of(runs.rng, ((30, 0.1), (99, 0.1), (999, 0.01)))
    multiply_row(limit(runs, any_sum(runs, size, 5)), exact(unit))


def limit(runs: Runs, total: Sum) -> Row:
    """Hold a sum between sides that one chosen run satisfies."""
    values = runs.values(total)
    tempting = values.item(runs.cheapest())
    # A side near the cheapest run leaves many others, and so a harder choice.
    choices = [values.item(runs.any_run()) for _ in range(one_of(runs.rng, (1, 3, 8)))]
    value = min(choices, key=lambda each: abs(each - tempting) or inf)
    lower, upper = _sides_around(runs, value, tempting)
    return runs.require(lower, total, upper)


def _sides_around(runs: Runs, value: float, tempting: float) -> tuple[float, float]:
    """Return sides around `value`. Most rule out the cheapest run's value, or the row would be idle."""
    rng = runs.rng
    lower, upper = value - one_of(rng, ROOM), value + one_of(rng, ROOM)
    if chance(rng, 0.15):
        return one_of(rng, ((lower, upper), (value, value)))
    return (lower, inf) if (tempting < value) == chance(rng, 0.85) else (-inf, upper)


def either_or(runs: Runs) -> None:
    """One of two rows must hold, and a bit says which."""
    first, second = _excess(runs), _excess(runs)
    runs.keep((runs.values(first) <= 0) | (runs.values(second) <= 0))
    chooser = runs.private(Column(0, 1, integer=True), 1 * (runs.values(first) <= 0))
    not_above_if(runs, chooser, first)
    not_above_if(runs, 1 - chooser, second)


def fixed_charge(runs: Runs) -> None:
    """A bit with a price lets a few rows be broken."""
    excesses = [_excess(runs) for _ in range(between(runs.rng, 1, 3))]
    needed = np.any([runs.values(excess) > 0 for excess in excesses], axis=0)
    paid = runs.private(Column(0, 1, cost=abs(runs.any_cost()), integer=True), 1 * needed)
    for excess in excesses:
        not_above_if(runs, 1 - paid, excess)


def _excess(runs: Runs) -> Sum:
    """Return a random sum that is at most 0 in one run or more."""
    rng = runs.rng
    total = (
        any_sum(runs, one_of(rng, (1, 3, 9)), 3) if chance(rng, 0.6) else one_of(rng, (1, -1)) * operand(runs)
    )
    in_one_run: int = runs.values(total).item(runs.any_run())
    return total - in_one_run - one_of(rng, ROOM)


def clique(runs: Runs) -> None:
    """Allow at most one of some bits or their negations to be 1, or require exactly one."""
    rng, run = runs.rng, runs.any_run()
    bits = [1 - bit if runs.values(bit)[run] else bit for bit in some_of(rng, runs.bits, 2, 5)]
    if len(bits) > 1:
        runs.require(one_of(rng, (1, -inf, -inf)), sum(bits[1:], 1 - bits[0]), 1)


def penalty(runs: Runs) -> None:
    """Add a column with a price that must be at least each of a few sums, so it will be their maximum."""
    rng = runs.rng
    floors = [_excess(runs) for _ in range(between(rng, 1, 3))]
    lower = one_of(rng, (0, 0, -3, -inf))
    values = np.maximum(np.max([runs.values(each) for each in floors], axis=0), lower)
    integer = runs.may_be_integer(values)
    upper = ceil(values.max()) + runs.spare() if integer or chance(rng, 0.4) else inf
    worst = runs.private(Column(lower, upper, cost=abs(runs.any_cost()), integer=integer), values)
    for each in floors:
        runs.state(0, worst - each, inf)


def supply(runs: Runs) -> None:
    """Add a row that a few sources help to meet. Each has a price and a range; the cheapest go first."""
    rng = runs.rng
    total = any_sum(runs, one_of(rng, (1, 1, 3, 9)), 3)
    prices = sorted(runs.any_cost() for _ in range(between(rng, 1, 4)))
    ranges = [_source_range(runs) for _ in prices]
    least = sum((low for low, _ in ranges), total)
    room = sum((high - low for low, high in ranges), ZERO)
    run = runs.any_run()
    middle = runs.values(least).item(run) + between(rng, 0, floor(runs.values(room).item(run)))
    lower, upper = _sides_around(runs, middle, runs.values(least).item(runs.cheapest()))
    runs.keep((runs.values(least) <= upper) & (runs.values(least + room) >= lower))

    base, widths = runs.values(least), [runs.values(high - low) for low, high in ranges]
    gainful = sum(width for width, price in zip(widths, prices, strict=True) if price < 0)
    left = np.clip(base + gainful, lower, upper) - base
    for price, (low, high), width in zip(prices, ranges, widths, strict=True):
        taken = np.minimum(left, width)
        left, lows = left - taken, runs.values(low)
        column = Column(floor(lows.min()), ceil((lows + width).max()), cost=price)
        column.integer = runs.may_be_integer(lows + taken)
        source = runs.private(column, lows + taken)
        if low.terms:
            runs.state(0, source - low, inf)
        if high.terms:
            runs.state(-inf, source - high, 0)
            column.upper = one_of(rng, (column.upper, inf))
        total += source
    runs.state(lower, total, upper)


def _source_range(runs: Runs) -> tuple[Sum, Sum]:
    """Return a source's limits: whole constants, constants times a bit, or 0 and a word."""
    rng = runs.rng
    low, width = one_of(rng, (0, 0, 0, 1, 3, -2)), between(rng, 1, one_of(rng, (3, 10, 40)))
    if runs.bits and chance(rng, 0.5):
        bit = one_of(rng, runs.bits)
        return low * bit, (low + width) * bit
    if chance(rng, 0.2) and (word := operand(runs)).terms:
        return ZERO, word - min(runs.values(word).min(), 0)
    return ZERO + low, ZERO + low + width


SIDE_CONSTRAINTS: tuple[Callable[[Runs], None], ...] = (
    side_row,
    side_row,
    decimal_row,
    clique,
    either_or,
    fixed_charge,
    penalty,
    supply,
    supply,
)
