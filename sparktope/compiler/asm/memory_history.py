"""The memory after every step of a run, for the reference vector of a stepwise LP."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sparktope.compiler.asm.instructions import Assembly, Fill, Line, Read, Return, Set, Write
from sparktope.compiler.asm.machine import Machine
from sparktope.compiler.lang.values import Value, bits_of, to_bits

Change = Callable[[], tuple[int, bytes]]  # just after a line has run: where it wrote, and which bits


def memory_history(machine: Machine, inputs: Mapping[str, Value], lines: Sequence[int]) -> NDArray[np.uint8]:
    """Replay the run that took these lines. Row t is the memory after t steps."""
    assembly = machine.assembly
    machine.start(inputs)
    encode = cache(lambda value, width: bytes(bits_of(value, width)))
    changes = [_change(assembly, machine, line, encode) for line in assembly.lines]
    size = assembly.bits
    memory = bytearray(bytes(to_bits(assembly.program.inputs, inputs)).ljust(size, b"\0"))
    history = np.empty((len(lines) + 1, size), np.uint8)
    rows = history.reshape(-1).data
    rows[:size] = memory
    for row, line in enumerate(lines, 1):
        machine.steps[line]()
        start, bits = changes[line]()
        memory[start : start + len(bits)] = bits
        rows[row * size : (row + 1) * size] = memory
    return history


def _change(assembly: Assembly, machine: Machine, line: Line, encode: Callable[[int, int], bytes]) -> Change:
    match line.instruction:
        case Set(target) | Read(target) | Return(target):
            start, width, value = assembly.offsets[target], target.bits, machine.reader(target)
            return lambda: (start, encode(value(), width))
        case Write(array, indices, written) as write:
            # Indices and values are scalars, so writing to an array has left them as they were.
            start, width, value = assembly.offsets[array], write.width, machine.reader(written)
            locate = machine.locator(array, indices, line.place, "")
            return lambda: (start + at, encode(value(), width)) if (at := locate()) >= 0 else (0, b"")
        case Fill(array, bit):
            start, width = assembly.offsets[array], array.bits
            return lambda: (start, bytes([bit]) * width)
    return lambda: (0, b"")
