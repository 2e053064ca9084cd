"""Liveness finds the registers that may still be read at each site. Only those are packed into a state.

A register is live only if it can reach a cost, a `require`, the range of a `choose`, or a branch that
decides one of those. The outputs are not live for their own sake, since the replay computes them.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparktope.compiler.asm.intervals import Interval
from sparktope.compiler.search import code as ops
from sparktope.compiler.search.code import ZERO, Instruction, Unrolled


class Field(NamedTuple):
    """This is a register's place in a state's key, which holds its value less `least`."""

    register: int
    word: int
    shift: int
    mask: int
    least: int


class Packed(NamedTuple):
    """This is the live part of an unrolled program, as arrays for the kernels."""

    code: NDArray[np.int64]  # a row for each `Instruction`, without its reach
    lines: NDArray[np.int64]  # the line that each had before
    fields: NDArray[np.int64]  # a row for each `Field`; a site's first two are the ends of its choice
    sites: NDArray[np.int64]  # each one's line, the start and the end of its fields, and its key's words
    constants: NDArray[np.uint32]


def pack(unrolled: Unrolled) -> Packed:
    lines, live = live_code(unrolled.code)
    code = np.array([unrolled.code[line][:-1] for line in lines], np.int64)
    jumps = code[:, 0] == ops.JUMP
    code[jumps, 4] = np.searchsorted(lines, code[jumps, 4])
    fields: list[Field] = []
    sites = []
    for number, line in enumerate(np.flatnonzero(code[:, 0] == ops.CHOOSE)):
        site, choice = unrolled.sites[number], unrolled.code[lines[line]]
        ranges = [(choice.left, site.low), (choice.right, site.high)]
        for register in _members(live[number] & ~(1 << ZERO)):
            first = unrolled.initial[register], unrolled.initial[register]
            ranges.append((register, unrolled.ranges.get(register, first) if number else first))
        start = len(fields)
        fields += _fields(ranges)
        sites.append((line, start, len(fields), fields[-1].word + 1))
    constants = np.array(unrolled.constants, np.uint32)
    return Packed(code, np.array(lines), np.array(fields, np.int64), np.array(sites, np.int64), constants)


def live_code(code: Sequence[Instruction]) -> tuple[list[int], dict[int, int]]:
    """Find the lines that matter, and for each site the registers that are live while runs wait there.

    A set of registers is an integer with a bit for each. Loops need the backward pass to be repeated.
    """
    targets = {each.number for each in code if each.operation == ops.JUMP}
    loops = {
        each.number for line, each in enumerate(code) if each.operation == ops.JUMP and each.number <= line
    }
    live_at = dict.fromkeys(targets, 0)
    is_settled = False
    while not is_settled:
        is_settled, live = True, 0
        kept: list[int] = []
        kept_from: dict[int, int] = {}  # how many lines are kept from each target on
        at_sites: dict[int, int] = {}
        for line in reversed(range(len(code))):
            operation, target, left, right, number, _, _, reach = code[line]
            if operation == ops.JUMP:
                matters = number <= line or kept_from[number] != len(kept)
            elif operation == ops.STORE:
                matters = bool(live & reach)
            else:
                matters = operation >= ops.PAY or bool(live >> target & 1)
            if matters:
                kept.append(line)
                never_goes_on = left == ZERO and operation in (ops.COUNT, ops.REQUIRE, ops.JUMP)
                live = 0 if never_goes_on else live & ~(1 << target)
                if operation == ops.CHOOSE:
                    at_sites[number] = live
                elif operation == ops.JUMP:
                    live |= live_at[number]
                elif operation == ops.LOAD:
                    live |= reach
                live |= 1 << left | 1 << right
            if line in targets:
                is_settled &= line not in loops or live_at[line] == live
                live_at[line], kept_from[line] = live, len(kept)
    return kept[::-1], at_sites


def _fields(ranges: Sequence[tuple[int, Interval]]) -> Iterator[Field]:
    """Each register gets as many bits as its range needs, within one word."""
    word = shift = 0
    for register, (least, most) in ranges:
        width = (most - least).bit_length()
        if shift + width > 64:
            word, shift = word + 1, 0
        yield Field(register, word, shift if width else 0, 2**width - 1, least)
        shift += width


def _members(registers: int) -> Iterator[int]:
    while registers:
        yield (highest := registers.bit_length() - 1)
        registers ^= 1 << highest
