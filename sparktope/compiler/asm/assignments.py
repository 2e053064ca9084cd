"""Lowering assignments, step for step as the paper lists them.

A simple expression has at most one operator, over constants, variables and array reads; each read
costs a step. In a compound expression every operand is first assigned to a temporary.
"""

from collections.abc import Iterator
from contextlib import contextmanager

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
