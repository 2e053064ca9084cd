"""Checking an expression resolves its names, gives it a type, and turns its chains into pairs."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from lark import Token

from sparktope.compiler.lang.declarations import ARTICLES
from sparktope.compiler.lang.operators import (
    BUILT_INS,
    BY_SIGN,
    FUNCTIONS,
    MAX_WORD,
    OPERATORS,
    Operator,
    Type,
)
from sparktope.compiler.lang.source import MAX_DEPTH, Source, Syntax
from sparktope.compiler.lang.syntax import mistaken_keyword
from sparktope.compiler.lang.tree import Constant, Element, Expression, Operation, Scalar, Variable
from sparktope.errors import InputError, Place, nearest

_BITWISE = {"and": "&", "or": "|", "xor": "^", "!": "~"}
_LOGICAL = {bitwise: logical for logical, bitwise in _BITWISE.items()}
_CONVERSIONS = {
    "bool": "a comparison makes a bool of an int, as in 'i != 0'",
    "int": "an 'if' makes an int of a bool, as in 'if x then i++ endif'",
}


class ExpressionChecker:
    def __init__(self, source: Source, word: int, variables: Mapping[str, Variable]) -> None:
        self.source = source
        self.word = word
        self.variables = variables
        self.procedures: Collection[str] = ()  # only for hints
        self._depth = 0

    @contextmanager
    def nested(self, node: Syntax, levels: int = 1) -> Iterator[None]:
        self._depth += levels
        if self._depth > MAX_DEPTH:
            raise self.source.too_deep(node)
        yield
        self._depth -= levels

    @contextmanager
    def seeing(self, variables: Mapping[str, Variable]) -> Iterator[None]:
        outer, self.variables = self.variables, variables
        yield
        self.variables = outer

    def typed(self, node: Syntax, wanted: Type, user: str) -> Expression:
        """Check an expression that must have a certain type. `user`, such as "an index", needs it."""
        return _as_type(self._expression(node), wanted, user)

    def variable(self, name: Token) -> Variable:
        if name in self.variables:
            return self.variables[name]
        if name in self.source.params:
            hint = f"a parameter stands between dollar signs: ${name}$"
        elif name.lower() in ("true", "false"):
            hint = "write 1 for true and 0 for false"
        elif not (hint := nearest(name, tuple(self.variables))).startswith("did you mean"):
            hint = f"declare it before the first statement, as in 'int {name}'"
        raise self.source.error(f"'{name}' is not declared", name, hint)

    def reference(self, node: Syntax) -> Scalar | Element:
        name, *indices = node.children
        variable = self.variable(name)
        place = self.source.place(node)
        match variable.kind, node.data, len(indices):
            case (("bool" | "int") as kind, "scalar", _):
                return Scalar(variable, kind, place)
            case ("array", "element", 1) | ("matrix", "element", 2):
                result: Type = "bool"
            case ("matrix", "row", _) if variable.shape[1] == self.word:
                result = "int"
            case _:
                raise self._misuse(variable, node)
        return Element(
            variable, tuple(self.typed(index, "int", "an index") for index in indices), result, place
        )

    def _misuse(self, variable: Variable, node: Syntax) -> InputError:
        name = node.children[0]
        if variable.kind == "array":
            problem, hint = "is an array, so it takes one index", f"{name}[i] is its bit i"
        elif variable.kind != "matrix":
            problem, hint = f"is {ARTICLES[variable.kind]}, so it takes no index", f"write just '{name}'"
        elif node.data == "row":
            problem = f"has {variable.shape[1]} columns, so its rows are not integers of {self.word} bits"
            hint = f"declare it as 'matrix {variable.name.rpartition('.')[2]}[{variable.shape[0]}, $word$]'"
        else:
            problem, hint = (
                "is a matrix, so it takes two indices",
                f"{name}[i,j] is the bit in row i, column j",
            )
            if variable.shape[1] == self.word:
                index: Syntax = node.children[-1]
                row = index.children[0] if node.data == "element" and index.data == "scalar" else "i"
                hint = f"{name}[[{row}]] reads row {row} as an integer"
        return self.source.error(f"'{name}' {problem}", node, hint)

    def _expression(self, node: Syntax) -> Expression:
        with self.nested(node):
            match node.data:
                case "group":
                    return self._expression(node.children[0])
                case "literal":
                    return self._literal(node.children[0])
                case "unary":
                    return self._applied(node)
                case "function":
                    self._check_function(node)
                    return self._applied(node)
                case "comparison":
                    return self._comparison(node)
                case "chain":
                    return self._chain(node)
            return self.reference(node)

    def _applied(self, node: Syntax) -> Operation:
        sign, *operands = node.children
        checked = tuple(self._operand(operand, sign) for operand in operands)
        return Operation(BY_SIGN[sign], checked, OPERATORS[BY_SIGN[sign]].gives, self.source.place(node))

    def _operand(self, node: Syntax, sign: str) -> Expression:
        hint = ""
        if sign in _BITWISE:
            hint = f"'{_BITWISE[sign]}' works on ints, bit by bit; {_CONVERSIONS['bool']}"
        elif sign in _LOGICAL:
            hint = f"for bools, write '{_LOGICAL[sign]}'"
        return _as_type(self._expression(node), OPERATORS[BY_SIGN[sign]].takes, f"'{sign}'", hint)

    def _check_function(self, node: Syntax) -> None:
        name, *arguments = node.children
        if name in FUNCTIONS:
            if len(arguments) != 2:
                message = f"{name} takes two ints, but has {len(arguments)}"
                raise self.source.error(message, node, f"for three, write {name}(i, {name}(j, k))")
            return
        if name in self.procedures:
            hint = "call it as a statement, and let it set a 'var' parameter"
            raise self.source.error(f"'{name}' is a procedure, so it gives no value", name, hint)
        if name in self.variables:
            hint = f"an index stands in square brackets, as in {name}[i]"
        elif name in BUILT_INS:
            hint = f"it is a statement: {BUILT_INS[name]}"
            raise self.source.error(f"'{name}' is a procedure, so it gives no value", name, hint)
        elif name == "bits":
            hint = "bits works at compile time, between dollar signs: $bits(n)$"
        else:
            hint = nearest(name, (*FUNCTIONS, "inc", "dec"))
        unknown = self.source.error(f"there is no function '{name}'", name, hint)
        raise mistaken_keyword(self.source, name) or unknown

    def _literal(self, token: Token) -> Constant:
        value = self.source.number(token)
        if value < 0:
            message = f"this is {value}, but integers are unsigned"
            raise self.source.error(message, token, "check the parameters")
        if (width := value.bit_length()) > self.word:
            hint = f"word={width} would do" if width <= MAX_WORD else f"a word has at most {MAX_WORD} bits"
            raise self.source.error(f"{value} does not fit in a word of {self.word} bits", token, hint)
        return Constant(value, "int", self.source.place(token))

    def _comparison(self, node: Syntax) -> Operation:
        first, sign, second = node.children
        sides = [self._expression(first), self._expression(second)]
        place = self.source.place(node)
        if sign not in ("=", "!="):
            operator = BY_SIGN[sign.replace(">", "<")]
        elif next((side.type for side in sides if not _is_bit(side)), "int") == "int":
            operator = "eqw"
        else:
            operator = "eq"
        operands = tuple(_as_type(side, OPERATORS[operator].takes, f"this '{sign}'") for side in sides)
        result = Operation(operator, operands[::-1] if sign.startswith(">") else operands, "bool", place)
        return Operation("not", (result,), "bool", place) if sign == "!=" else result

    def _chain(self, node: Syntax) -> Expression:
        """Operators group to the left, but the operands of an associative one pair up: (a + b) + (c + d)."""
        signs: list[Token] = node.children[1::2]
        operators = [BY_SIGN[sign] for sign in signs]
        pairing = [operator for operator in operators if OPERATORS[operator].associative]
        joiner, place = (pairing or operators)[0], self.source.place(node)
        with self.nested(node, len(signs) - len(pairing) + (len(signs) // 2).bit_length()):
            terms = [self._operand(node.children[0], signs[0])]
            for sign, operator, operand in zip(signs, operators, node.children[2::2], strict=True):
                term = self._operand(operand, sign)
                if OPERATORS[operator].associative:
                    terms.append(term)
                else:
                    terms = [Operation(operator, (_paired(joiner, terms, place), term), term.type, place)]
        return _paired(joiner, terms, place)


def _paired(operator: Operator, terms: list[Expression], place: Place) -> Expression:
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        odd_one = terms[-1:] if len(terms) % 2 else []
        terms = [*(Operation(operator, pair, pair[0].type, place) for pair in pairs), *odd_one]
    return terms[0]


def _is_bit(expression: Expression) -> bool:
    """The literals 0 and 1 fit either type."""
    return isinstance(expression, Constant) and expression.value <= 1


def _as_type(expression: Expression, wanted: Type, user: str, hint: str = "") -> Expression:
    if expression.type == wanted:
        return expression
    if _is_bit(expression):
        return replace(expression, type=wanted)
    message = f"{user} needs {ARTICLES[wanted]}, but this is {ARTICLES[expression.type]}"
    usual = "a bool is 0 or 1" if isinstance(expression, Constant) else _CONVERSIONS[wanted]
    raise InputError(message, expression.place, hint or usual)
