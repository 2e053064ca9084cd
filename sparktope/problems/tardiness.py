"""The problem is total weighted tardiness on one machine. Its oracle tries every order of the jobs."""

from collections.abc import Sequence
from itertools import accumulate, permutations
from random import Random

from sparktope.problems.checked_values import (
    as_rows,
    integer_array,
    judge_cost,
    parameter,
    probability_option,
    require_fit,
    whole_option,
)
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between

MOST_JOBS = 8  # up to which the oracle checks optimality
HEAVIEST = 10


def judge_order(params: Params, inputs: Data, outputs: Data) -> str | None:
    jobs, word = parameter(params, "n"), parameter(params, "word")
    duration, due, weight = (
        integer_array(inputs, name, jobs, word) for name in ("duration", "due", "weight")
    )
    require_fit(max(1, *weight) * sum(duration), word, "the total duration times the largest weight is")

    def cost_of(order: Sequence[int]) -> int:
        ends = accumulate(duration[job] for job in order)
        return sum(weight[job] * max(0, end - due[job]) for job, end in zip(order, ends, strict=True))

    order = integer_array(outputs, "order", jobs, word)
    if sorted(order) != list(range(jobs)):
        return f"the order {order} does not have each job once"
    return judge_cost(outputs, cost_of(order), map(cost_of, permutations(order) if jobs <= MOST_JOBS else ()))


def random_jobs(
    params: Params, rng: Random, longest: int = 100, tardy: float = 0.6, spread: float = 0.4
) -> Data:
    """As Potts and Van Wassenhove do, this draws due dates round `1 - tardy` times the total duration."""
    jobs, word = parameter(params, "n"), parameter(params, "word")
    longest = whole_option("longest", longest, 1, (2**word - 1) // (HEAVIEST * jobs))
    middle, spread = 1 - probability_option("tardy", tardy), probability_option("spread", spread)
    duration = [between(rng, 1, longest) for _ in range(jobs)]
    first, last = (max(0, int(sum(duration) * (middle + side * spread / 2))) for side in (-1, 1))
    return {
        "duration": as_rows(duration, word),
        "due": as_rows((between(rng, first, last) for _ in duration), word),
        "weight": as_rows((between(rng, 1, HEAVIEST) for _ in duration), word),
    }


TARDINESS = Problem("tardiness", judge_order, {"random": random_jobs})
