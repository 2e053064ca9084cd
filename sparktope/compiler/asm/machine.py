"""The interpreter drives this machine, which has the memory and a function for each line of Asm."""

import operator
from collections.abc import Callable, Mapping

from sparktope.compiler.asm.instructions import (
    Assembly,
    Branch,
    Choose,
    Fill,
    ForLoop,
    Goto,
    Operand,
    Pay,
    Read,
    Require,
    Return,
    Set,
    WhileLoop,
    Write,
)
from sparktope.compiler.lang.operators import OPERATORS
from sparktope.compiler.lang.tree import Variable
from sparktope.compiler.lang.values import Value, bits_of, number_of, to_bits
from sparktope.errors import Place

Step = Callable[[], int]  # runs one line and gives the number of the next
Chooser = Callable[[int, int], int]  # picks a value from the first number to the second, both included
HALTED = -1


class DiscardedError(Exception):
    """The run failed a `require`, or had to choose from an empty range. Its argument is the place."""


_OPERATIONS = {name: definition.compute for name, definition in OPERATORS.items()}
_OPERATIONS |= dict.fromkeys(("copy", "copyw"), operator.or_)  # a single operand is given twice


class _Array:
    """This holds an array's bits, a word to a cell, so that a row of an integer matrix is one cell.

    Only the cells written since the last fill are kept: no step is slower on a large array.
    """

    __slots__ = ("blank", "cells")

    def __init__(self) -> None:
        self.cells: dict[int, int] = {}
        self.blank = 0

    def fill(self, blank: int) -> None:
        self.cells.clear()
        self.blank = blank


class Machine:
    """Making a machine takes longer than a short run does, so one machine can `start` many runs."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        self._word = assembly.program.word
        self._registers: list[int] = []  # scalars, and constants too, so that all operands are read alike
        self._slots: dict[str | int, int] = {}
        self._arrays = {each: _Array() for each in assembly.variables if each.kind in ("array", "matrix")}
        self.warnings: dict[tuple[int, str], str] = {}  # the first of each kind on each source line
        self.iterations = [0] * len(assembly.lines)  # the most that a `while` has taken, at its test
        self._counts = [0] * len(assembly.lines)  # likewise, those since it was entered
        self.choose: Chooser = min
        self.choices: list[int] = []
        self.cost = 0
        self.steps = [self._step(number) for number in range(len(assembly.lines))]
        for loop in assembly.loops:
            if isinstance(loop, WhileLoop):
                self.steps[loop.test] = self._counting(loop)
            else:
                self.steps[loop.lines.start - 1] = self._watching_for_wrap(loop)

    def start(self, inputs: Mapping[str, Value]) -> None:
        """Forget any earlier run, and load these inputs."""
        self._registers[:] = [key if isinstance(key, int) else 0 for key in self._slots]
        self._counts[:] = self.iterations[:] = [0] * len(self.steps)
        self.warnings.clear()
        self.choices.clear()
        self.cost = 0
        for array in self._arrays.values():
            array.fill(0)
        for variable in self.assembly.program.inputs:
            self._load(variable, to_bits([variable], inputs))

    def reader(self, operand: Operand) -> Callable[[], int]:
        """Make a function that reads an operand's current value quickly."""
        registers, slot = self._registers, self._slot(operand)
        return lambda: registers[slot]

    def bits(self, variable: Variable) -> list[int]:
        if variable not in self._arrays:
            return bits_of(self._registers[self._slot(variable)], variable.bits)
        array, word = self._arrays[variable], self._word
        return [array.cells.get(at // word, array.blank) >> at % word & 1 for at in range(variable.bits)]

    def locator(
        self, array: Variable, indices: tuple[Operand, ...], place: Place, effect: str
    ) -> Callable[[], int]:
        """Make a function that finds an element's first bit. Out of range, it warns and gives -1."""
        registers, first, second = self._registers, self._slot(indices[0]), self._slot((*indices, 0)[1])
        rows, columns = (*array.shape, 1)[:2]

        def locate() -> int:
            row, column = registers[first], registers[second]
            if row < rows and column < columns:
                return row * columns + column
            if (place.line, "range") not in self.warnings:
                shown = ",".join(map(str, (row, column)[: len(indices)]))
                shown = f"[{shown}]" if len(indices) < len(array.shape) else shown
                declared = f"{array.kind} {array.name}[{','.join(map(str, array.shape))}]"
                self._warn(
                    place, "range", f"{array.name}[{shown}] is out of range for {declared}, so {effect}"
                )
            return -1

        return locate

    def _load(self, variable: Variable, bits: list[int]) -> None:
        if variable in self._arrays:
            starts = enumerate(range(0, len(bits), self._word))
            self._arrays[variable].cells.update(
                {cell: number_of(bits[at : at + self._word]) for cell, at in starts}
            )
        else:
            self._registers[self._slot(variable)] = number_of(bits)

    def _slot(self, operand: Operand) -> int:
        slot = self._slots.setdefault(operand if isinstance(operand, int) else operand.name, len(self._slots))
        if slot == len(self._registers):
            self._registers.append(operand if isinstance(operand, int) else 0)
        return slot

    def _warn(self, place: Place, kind: str, message: str) -> None:
        self.warnings.setdefault((place.line, kind), f"{place}: warning: {message}")

    def _step(self, number: int) -> Step:
        line, following, registers = self.assembly.lines[number], number + 1, self._registers
        match line.instruction:
            case Set() as instruction:
                return self._set(instruction, following)
            case Return(target, value):
                return self._set(Set(target, "copy", (value,)), HALTED)
            case Read() as instruction:
                return self._read(instruction, line.place, following)
            case Write() as instruction:
                return self._write(instruction, line.place, following)
            case Fill() as instruction:
                return self._fill(instruction, following)
            case Goto(destination):
                return lambda: destination
            case Branch(condition, when, destination):
                flag = self._slot(condition)
                return lambda: destination if registers[flag] == when else following
            case Choose() as instruction:
                return self._choose(instruction, line.place, following)
            case Require(condition):
                return self._require(condition, line.place, following)
            case Pay() as instruction:
                return self._pay(instruction, following)

    def _choose(self, instruction: Choose, place: Place, following: int) -> Step:
        registers, target = self._registers, self._slot(instruction.target)
        low, high = self._slot(instruction.low), self._slot(instruction.high)

        def step() -> int:
            first, last = registers[low], registers[high]
            if first > last or not first <= (value := self.choose(first, last)) <= last:
                raise DiscardedError(place)
            registers[target] = value
            self.choices.append(value)
            return following

        return step

    def _require(self, condition: Operand, place: Place, following: int) -> Step:
        holds = self.reader(condition)

        def step() -> int:
            if not holds():
                raise DiscardedError(place)
            return following

        return step

    def _pay(self, instruction: Pay, following: int) -> Step:
        amount = self.reader(instruction.amount)

        def step() -> int:
            self.cost += instruction.sign * amount()
            return following

        return step

    def _set(self, instruction: Set, following: int) -> Step:
        registers, target = self._registers, self._slot(instruction.target)
        left, right = self._slot(instruction.operands[0]), self._slot(instruction.operands[-1])
        function, mask = _OPERATIONS[instruction.operation], 2**instruction.target.bits - 1

        def step() -> int:
            registers[target] = function(registers[left], registers[right]) & mask
            return following

        return step

    def _read(self, instruction: Read, place: Place, following: int) -> Step:
        registers, target = self._registers, self._slot(instruction.target)
        array, word, mask = self._arrays[instruction.array], self._word, 2**instruction.target.bits - 1
        locate = self.locator(instruction.array, instruction.indices, place, "it reads as 0")

        def step() -> int:
            at = locate()
            registers[target] = array.cells.get(at // word, array.blank) >> at % word & mask if at >= 0 else 0
            return following

        return step

    def _write(self, instruction: Write, place: Place, following: int) -> Step:
        registers, value = self._registers, self._slot(instruction.value)
        array, word, mask = self._arrays[instruction.array], self._word, 2**instruction.width - 1
        locate = self.locator(instruction.array, instruction.indices, place, "writing it does nothing")

        def step() -> int:
            if (at := locate()) >= 0:
                cell, shift = divmod(at, word)
                others = array.cells.get(cell, array.blank) & ~(mask << shift)
                array.cells[cell] = others | registers[value] << shift
            return following

        return step

    def _fill(self, instruction: Fill, following: int) -> Step:
        array, blank = self._arrays[instruction.array], instruction.bit * (2**self._word - 1)

        def step() -> int:
            array.fill(blank)
            return following

        return step

    def _counting(self, loop: WhileLoop) -> Step:
        """Wrap the test of a `while`, so as to keep the most iterations that one entry to it has taken."""
        line, test, counts, most = loop.test, self.steps[loop.test], self._counts, self.iterations

        def step() -> int:
            following = test()
            count = counts[line] = counts[line] + 1 if following == line + 1 else 0
            if count > most[line]:
                most[line] = count
            return following

        return step

    def _watching_for_wrap(self, loop: ForLoop) -> Step:
        """Wrap the line that sets the stop of a `for`, so as to warn if the counter is already past it."""
        set_stop = self.steps[loop.lines.start - 1]
        registers, counter, stop = self._registers, self._slot(loop.counter), self._slot(loop.stop)

        def step() -> int:
            following = set_stop()
            if registers[counter] > registers[stop]:
                limits = f"from {registers[counter]} to {registers[stop]}"
                self._warn(loop.place, "wrap", f"this 'for' runs {limits}, so its counter wraps round")
            return following

        return step
