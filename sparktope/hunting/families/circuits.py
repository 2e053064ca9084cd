"""The gates that the shipped programs make.

`formulations.circuit` makes them by the million, but on a fresh install its kernels take seconds to compile.
A few hundred are enough here, so this follows the Asm with the plain netlist and the same operations.
"""

from functools import cache

from sparktope.asm.instructions import Assembly, Branch, Fill, Goto, Operand, Read, Return, Set, Write
from sparktope.asm.lower import lower
from sparktope.formulations import words
from sparktope.formulations.gates import FALSE, TRUE, Gate, Literal, Netlist
from sparktope.formulations.words import Word
from sparktope.lang.load import load_program
from sparktope.lang.tree import Variable
from sparktope.suite.shipped import shipped_root

PROGRAMS: dict[str, dict[str, int | str]] = {
    "bellman-ford": {"n": 3, "word": 5},
    "crc32": {"m": 2},
    "edit-distance": {"m": 4},
    "makespan": {"m": 8, "n": 3, "word": 4},
    "matching": {"n": 4, "word": 3},
    "modular-power": {"k": 3},
    "spanning-tree": {"n": 4, "word": 4},
}
ENOUGH_GATES = 800


@cache
def gates_of(program: str) -> list[Gate | None]:
    """By node, as `Netlist` has them."""
    assembly = lower(load_program(shipped_root() / "programs" / f"{program}.spk", PROGRAMS[program]))
    net = Netlist()
    memory = [net.source() for variable in assembly.program.inputs for _ in range(variable.bits)]
    # By line: when control is there, and the memory then. The earliest goes first, so branches meet again.
    waiting = {0: (TRUE, memory + [FALSE] * (assembly.bits - len(memory)))}
    while waiting and len(net.gates) < ENOUGH_GATES:
        path, memory = waiting.pop(line := min(waiting))
        for target, test in _step(assembly, net, line, memory):
            if (taken := net.both(path, test)) == FALSE:
                continue
            other_path, other = waiting.get(target, (FALSE, memory))
            merged = [a if a == b else net.pick(taken, a, b) for a, b in zip(memory, other, strict=True)]
            waiting[target] = net.either(taken, other_path), merged
    return net.gates


def _step(assembly: Assembly, net: Netlist, line: int, memory: list[Literal]) -> list[tuple[int, Literal]]:
    """Carry out a line. Return the lines that may come next, and when each does."""

    def value(operand: Operand, width: int = assembly.program.word) -> Word:
        if isinstance(operand, int):
            return words.constant(operand, width)
        return tuple(memory[assembly.offsets[operand] :][: operand.bits])

    def store(variable: Variable, word: Word) -> None:
        memory[assembly.offsets[variable] : assembly.offsets[variable] + len(word)] = word

    def address(array: Variable, indices: tuple[Operand, ...]) -> words.Address:
        return words.address(net, assembly.offsets[array], array.shape, [*map(value, indices)])

    match assembly.lines[line].instruction:
        case Set(target, operation, operands):
            width = assembly.program.word if operation.endswith("w") else 1
            store(target, words.operate(net, operation, *(value(each, width) for each in operands)))
        case Read(target, array, indices):
            # A cone may cut a gate's inputs loose. `words.read` would leave one with no true case, or two.
            where, word = address(array, indices), words.constant(0, target.bits)
            for cube, start in where.cells:
                word = tuple(
                    net.pick(net.all_of(cube), memory[at], old) for at, old in enumerate(word, start)
                )
            store(target, word)
        case Write(array, indices, operand):
            where = address(array, indices)
            for cube, start in where.cells:
                for at, literal in enumerate(value(operand, where.width), start):
                    memory[at] = net.pick(net.all_of(cube), literal, memory[at])
        case Fill(array, bit):
            store(array, (bit,) * array.bits)
        case Goto(to):
            return [(to, TRUE)]
        case Branch(condition, when, to):
            jumps = value(condition)[0] ^ 1 ^ when
            return [(to, jumps), (line + 1, jumps ^ 1)]
        case Return():
            return []
    return [(line + 1, TRUE)]
