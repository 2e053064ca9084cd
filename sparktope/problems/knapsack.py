"""The problem is the 0/1 knapsack. Its oracle tries every set of items."""

from collections.abc import Callable, Sequence
from itertools import compress, product
from random import Random

from sparktope.problems.checked_values import (
    as_rows,
    bit_array,
    integer_array,
    judge_cost,
    number,
    parameter,
    require_fit,
    whole_option,
)
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between

MOST_ITEMS = 16  # up to which the oracle checks optimality


def judge_items(params: Params, inputs: Data, outputs: Data) -> str | None:
    items, word, capacity = parameter(params, "n"), parameter(params, "word"), number(inputs, "capacity")
    weight, value = (integer_array(inputs, name, items, word) for name in ("weight", "value"))
    require_fit(sum(weight), word, "the weights add up to")

    def cost_of(take: Sequence[int]) -> int | None:
        return -sum(compress(value, take)) if sum(compress(weight, take)) <= capacity else None

    cost = cost_of(bit_array(outputs, "take", items))
    if cost is None:
        return f"the items taken weigh more than {capacity}"
    return judge_cost(
        outputs, cost, map(cost_of, product((0, 1), repeat=items) if items <= MOST_ITEMS else ())
    )


def random_items(params: Params, rng: Random, largest: int = 1000) -> Data:
    """Weights and values are independent, and from 1 to `largest`."""
    return _items(params, rng, largest, lambda _: between(rng, 1, largest))


def correlated_items(params: Params, rng: Random, largest: int = 1000) -> Data:
    """Each value is the weight plus a tenth of `largest`, so no item is much better than another."""
    return _items(params, rng, largest, lambda weight: weight + largest // 10)


def _items(params: Params, rng: Random, largest: int, value_of: Callable[[int], int]) -> Data:
    """The capacity is half of the total weight."""
    items, word = parameter(params, "n"), parameter(params, "word")
    largest = whole_option("largest", largest, 1, (2**word - 1) // max(items, 2))
    weight = [between(rng, 1, largest) for _ in range(items)]
    return {
        "weight": as_rows(weight, word),
        "value": as_rows(map(value_of, weight), word),
        "capacity": sum(weight) // 2,
    }


KNAPSACK = Problem("knapsack", judge_items, {"random": random_items, "correlated": correlated_items})
