"""This table says how each operator is written, which types it takes and gives, and what it computes."""

import operator
from collections.abc import Callable
from typing import Literal, NamedTuple

MAX_WORD = 32

Type = Literal["bool", "int"]
Operator = str  # a key of OPERATORS, which is also the operation's name in Asm


class Definition(NamedTuple):
    """The result of `compute` is cut to its type's width. An only operand is passed to it twice."""

    sign: str
    takes: Type
    gives: Type
    compute: Callable[[int, int], int]
    associative: bool = False


OPERATORS: dict[Operator, Definition] = {
    "or": Definition("or", "bool", "bool", operator.or_, associative=True),
    "xor": Definition("xor", "bool", "bool", operator.xor, associative=True),
    "and": Definition("and", "bool", "bool", operator.and_, associative=True),
    "not": Definition("!", "bool", "bool", lambda x, _: x ^ 1),
    "eq": Definition("eq", "bool", "bool", operator.eq),
    "eqw": Definition("=", "int", "bool", operator.eq),
    "ltw": Definition("<", "int", "bool", operator.lt),
    "lew": Definition("<=", "int", "bool", operator.le),
    "orw": Definition("|", "int", "int", operator.or_, associative=True),
    "xorw": Definition("^", "int", "int", operator.xor, associative=True),
    "andw": Definition("&", "int", "int", operator.and_, associative=True),
    "shlw": Definition("<<", "int", "int", lambda x, y: x << min(y, MAX_WORD)),
    "shrw": Definition(">>", "int", "int", operator.rshift),
    "addw": Definition("+", "int", "int", operator.add, associative=True),
    "subw": Definition("-", "int", "int", operator.sub),
    "mulw": Definition("*", "int", "int", operator.mul, associative=True),
    "divw": Definition("/", "int", "int", lambda x, y: x // y if y else -1),
    "modw": Definition("%", "int", "int", lambda x, y: x % y if y else x),
    "notw": Definition("~", "int", "int", lambda x, _: ~x),
    "incw": Definition("inc", "int", "int", lambda x, _: x + 1),
    "decw": Definition("dec", "int", "int", lambda x, _: x - 1),
    "minw": Definition("min", "int", "int", min),
    "maxw": Definition("max", "int", "int", max),
}
BY_SIGN = {definition.sign: name for name, definition in OPERATORS.items()}
FUNCTIONS = ("min", "max")  # written as calls; their names are not keywords
BUILT_INS = {  # the procedures of a program that chooses, and how each is written; they are not keywords
    "choose": "choose(b) for a bool, or choose(i, low, high) for an int",
    "require": "require(condition)",
    "pay": "pay(amount)",
    "earn": "earn(amount)",
}
