"""A checked program is lowered to Asm here, step for step as the paper lists its statements.

A simple expression has at most one operator, over constants, variables and array reads, and each read
costs a step. In a compound expression every operand is first assigned to a temporary.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from sparktope.compiler.asm import instructions as asm
from sparktope.compiler.lang import tree
from sparktope.compiler.lang.operators import Type
from sparktope.compiler.lang.tree import Variable
from sparktope.errors import Place

_MEMORY_ORDER = ("input", "local", "temporary", "output")


def lower(program: tree.Program) -> asm.Assembly:
    """Make a program's Asm. Code that no path reaches, such as that after a `return`, is left out."""
    lowering = _Lowering(program.word)
    lowering.block(program.body)
    variables = (*program.variables, *lowering.temporaries.variables.values())
    in_memory = sorted(variables, key=lambda variable: _MEMORY_ORDER.index(variable.role))
    lines = (replace(line, label=lowering.labels.get(number)) for number, line in enumerate(lowering.lines))
    return asm.Assembly(program, tuple(in_memory), tuple(lines), tuple(lowering.loops))


def steps_of(node: tree.Assign | tree.Return | tree.Expression) -> int:
    """Count the steps of a statement, or of assigning an expression to a variable."""
    lowering = _Lowering(word=1)
    if isinstance(node, tree.Assign | tree.Return):
        lowering.block((node,))
    else:
        lowering.compute(node)
    return len(lowering.lines)


class _Temporaries:
    """These are stacks of scratch variables. Each bit costs rows at every step, so all are reused."""

    def __init__(self, word: int) -> None:
        self._word = word
        self._held: dict[str, int] = {}
        self.variables: dict[str, Variable] = {}

    def take(self, kind: Type, stem: str = "") -> Variable:
        """Reserve a variable that is not in use, until the enclosing `scope` ends."""
        stem = stem or ("_tmp" if kind == "bool" else "_tmpw")
        self._held[stem] = self._held.get(stem, 0) + 1
        name = f"{stem}{self._held[stem]}"
        shape = () if kind == "bool" else (self._word,)
        return self.variables.setdefault(name, Variable(name, "temporary", kind, shape))

    @contextmanager
    def scope(self) -> Iterator[None]:
        held = dict(self._held)
        yield
        self._held = held


class _Lowering:
    def __init__(self, word: int) -> None:
        self.temporaries = _Temporaries(word)
        self.lines: list[asm.Line] = []
        self.labels: dict[int, str] = {}
        self.loops: list[asm.Loop] = []
        self._phase: str | None = None
        self._blocks = 0  # numbers the labels
        self._reachable = True  # whether control can arrive at the next line

    def block(self, statements: tree.Block) -> None:
        for statement in statements:
            if self._reachable:
                with self.temporaries.scope():
                    self._statement(statement)

    def _statement(self, statement: tree.Statement) -> None:
        match statement:
            case tree.Assign(target, value):
                self._assign(target, value)
            case tree.Fill(variable, bit, place):
                self._emit(asm.Fill(variable, bit), place)
            case tree.If():
                self._if(statement)
            case tree.While():
                self._while(statement)
            case tree.For():
                self._for(statement)
            case tree.Phase(name, body):
                self._phase = name
                self.block(body)
                self._phase = None
            case tree.Return(variable, value, place):
                self._emit(asm.Return(variable, self._operand(value)), place)
            case tree.Choose():
                self._choose(statement)
            case tree.Require(condition, place):
                self._emit(asm.Require(self._operand(condition)), place)
            case tree.Pay(amount, sign, place):
                self._emit(asm.Pay(self._operand(amount), sign), place)

    def _choose(self, choice: tree.Choose) -> None:
        target, place = choice.target, choice.place
        chosen = target.variable if isinstance(target, tree.Scalar) else self.temporaries.take(target.type)
        self._emit(asm.Choose(chosen, self._operand(choice.low), self._operand(choice.high)), place)
        if isinstance(target, tree.Element):
            self._assign(target, tree.Scalar(chosen, target.type, place))

    def _if(self, statement: tree.If) -> None:
        number, place = self._next_number(), statement.place
        skip = self._emit(asm.Branch(self._flag(statement.condition), 0, -1), place)
        self.block(statement.then)
        over = (
            self._emit(asm.Goto(-1), place) if statement.otherwise is not None and self._reachable else None
        )
        self._land(skip, f"else{number}")
        self.block(statement.otherwise or ())
        if over is not None:
            self._land(over, f"done{number}")

    def _while(self, loop: tree.While) -> None:
        number, start = self._next_number(), len(self.lines)
        flag = self._flag(loop.condition)
        self._emit(asm.Set(flag, "not", (flag,)), loop.place)
        test = self._emit(asm.Branch(flag, 1, -1), loop.place)
        self.block(loop.body)
        if self._reachable:
            self._repeat(start, f"while{number}", loop.place)
        self.loops.append(asm.WhileLoop(loop.place, range(start, len(self.lines)), test, loop.atmost))
        self._land(test, f"done{number}")

    def _for(self, loop: tree.For) -> None:
        number, counter = self._next_number(), loop.counter
        stop = self.temporaries.take("int", "_stop")
        self.compute(loop.first, counter)
        self.compute(loop.last, stop)
        start = len(self.lines)
        self.block(loop.body)
        if not self._reachable:
            return
        flag = self.temporaries.take("bool")
        self._emit(asm.Set(flag, "eqw", (counter, stop)), loop.place)
        test = self._emit(asm.Branch(flag, 1, -1), loop.place)
        self._emit(asm.Set(counter, "incw", (counter,)), loop.place)
        self._repeat(start, f"for{number}", loop.place)
        self.loops.append(asm.ForLoop(loop.place, range(start, len(self.lines)), counter, stop))
        self._land(test, f"done{number}")

    def _assign(self, target: tree.Scalar | tree.Element, value: tree.Expression) -> None:
        if isinstance(target, tree.Scalar):
            self.compute(value, target.variable)
        else:
            indices = tuple(map(self._operand, target.indices))
            self._emit(asm.Write(target.variable, indices, self._operand(value)), target.place)

    def _flag(self, condition: tree.Expression) -> Variable:
        """Compute a condition into a temporary that is free again, and so must be used at once."""
        with self.temporaries.scope():
            return self.compute(condition)

    def compute(self, value: tree.Expression, target: Variable | None = None) -> Variable:
        """Emit the steps of `target <- value`. With no target, take a temporary for it."""
        parts = value.operands if isinstance(value, tree.Operation) else (value,)
        is_compound = any(isinstance(part, tree.Operation) for part in parts)
        with self.temporaries.scope():
            operands = tuple(self.compute(part) if is_compound else self._operand(part) for part in parts)
        # The operands are free again, so the result may take the place of one.
        target = target or self.temporaries.take(value.type)
        copy = "copy" if value.type == "bool" else "copyw"
        operation = value.operator if isinstance(value, tree.Operation) else copy
        self._emit(asm.Set(target, operation, operands), value.place)
        return target

    def _operand(self, value: tree.Expression) -> asm.Operand:
        """Emit the steps, if any, that make an operand of `value`."""
        match value:
            case tree.Constant():
                return value.value
            case tree.Scalar():
                return value.variable
            case tree.Element():
                with self.temporaries.scope():
                    indices = tuple(map(self._operand, value.indices))
                target = self.temporaries.take(value.type)
                self._emit(asm.Read(target, value.variable, indices), value.place)
                return target
        return self.compute(value)

    def _emit(self, instruction: asm.Instruction, place: Place) -> int:
        self.lines.append(asm.Line(instruction, place, self._phase))
        self._reachable = not isinstance(instruction, asm.Goto | asm.Return)
        return len(self.lines) - 1

    def _repeat(self, start: int, label: str, place: Place) -> None:
        self.labels[start] = label
        self._emit(asm.Goto(start), place)

    def _land(self, jump: int, label: str) -> None:
        """Aim an earlier jump at the next line."""
        line = self.lines[jump]
        assert isinstance(line.instruction, asm.Goto | asm.Branch)
        self.lines[jump] = replace(line, instruction=replace(line.instruction, line=len(self.lines)))
        self.labels[len(self.lines)] = label
        self._reachable = True

    def _next_number(self) -> int:
        self._blocks += 1
        return self._blocks - 1
