"""The problem is the ground state of a spin glass on a strip. Its oracle tries every state of the spins."""

from collections.abc import Sequence
from itertools import product
from random import Random

from sparktope.problems.checked_values import (
    as_rows,
    bit_array,
    bit_matrix,
    integer_array,
    judge_cost,
    parameter,
    whole_option,
)
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between

MOST_SPINS = 14  # up to which the oracle checks optimality


def judge_spins(params: Params, inputs: Data, outputs: Data) -> str | None:
    length, width = parameter(params, "length"), parameter(params, "width")
    size = length * width
    strength = integer_array(inputs, "strength", 2 * size, parameter(params, "word"))
    opposed = bit_array(inputs, "opposed", 2 * size)
    bonds = [(2 * v, v, v - v % width + (v - 1) % width) for v in range(size)]
    bonds += [(2 * v + 1, v, v - width) for v in range(width, size)]

    def cost_of(spins: Sequence[int]) -> int:
        return sum(strength[bond] for bond, u, v in bonds if (spins[u] != spins[v]) != opposed[bond])

    spins = [spin for ring in bit_matrix(outputs, "spin", length, width) for spin in ring]
    states = product((0, 1), repeat=size) if size <= MOST_SPINS else ()
    return judge_cost(outputs, cost_of(spins), map(cost_of, states))


def random_bonds(params: Params, rng: Random, largest: int = 1) -> Data:
    """Each bond has either sign, and a strength from 1 to `largest`."""
    bonds, word = (
        range(2 * parameter(params, "length") * parameter(params, "width")),
        parameter(params, "word"),
    )
    largest = whole_option("largest", largest, 1, 2**word - 1)
    return {
        "strength": as_rows((between(rng, 1, largest) for _ in bonds), word),
        "opposed": [between(rng, 0, 1) for _ in bonds],
    }


SPIN_GLASS = Problem("spin-glass", judge_spins, {"random": random_bonds})
