"""Expressions as functions of the memory. A loop's body is looked at once, however often it is unrolled."""

from collections.abc import Callable
from functools import lru_cache, partial

from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.formulations import words
from sparktope.compiler.formulations.elements import ONLY_COLUMN, Elements, Layout, layout_of
from sparktope.compiler.formulations.memory import Memory
from sparktope.compiler.formulations.netlist import Netlist
from sparktope.compiler.formulations.words import Word
from sparktope.compiler.lang.tree import Constant, Element, Expression, Operation, Scalar

REMEMBERED = 2**16  # recent operations; most are on constant counters, and recur

Value = Callable[[], Word]  # makes the gates of an expression, on the memory as it then is


class Expressions:
    def __init__(self, assembly: Assembly, net: Netlist, memory: Memory) -> None:
        self.operate = lru_cache(REMEMBERED)(partial(words.operate, net))
        self._assembly, self._memory, self._elements = assembly, memory, Elements(net, memory)

    def value(self, expression: Expression) -> Value:
        width = self._assembly.program.word if expression.type == "int" else 1
        bits, operate = self._memory.bits, self.operate
        match expression:
            case Constant(number):
                word = words.constant(number, width)
                return lambda: word
            case Scalar(variable):
                start = self._assembly.offsets[variable]
                return (lambda: tuple(bits[start : start + width])) if width > 1 else lambda: (bits[start],)
            case Element():
                read, (layout, row, column) = self._elements.read, self._element(expression)
                return lambda: read(layout, row(), column())
            case Operation(operator, operands):
                left, right = self.value(operands[0]), self.value(operands[1]) if operands[1:] else None
                return lambda: operate(operator, left(), right() if right else ())

    def assignment(self, target: Scalar | Element, expression: Expression) -> Callable[[], None]:
        value = self.value(expression)
        if isinstance(target, Scalar):
            change, start = self._memory.change, self._assembly.offsets[target.variable]
            return lambda: change(enumerate(value(), start))
        elements, (layout, row, column) = self._elements, self._element(target)
        return lambda: elements.write(elements.locate(layout, row(), column()), value())

    def _element(self, element: Element) -> tuple[Layout, Value, Value]:
        variable, (row, *column) = element.variable, map(self.value, element.indices)
        layout = layout_of(self._assembly.offsets[variable], variable.shape, len(element.indices))
        return layout, row, column[0] if column else lambda: ONLY_COLUMN
