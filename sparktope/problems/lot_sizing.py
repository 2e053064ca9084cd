"""The problem is capacitated lot sizing. Its oracle tries every set of periods in which to produce."""

from itertools import accumulate, product
from random import Random

from sparktope.problems.checked_values import (
    as_rows,
    integer_array,
    judge_cost,
    parameter,
    require_fit,
    whole_option,
)
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between

MOST_PERIODS = 12  # up to which the oracle checks optimality


def judge_plan(params: Params, inputs: Data, outputs: Data) -> str | None:
    periods, word, room = (
        parameter(params, "periods"),
        parameter(params, "word"),
        parameter(params, "room", 0),
    )
    demand, capacity, setup = (
        integer_array(inputs, name, periods, word) for name in ("demand", "capacity", "setup")
    )
    require_fit(room + max(capacity), word, "the room and the largest capacity add up to")

    def cost_of(plan: list[int]) -> int | None:
        stocks = list(accumulate(made - sold for made, sold in zip(plan, demand, strict=True)))
        if min(stocks) < 0 or max(stocks) > room or any(map(int.__gt__, plan, capacity)):
            return None
        return sum(stocks) + sum(price for price, made in zip(setup, plan, strict=True) if made)

    def latest_plan(limits: tuple[int, ...]) -> list[int]:
        """Making everything as late as the limits allow keeps each period's stock as low as it can be."""
        plan, owed = [0] * periods, 0
        for period in reversed(range(periods)):
            plan[period] = min(limits[period], owed + demand[period])
            owed += demand[period] - plan[period]
        return plan

    cost = cost_of(integer_array(outputs, "plan", periods, word))
    if cost is None:
        return "the plan misses a demand, or exceeds a capacity or the room"
    setups = product(*((0, most) for most in capacity)) if periods <= MOST_PERIODS else ()
    return judge_cost(outputs, cost, (cost_of(latest_plan(limits)) for limits in setups))


def random_periods(params: Params, rng: Random, demand: int = 50, setup: int = 1000) -> Data:
    """The options are means. A capacity is two to four mean demands, so some plan is always feasible."""
    periods, word = range(parameter(params, "periods")), parameter(params, "word")
    demand = whole_option("demand", demand, 1, (2**word - 1 - parameter(params, "room", 0)) // 4)
    setup = whole_option("setup", setup, 1, (2**word - 1) * 4 // 5)
    return {
        "demand": as_rows((between(rng, 1, 2 * demand - 1) for _ in periods), word),
        "capacity": as_rows((between(rng, 2 * demand, 4 * demand) for _ in periods), word),
        "setup": as_rows((between(rng, setup - setup // 4, setup + setup // 4) for _ in periods), word),
    }


LOT_SIZING = Problem("lot-sizing", judge_plan, {"random": random_periods})
