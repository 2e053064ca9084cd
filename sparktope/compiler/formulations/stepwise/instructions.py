"""This module states what each instruction asks of one step, as in section 4 of the paper.

Every instruction comes down to "when this line runs, this bit takes this value". A value is a gate
over the bits before the step; its clauses, with S(line, t) added to each, are the line's rows. For
`s <- x xor y` they are the paper's four. Gates further in, such as carries and index decoders, get
columns that every line shares, and are defined whether a line runs or not, so they are always pinned.
"""

from collections import defaultdict

from sparktope.compiler.asm.instructions import (
    Assembly,
    Branch,
    Fill,
    Goto,
    Operand,
    Read,
    Return,
    Set,
    Write,
)
from sparktope.compiler.formulations import words
from sparktope.compiler.formulations.gates import (
    FALSE,
    Cover,
    Cube,
    Literal,
    cover_of,
    cube_of,
    defining_clauses,
    literal_cover,
)
from sparktope.compiler.formulations.memory import Elements, Layout, Memory, cells, layout_of
from sparktope.compiler.formulations.netlist import Netlist
from sparktope.compiler.formulations.words import Word
from sparktope.compiler.lang.tree import Variable


class StepLogic:
    """These are the gates and clauses of one step, in which any line might run."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        bits, lines = assembly.bits, len(assembly.lines)
        self.net = Netlist(bits + lines + bits)
        sources = Memory(self.net, bits + lines + bits)
        self.before = sources.bits[:bits].tolist()  # B(bit, t - 1)
        self.running = sources.bits[bits : bits + lines].tolist()  # S(line, t)
        self.after = sources.bits[bits + lines :].tolist()  # B(bit, t)
        self.clauses: list[list[Cube]] = [[] for _ in assembly.lines]
        self.jumps: dict[int, Literal] = {}  # for each branch: it runs, and jumps
        # For each bit, the lines that may write it, each with the literal that says it does.
        self.writers: dict[int, dict[int, Literal]] = defaultdict(dict)
        self._elements = Elements(self.net, sources)
        for line in range(len(assembly.lines)):
            self._add(line)

    def _add(self, line: int) -> None:
        running, offsets = self.running[line], self.assembly.offsets
        match self.assembly.lines[line].instruction:
            case Set(target, operation, operands):
                width = self.assembly.program.word if operation.endswith("w") else 1
                value = words.operate(self.net, operation, *(self._word(each, width) for each in operands))
                self._assign(line, running, offsets[target], value)
            case Read(target, array, indices):
                value = self._elements.read(self._layout(array, indices), *self._indices(indices))
                self._assign(line, running, offsets[target], value)
            case Write(array, indices, operand):
                layout = self._layout(array, indices)
                for chosen, start in cells(self._elements.locate(layout, *self._indices(indices))):
                    when = self.net.all_of((running, *chosen))
                    self._assign(line, when, start, self._word(operand, layout[-1]))
            case Fill(array, bit):
                self._assign(line, running, offsets[array], (bit,) * array.bits)
            case Return(target, operand):
                self._assign(line, running, offsets[target], self._word(operand, 1))
            case Branch(condition, when):
                self.jumps[line] = self.net.both(running, self.before[offsets[condition]] ^ (not when))
            case Goto():
                pass

    def _assign(self, line: int, when: Literal, start: int, value: Word) -> None:
        if when == FALSE:
            return
        for bit, literal in enumerate(value, start):
            self.writers[bit][line] = when
            clauses = (
                cube_of((when, *cube)) for cube in defining_clauses(self.after[bit], self._cover(literal))
            )
            self.clauses[line] += (clause for clause in clauses if clause is not None)

    def _cover(self, literal: Literal) -> Cover:
        if (gate := self.net.gate(literal >> 1)) is None:
            return literal_cover(literal)
        return cover_of(gate).negated() if literal & 1 else cover_of(gate)

    def _word(self, operand: Operand, width: int) -> Word:
        if isinstance(operand, int):
            return words.constant(operand, width)
        start = self.assembly.offsets[operand]
        return tuple(self.before[start : start + operand.bits])

    def _layout(self, array: Variable, indices: tuple[Operand, ...]) -> Layout:
        return layout_of(self.assembly.offsets[array], array.shape, len(indices))

    def _indices(self, indices: tuple[Operand, ...]) -> list[Word]:
        return [self._word(index, self.assembly.program.word) for index in indices]
