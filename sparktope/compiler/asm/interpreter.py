"""The interpreter runs Asm, counts its steps, and can record the memory after each of them."""

from array import array
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from sparktope.compiler.asm.instructions import Assembly, Fill, Line, Read, Return, Set, WhileLoop, Write
from sparktope.compiler.asm.machine import HALTED, Chooser, Machine
from sparktope.compiler.lang.tree import Program
from sparktope.compiler.lang.values import Value, Values, bits_of, from_bits, to_bits
from sparktope.errors import InputError, Place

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


MAX_STEPS = 10_000_000


@dataclass(frozen=True, eq=False)
class Run:
    outputs: Values
    steps: int  # the `return` included
    lines: NDArray[np.int32]  # the Asm line of each step
    iterations: Mapping[Place, int]  # for each `while`, the most that one entry to it took
    warnings: tuple[str, ...]
    memory: NDArray[np.uint8] | None = None  # [steps + 1, bits]; row t is the memory after t steps
    cost: int | None = None  # None unless the program chooses
    choices: tuple[int, ...] = ()  # the value of each `choose`, in the order in which they ran
    word_matrices: frozenset[str] = frozenset()  # if the program chooses, those whose rows it uses as ints


def execute(
    program: Assembly | Machine,
    inputs: Mapping[str, Value],
    *,
    name: str = "this input",
    memory: bool = False,
    max_steps: int = MAX_STEPS,
    check_atmost: bool = True,
    choose: Chooser | None = None,
) -> Run:
    """Run a program on inputs as `parse_inputs` gives them. Errors call the inputs `name`.

    A program that chooses needs `choose`, which makes its choices. Its run may raise `DiscardedError`.
    """
    machine = program if isinstance(program, Machine) else Machine(program)
    assembly = machine.assembly
    if choose is None:
        refuse_choices(assembly.program)
    else:
        machine.choose = choose
    machine.start(inputs)
    trace = array("i")
    record, steps, line = trace.append, machine.steps, 0
    for _ in repeat(None, max_steps):
        record(line)
        line = steps[line]()
        if line == HALTED:
            break
    lines = np.frombuffer(trace, np.int32)
    if line != HALTED:
        raise _endless(assembly, lines, name)
    whiles = [loop for loop in assembly.loops if isinstance(loop, WhileLoop)]
    iterations: dict[Place, int] = {}
    for loop in whiles:  # a procedure's loop has a copy for each call
        iterations[loop.place] = max(iterations.get(loop.place, 0), machine.iterations[loop.test])
    for loop in whiles if check_atmost else ():
        if loop.atmost is not None and (seen := iterations[loop.place]) > loop.atmost:
            message = f"this loop promises atmost {loop.atmost} iterations, but takes {seen} on {name}"
            raise InputError(message, loop.place, f"atmost {seen} would do for this input")
    outputs = assembly.program.outputs
    return Run(
        from_bits(outputs, (bit for variable in outputs for bit in machine.bits(variable))),
        len(lines),
        lines,
        iterations,
        tuple(machine.warnings.values()),
        memory_history(machine, inputs, trace) if memory else None,  # last, since it starts the machine again
        machine.cost if assembly.program.chooses else None,
        tuple(machine.choices),
        assembly.program.word_matrices if assembly.program.chooses else frozenset(),
    )


def refuse_choices(program: Program) -> None:
    """Raise an error if the program chooses, for the stages that need one run for each input."""
    if program.chooses:
        raise InputError(
            "a program that uses choose, require, pay or earn has no stepwise or circuit LP",
            program.chooses,
            "make it a MIP with --formulation mip, or with 'formulations: [mip]' in a suite",
        )


def _endless(assembly: Assembly, lines: NDArray[np.int32], name: str) -> InputError:
    """Blame the innermost loop that the second half of the run never left, or else the busiest."""
    late = lines[len(lines) // 2 :]
    before = np.concatenate(([0], np.bincount(late, minlength=len(assembly.lines)).cumsum()))
    busiest = max(
        assembly.loops, key=lambda loop: before[loop.lines.stop] - before[loop.lines.start], default=None
    )
    culprit = "loop" if busiest else "program"
    return InputError(
        f"this {culprit} has not ended after the limit of {len(lines):,} steps on {name}",
        busiest.place if busiest else Place(assembly.program.name),
        "check that it can end; 'sparktope run --max-steps N' allows a longer run",
    )
