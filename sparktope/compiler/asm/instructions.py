"""Asm is the paper's register machine, in which one instruction is one step.

An instruction reads all its operands before it writes, and its target may be one of them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from math import prod

from sparktope.compiler.lang.operators import Operator
from sparktope.compiler.lang.tree import Program, Variable
from sparktope.errors import Place

Operand = Variable | int  # a bool or int variable, or a constant that fits where it stands


@dataclass(frozen=True)
class Set:
    target: Variable
    operation: Operator  # or "copy" or "copyw"
    operands: tuple[Operand, ...]


@dataclass(frozen=True)
class Read:
    """This reads a bit of an array or matrix, or with one index a matrix's row. Out of range, it gives 0."""

    target: Variable
    array: Variable
    indices: tuple[Operand, ...]


@dataclass(frozen=True)
class Write:
    """This writes what a `Read` with the same indices reads. Out of range, it does nothing."""

    array: Variable
    indices: tuple[Operand, ...]
    value: Operand

    @property
    def width(self) -> int:
        """This is the number of bits that are written."""
        return prod(self.array.shape[len(self.indices) :])


@dataclass(frozen=True)
class Fill:
    array: Variable
    bit: int


@dataclass(frozen=True)
class Goto:
    line: int


@dataclass(frozen=True)
class Branch:
    """Jump if the condition equals `when`: 1 for the paper's `if`, 0 for its `unless`."""

    condition: Variable
    when: int
    line: int


@dataclass(frozen=True)
class Return:
    target: Variable
    value: Operand


@dataclass(frozen=True)
class Choose:
    """The target takes any value from `low` to `high`. If there is none, the run is discarded."""

    target: Variable
    low: Operand
    high: Operand


@dataclass(frozen=True)
class Require:
    condition: Operand


@dataclass(frozen=True)
class Pay:
    amount: Operand
    sign: int  # -1 for `earn`


Instruction = Set | Read | Write | Fill | Goto | Branch | Return | Choose | Require | Pay


@dataclass(frozen=True)
class Line:
    instruction: Instruction
    place: Place
    phase: str | None = None
    label: str | None = None  # every line that is jumped to has one


@dataclass(frozen=True)
class WhileLoop:
    place: Place
    lines: range  # from the start of the condition to the jump back
    test: int  # the line of the Branch that leaves; falling through it starts an iteration
    atmost: int | None


@dataclass(frozen=True)
class ForLoop:
    place: Place
    lines: range  # from the start of the body to the jump back; the line before them sets `stop`
    counter: Variable
    stop: Variable


Loop = WhileLoop | ForLoop


@dataclass(frozen=True)
class Assembly:
    """This is a program as lines, counted from 0. Control starts at line 0 and never runs off the end.

    Memory is one row of bits: the inputs, the locals, the temporaries, and last the outputs. Each
    variable lies row by row, least significant bit first.
    """

    program: Program
    variables: tuple[Variable, ...]  # in memory order
    lines: tuple[Line, ...]
    loops: tuple[Loop, ...]  # inner loops before the loops around them

    @cached_property
    def offsets(self) -> Mapping[Variable, int]:
        """This says where each variable's first bit lies in memory."""
        starts = accumulate((variable.bits for variable in self.variables), initial=0)
        return dict(zip(self.variables, starts, strict=False))

    @cached_property
    def bits(self) -> int:
        return sum(variable.bits for variable in self.variables)

    def successors(self, line: int) -> tuple[int, ...]:
        """List the lines that can run next. There are none after a `return`."""
        match self.lines[line].instruction:
            case Return():
                return ()
            case Goto(target):
                return (target,)
            case Branch(line=target) if target != line + 1:
                return (line + 1, target)
        return (line + 1,)
