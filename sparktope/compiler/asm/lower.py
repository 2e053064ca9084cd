"""Lowering a checked program to Asm: the paper's listings for the control statements."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from sparktope.compiler.asm import instructions as asm
from sparktope.compiler.asm.instructions import Instruction, Operand, Read, Return, Set, Write
from sparktope.compiler.lang import tree
from sparktope.compiler.lang.operators import Type
from sparktope.compiler.lang.tree import Assign, Constant, Element, Expression, Operation, Scalar, Variable
from sparktope.errors import Place

Code = list[tuple[Instruction, Place]]


class Temporaries:
    """Stacks of scratch variables. Each bit costs rows at every step, so all of them are reused."""

    def __init__(self, word: int) -> None:
        self._word = word
        self._held: dict[str, int] = {}
        self.variables: dict[str, Variable] = {}

    def take(self, kind: Type, stem: str = "") -> Variable:
        """A variable that is not in use, until the enclosing `scope` ends."""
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


def lower_assign(statement: Assign, temporaries: Temporaries) -> Code:
    target = statement.target
    code: Code = []
    if isinstance(target, Scalar):
        compute(statement.value, code, temporaries, target.variable)
        return code
    with temporaries.scope():
        *indices, value = (operand(part, code, temporaries) for part in (*target.indices, statement.value))
    return [*code, (Write(target.variable, tuple(indices), value), target.place)]


def lower_return(statement: tree.Return, temporaries: Temporaries) -> Code:
    code: Code = []
    with temporaries.scope():
        value = operand(statement.value, code, temporaries)
    return [*code, (Return(statement.variable, value), statement.place)]


def steps_of(node: Assign | tree.Return | Expression) -> int:
    """The steps of a statement, or of assigning an expression to a variable."""
    temporaries = Temporaries(word=1)
    if isinstance(node, Assign):
        return len(lower_assign(node, temporaries))
    if isinstance(node, tree.Return):
        return len(lower_return(node, temporaries))
    code: Code = []
    compute(node, code, temporaries)
    return len(code)


def compute(
    value: Expression, code: Code, temporaries: Temporaries, target: Variable | None = None
) -> Variable:
    """Append the steps of `target <- value`. With no target, take a temporary for it."""
    with temporaries.scope():
        if not isinstance(value, Operation):
            operands: tuple[Operand, ...] = (operand(value, code, temporaries),)
        elif any(isinstance(side, Operation) for side in value.operands):
            operands = tuple(compute(side, code, temporaries) for side in value.operands)
        else:
            operands = tuple(operand(side, code, temporaries) for side in value.operands)
    # The operands are free again, so the result may take the place of one.
    target = target or temporaries.take(value.type)
    if isinstance(value, Operation):
        code.append((Set(target, value.operator, operands), value.place))
    else:
        code.append((Set(target, "copy" if value.type == "bool" else "copyw", operands), value.place))
    return target


def operand(value: Expression, code: Code, temporaries: Temporaries) -> Operand:
    """Append the steps, if any, that make an operand of `value`."""
    match value:
        case Constant():
            return value.value
        case Scalar():
            return value.variable
        case Element():
            with temporaries.scope():
                indices = tuple(operand(index, code, temporaries) for index in value.indices)
            target = temporaries.take(value.type)
            code.append((Read(target, value.variable, indices), value.place))
            return target
    return compute(value, code, temporaries)


_MEMORY_ORDER = ("input", "local", "temporary", "output")


def lower(program: tree.Program) -> asm.Assembly:
    """The program's Asm. Code that no path reaches, such as that after a `return`, is left out."""
    lowering = _Lowering(program.word)
    lowering.block(program.body)
    variables = (*program.variables, *lowering.temporaries.variables.values())
    in_memory = sorted(variables, key=lambda variable: _MEMORY_ORDER.index(variable.role))
    lines = (replace(line, label=lowering.labels.get(number)) for number, line in enumerate(lowering.lines))
    return asm.Assembly(program, tuple(in_memory), tuple(lines), tuple(lowering.loops))


class _Lowering:
    def __init__(self, word: int) -> None:
        self.temporaries = Temporaries(word)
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
            case tree.Assign():
                self._extend(lower_assign(statement, self.temporaries))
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
            case tree.Return():
                self._extend(lower_return(statement, self.temporaries))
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
            self._statement(tree.Assign(target, tree.Scalar(chosen, target.type, place), place))

    def _if(self, statement: tree.If) -> None:
        number, place = self._next_number(), statement.place
        skip = self._emit(asm.Branch(self._set(statement.condition), 0, -1), place)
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
        flag = self._set(loop.condition)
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
        self._set(loop.first, counter)
        self._set(loop.last, stop)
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

    def _set(self, value: tree.Expression, target: tree.Variable | None = None) -> tree.Variable:
        """Assign a value. A temporary taken for it is free again, so it must be used at once."""
        code: Code = []
        with self.temporaries.scope():
            target = compute(value, code, self.temporaries, target)
        self._extend(code)
        return target

    def _operand(self, value: tree.Expression) -> asm.Operand:
        code: Code = []
        result = operand(value, code, self.temporaries)
        self._extend(code)
        return result

    def _extend(self, code: Code) -> None:
        for instruction, place in code:
            self._emit(instruction, place)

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
