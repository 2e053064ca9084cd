"""The search runs this code, which is a program on one input, unrolled into instructions on registers.

Every bool, int and element of an array has a register of its own. A `CHOOSE` is a *site*, where runs
wait to be merged. The first and the last instruction are sites too, with nothing to choose.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sparktope.compiler.asm.intervals import Interval
from sparktope.errors import Place

# These set the target to an operation on left and right, cut to the word.
OR, XOR, AND, EQ, LT, LE, SHL, SHR, ADD, SUB, MUL, DIV, MOD, MIN, MAX = range(15)
CONSTANT = 15  # target <- number
LOCATE = 16  # target <- left * number + right, or NOWHERE unless left <= last and right < number
LOOK_UP = 17  # target <- constants[number + left], or 0 unless first <= left <= last
LOAD = 18  # the same from the registers
STORE = 19  # registers[number + left] <- right, if first <= left <= last
PAY = 20  # cost <- cost + number * left
COUNT = 21  # target <- left + 1, but the promise of an `atmost` is broken if left >= number
REQUIRE = 22  # discard the run if left is 0
JUMP = 23  # go to the line `number` if left is 0
CHOOSE = 24  # wait at the site `number`, and go on with each target from left to right

ZERO = 0  # the register that always holds 0
NOWHERE = 2**32 - 1


class Instruction(NamedTuple):
    operation: int
    target: int = ZERO
    left: int = ZERO
    right: int = ZERO
    number: int = 0
    first: int = 0
    last: int = 0
    reach: int = 0  # the registers that a LOAD or a STORE can touch, with a bit for each


class Site(NamedTuple):
    """This is a `choose` in one round of the loops round it, with the ranges of its two ends."""

    place: Place
    low: Interval = (0, 0)
    high: Interval = (0, 0)


class Unrolled(NamedTuple):
    code: Sequence[Instruction]
    places: Mapping[int, Place]  # by line, for those that an error may name
    sites: Sequence[Site]
    constants: Sequence[int]
    initial: Sequence[int]  # each register's first value
    ranges: Mapping[int, Interval]  # all the values of each register that is ever assigned
    owners: Mapping[int, str]  # each variable's name, by its first register
