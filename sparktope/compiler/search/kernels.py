"""The search has two inner loops: one runs many runs side by side, and one keeps the cheapest of each state.

A *state* is a row of 64-bit words: its cost, its origin, and then its key, which packs the live registers.
The origin has the number of the state that it came from in its upper half, and the value chosen there in
its lower half.

The code is interpreted, so nothing is compiled for a program. That costs little, because each instruction
is a plain loop over hundreds of *lanes*, one for each run. A lane that has jumped ahead sits idle until
the others reach its line.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparktope.compiler.search import code as ops
from sparktope.compiler.search.liveness import Packed
from sparktope.staircase.kernels.jit import lean_kernel, part

Words = NDArray[np.int64]
Column = NDArray[np.uint32]

COST, ORIGIN, KEY = range(3)  # the columns of a state
# The entries of a cursor: the next state and how many of its values are done; the furthest line that
# discarded a run; and the line that stopped the search, if any.
STATE, DONE, DISCARDED, STOPPED = range(4)
_GONE = 2**31 - 1  # the line of a lane whose run is discarded or is waiting at a site
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio


class Lanes(NamedTuple):
    """These arrays are the kernel's working memory. The last index of each is the lane."""

    registers: Column
    result: Column
    line: NDArray[np.int32]  # a lane is active once the instruction is at or past its line
    cost: Words
    origin: Words
    source: Words  # the state that a lane starts from, and later the lanes that arrive
    word: Words


@lean_kernel
def advance(
    packed: Packed,
    top: int,
    most_steps: int,
    lanes: Lanes,
    site: int,
    states: Words,
    first_number: int,
    cursor: Words,
    arrivals: Words,
    destinations: NDArray[np.int32],
) -> int:
    """Run states on from a site, with each value that they may choose, until they reach further sites.

    It fills `arrivals` with the new states and `destinations` with their sites, and says how many there are.
    It starts at the cursor, and moves that on. `top` is the largest int.
    """
    arrived, room = 0, len(arrivals)
    while room >= len(lanes.line) and cursor[STATE] < len(states) and not cursor[STOPPED]:
        count = _start(packed, lanes, site, states, first_number, cursor)
        room -= count
        line, steps = packed.sites[site, 0] + 1 if count else _GONE, 0
        lanes.line[:count] = line
        while line != _GONE:
            instruction = packed.code[line]
            operation, number = instruction[0], instruction[4]
            steps += 1
            if _is_stopped(instruction, lanes, count, line, steps > most_steps):
                cursor[STOPPED] = line
                break
            if operation < ops.REQUIRE:
                _compute(instruction, packed.constants, top, lanes, count, line)
                line += 1
                continue
            if operation == ops.CHOOSE:
                more = _arrive(packed, lanes, count, line, number, arrivals[arrived:])
                destinations[arrived : arrived + more] = number
                arrived += more
            condition = lanes.registers[ops.ZERO if operation == ops.CHOOSE else instruction[2]]
            following, left = _jump(
                condition, lanes.line, count, line, number if operation == ops.JUMP else _GONE
            )
            if left and operation == ops.REQUIRE:
                cursor[DISCARDED] = max(cursor[DISCARDED], line)
            line = following
    return arrived


@part
def _start(packed: Packed, lanes: Lanes, site: int, states: Words, first_number: int, cursor: Words) -> int:
    """Give each lane a state and a value to choose, and say how many lanes got one."""
    line, start, end = packed.sites[site, 0], packed.sites[site, 1], packed.sites[site, 2]
    chosen, index, cost, origin = (
        lanes.registers[packed.code[line, 1]],
        lanes.source,
        lanes.cost,
        lanes.origin,
    )
    state, done, count = cursor[STATE], cursor[DONE], 0
    while state < len(states) and count < len(index):
        low = _field(packed.fields[start], states[state, KEY]) + done
        values = _field(packed.fields[start + 1], states[state, KEY]) + 1 - low
        if values <= 0:
            cursor[DISCARDED] = max(cursor[DISCARDED], line)
        taken, paid = max(0, min(values, len(index) - count)), states[state, COST]
        for each in range(taken):
            to = np.uint64(count + each)  # an unsigned index is quicker, since it cannot count from the end
            index[to], cost[to], origin[to] = state, paid, (first_number + state) << 32 | low + each
        count += taken
        state, done = (state, done + taken) if taken < values else (state + 1, 0)
    cursor[STATE], cursor[DONE] = state, done
    for lane in range(count):
        chosen[lane] = origin[lane]
    words, loaded = lanes.word, -1
    for at in range(start + 2, end):
        register, word, shift, mask, least = _five(packed.fields[at])
        if word != loaded:
            loaded = word
            for lane in range(count):
                words[lane] = states[np.uint64(index[lane]), np.uint64(KEY + word)]
        values_of = lanes.registers[register]
        for lane in range(count):
            values_of[lane] = (words[lane] >> shift & mask) + least
    return count


@part
def _five(row: Words) -> tuple[int, int, int, int, int]:
    return row[0], row[1], row[2], row[3], row[4]


@part
def _field(field: Words, word: int) -> int:
    _, _, shift, mask, least = _five(field)
    return (word >> shift & mask) + least


@part
def _arrive(packed: Packed, lanes: Lanes, count: int, line: int, site: int, arrivals: Words) -> int:
    """Pack the active lanes into states, and say how many there are."""
    index, words, arrived = lanes.source, lanes.word, 0
    for lane in range(count):
        index[np.uint64(arrived)] = lane
        arrived += lanes.line[lane] <= line
    for each in range(arrived):
        source = np.uint64(index[each])
        arrivals[each, COST], arrivals[each, ORIGIN] = lanes.cost[source], lanes.origin[source]
    at, end = packed.sites[site, 1], packed.sites[site, 2]
    for word in range(packed.sites[site, 3]):
        words[:count] = 0
        while at < end and packed.fields[at, 1] == word:
            register, _, shift, mask, least = _five(packed.fields[at])
            values = lanes.registers[register]
            for lane in range(count if mask else 0):
                words[lane] |= (np.int64(values[lane]) - least & mask) << shift
            at += 1
        for each in range(arrived):
            arrivals[each, KEY + word] = words[np.uint64(index[each])]
    return arrived


@part
def _jump(
    condition: Column, lines: NDArray[np.int32], count: int, line: int, target: int
) -> tuple[int, bool]:
    """Send the active lanes whose condition is 0 to the target. Give the next line, and whether any went."""
    here, onward, away = np.int32(line), np.int32(line + 1), np.int32(target)
    following, went = np.int32(_GONE), False
    for lane in range(count):
        own = lines[lane]
        goes = (own <= here) & (condition[lane] == 0)
        own = away if goes else max(own, onward)
        lines[lane] = own
        following, went = min(following, own), went | goes
    return int(following), went


@part
def _is_stopped(instruction: Words, lanes: Lanes, count: int, line: int, is_late: bool) -> bool:
    """Say whether a run breaks an `atmost` here, or goes round a loop after too many steps."""
    operation, _, left, _, number = _five(instruction)
    if operation == ops.COUNT:
        for lane in range(count):
            if lanes.line[lane] <= line and lanes.registers[left, lane] >= number:
                return True
    return is_late and operation == ops.JUMP and number <= line


@part
def _compute(instruction: Words, constants: Column, top: int, lanes: Lanes, count: int, line: int) -> None:
    """Run an instruction that does not branch. Idle lanes compute too, but their results are dropped."""
    operation, target, left, right, number = _five(instruction)
    first, last, here = instruction[5], instruction[6], np.int32(line)
    registers, result, lines, cost = lanes.registers, lanes.result, lanes.line, lanes.cost
    x, y = registers[left], registers[right]
    if operation == ops.PAY:
        for lane in range(count):
            amount = np.int64(x[lane]) * (lines[lane] <= here)
            cost[lane] += amount if number > 0 else -amount
        return
    if operation == ops.STORE:
        for lane in range(count):
            if (lines[lane] <= here) & (first <= x[lane]) & (x[lane] <= last):
                registers[np.uint64(number + x[lane]), lane] = y[lane]
        return
    if operation == ops.CONSTANT:
        result[:count] = number
    elif operation == ops.COUNT:
        for lane in range(count):
            result[lane] = x[lane] + 1
    elif operation == ops.LOCATE:
        for lane in range(count):
            is_inside = (x[lane] <= last) & (y[lane] < number)
            result[lane] = x[lane] * number + y[lane] if is_inside else ops.NOWHERE
    elif operation == ops.LOOK_UP:
        for lane in range(count):
            at = min(max(np.int64(x[lane]), first), last)
            result[lane] = constants[np.uint64(number + at)] * (at == x[lane])
    elif operation == ops.LOAD:
        for lane in range(count):
            at = min(max(np.int64(x[lane]), first), last)
            result[lane] = registers[np.uint64(number + at), lane] * (at == x[lane])
    else:
        _operate(operation, x, y, result, count)
    values, mask = registers[target], np.uint32(top if operation < ops.CONSTANT else ops.NOWHERE)
    for lane in range(count):
        new, old = np.uint32(result[lane] & mask), values[lane]
        values[lane] = new if lines[lane] <= here else old


@part
def _operate(operation: int, x: Column, y: Column, result: Column, count: int) -> None:
    """Each operator has a loop of its own, which the compiler turns into vector instructions."""
    if operation == ops.OR:
        for lane in range(count):
            result[lane] = x[lane] | y[lane]
    elif operation == ops.XOR:
        for lane in range(count):
            result[lane] = x[lane] ^ y[lane]
    elif operation == ops.AND:
        for lane in range(count):
            result[lane] = x[lane] & y[lane]
    elif operation == ops.EQ:
        for lane in range(count):
            result[lane] = x[lane] == y[lane]
    elif operation == ops.LT:
        for lane in range(count):
            result[lane] = x[lane] < y[lane]
    elif operation == ops.LE:
        for lane in range(count):
            result[lane] = x[lane] <= y[lane]
    elif operation == ops.SHL:
        for lane in range(count):
            result[lane] = np.uint64(x[lane]) << min(y[lane], np.uint32(32))
    elif operation == ops.SHR:
        for lane in range(count):
            result[lane] = np.uint64(x[lane]) >> min(y[lane], np.uint32(32))
    elif operation == ops.ADD:
        for lane in range(count):
            result[lane] = x[lane] + y[lane]
    elif operation == ops.SUB:
        for lane in range(count):
            result[lane] = x[lane] - y[lane]
    elif operation == ops.MUL:
        for lane in range(count):
            result[lane] = x[lane] * y[lane]
    elif operation == ops.DIV:
        for lane in range(count):
            result[lane] = x[lane] // y[lane] if y[lane] else np.uint32(ops.NOWHERE)
    elif operation == ops.MOD:
        for lane in range(count):
            result[lane] = x[lane] % y[lane] if y[lane] else x[lane]
    elif operation == ops.MIN:
        for lane in range(count):
            result[lane] = min(x[lane], y[lane])
    else:
        for lane in range(count):
            result[lane] = max(x[lane], y[lane])


@lean_kernel
def keep_cheapest(arrivals: Words, states: Words, count: int, slots: Column) -> int:
    """Add states to the first `count`, keeping the cheapest for each key, and say how many there now are.

    `slots` is a hash table with linear probing. It holds 1 more than a state's row, or 0 where it is empty.
    Its length is a power of two. Both it and `states` must have room for all the arrivals.
    """
    width, mask, shift = states.shape[1], np.uint64(len(slots) - 1), np.uint64(64)
    while np.uint64(1) << np.uint64(64) - shift <= mask:
        shift -= np.uint64(1)
    for each in range(len(arrivals)):
        mixed = np.uint64(arrivals[each, KEY]) * _MIXER
        for column in range(KEY + 1, width):
            mixed = (mixed ^ mixed >> np.uint64(32) ^ np.uint64(arrivals[each, column])) * _MIXER
        slot = mixed >> shift
        while slots[slot]:
            row = np.uint64(slots[slot]) - np.uint64(1)
            column = KEY
            while column < width and states[row, column] == arrivals[each, column]:
                column += 1
            if column == width:
                if arrivals[each, COST] < states[row, COST]:
                    states[row, COST], states[row, ORIGIN] = arrivals[each, COST], arrivals[each, ORIGIN]
                break
            slot = slot + np.uint64(1) & mask
        else:
            for column in range(width):
                states[count, column] = arrivals[each, column]
            count += 1
            slots[slot] = count
    return count
