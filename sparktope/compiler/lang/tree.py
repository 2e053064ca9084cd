"""In the checked syntax tree, names are resolved, literals are computed, and every expression has a type.

Operators carry the names of their Asm operations. `a > b` is `ltw b a`, `a >= b` is `lew b a`,
`a != b` is the negation of `a = b`, and `i++` is an ordinary assignment. Calls are expanded, so
several statements may have one place; the variable `x` of the procedure `p` is named `p.x`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Literal

from sparktope.compiler.lang.operators import Operator, Type
from sparktope.errors import Place

Kind = Literal["bool", "int", "array", "matrix"]
Role = Literal["input", "output", "local", "temporary"]


@dataclass(frozen=True)
class Variable:
    name: str
    role: Role
    kind: Kind
    shape: tuple[int, ...]  # in bits: (), (word,), (size,) or (rows, columns)
    place: Place | None = field(default=None, compare=False, repr=False)

    @property
    def bits(self) -> int:
        return prod(self.shape)


@dataclass(frozen=True)
class Constant:
    value: int
    type: Type
    place: Place


@dataclass(frozen=True)
class Scalar:
    """This refers to a `bool` or `int` variable."""

    variable: Variable
    type: Type
    place: Place


@dataclass(frozen=True)
class Element:
    """This refers to `A[i]` or `M[i,j]`, which are bools, or to `B[[i]]`, which is an int."""

    variable: Variable
    indices: tuple["Expression", ...]
    type: Type
    place: Place


@dataclass(frozen=True)
class Operation:
    operator: Operator
    operands: tuple["Expression", ...]
    type: Type
    place: Place


Expression = Constant | Scalar | Element | Operation


@dataclass(frozen=True)
class Assign:
    target: Scalar | Element
    value: Expression
    place: Place


@dataclass(frozen=True)
class Fill:
    variable: Variable
    bit: int
    place: Place


@dataclass(frozen=True)
class If:
    condition: Expression
    then: "Block"
    otherwise: "Block | None"  # an `else` costs a step even when it is empty
    place: Place


@dataclass(frozen=True)
class While:
    condition: Expression
    atmost: int | None
    body: "Block"
    place: Place


@dataclass(frozen=True)
class For:
    """Set `counter` to `first`, then evaluate `last` once; after each round, leave if they are equal."""

    counter: Variable
    first: Expression
    last: Expression
    body: "Block"
    place: Place


@dataclass(frozen=True)
class Phase:
    name: str
    body: "Block"
    place: Place


@dataclass(frozen=True)
class Return:
    variable: Variable
    value: Expression
    place: Place


@dataclass(frozen=True)
class Choose:
    """The target takes any value from `low` to `high`, which for a bool are the constants 0 and 1.

    If `low` is above `high` there is no such value, and the run is discarded.
    """

    target: Scalar | Element
    low: Expression
    high: Expression
    place: Place


@dataclass(frozen=True)
class Require:
    """The run is discarded unless the condition is 1."""

    condition: Expression
    place: Place


@dataclass(frozen=True)
class Pay:
    """The cost grows by `sign * amount`. The amount wraps round like any int, but the cost does not."""

    amount: Expression
    sign: Literal[1, -1]  # -1 for `earn`
    place: Place


Statement = Assign | Fill | If | While | For | Phase | Return | Choose | Require | Pay
Block = tuple[Statement, ...]


@dataclass(frozen=True)
class Program:
    """Every path through `body` ends in a `Return`. Statements may follow one; they never run."""

    name: str  # what errors call the file
    word: int
    params: Mapping[str, int]
    variables: tuple[Variable, ...]  # in declaration order, and then those of the procedures called
    body: Block

    @property
    def inputs(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.variables if variable.role == "input")

    @property
    def outputs(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.variables if variable.role == "output")

    @property
    def phases(self) -> tuple[str, ...]:
        return tuple(statement.name for statement in self.body if isinstance(statement, Phase))

    @cached_property
    def chooses(self) -> Place | None:
        """This is the place of the first `choose`, `require`, `pay` or `earn`, or None if there is none."""
        return next(
            (each.place for each in walk(self.body) if isinstance(each, Choose | Require | Pay)), None
        )

    @cached_property
    def word_matrices(self) -> frozenset[str]:
        """These are the names of the matrices that are read or written as `B[[i]]` anywhere."""
        return frozenset(each.variable.name for each in _elements(self.body) if each.type == "int")


def _elements(block: Block) -> Iterator[Element]:
    """Yield every reference to an element, whether it reads or writes."""
    pending: list[object] = [part for statement in walk(block) for part in vars(statement).values()]
    while pending:
        match pending.pop():
            case Operation(operands=operands):
                pending += operands
            case Element(indices=indices) as element:
                pending += indices
                yield element


def walk(block: Sequence[Statement]) -> Iterator[Statement]:
    """Yield every statement of a block and of the blocks inside it, in source order."""
    pending = list(reversed(block))
    while pending:
        statement = pending.pop()
        yield statement
        match statement:
            case If(_, then, otherwise):
                pending += reversed(then + (otherwise or ()))
            case While(body=body) | For(body=body) | Phase(body=body):
                pending += reversed(body)


def moves_its_counter(loop: For) -> bool:
    return any(
        (isinstance(each, Assign | Choose) and each.target.variable == loop.counter)
        or (isinstance(each, For) and each.counter == loop.counter)
        for each in walk(loop.body)
    )
