"""Checking expressions: resolving names, giving types, and turning chains into pairs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from lark import Token

from sparktope.errors import InputError, Place, nearest
from sparktope.lang.declarations import ARTICLES, MAX_WORD
from sparktope.lang.source import MAX_DEPTH, Source, Syntax
from sparktope.lang.tree import Constant, Element, Expression, Operation, Operator, Scalar, Type, Variable

# The operation that a sign stands for, and the type of its operands.
_SIGNS: dict[str, tuple[Operator, Type]] = {
    "or": ("or", "bool"),
    "xor": ("xor", "bool"),
    "and": ("and", "bool"),
    "eq": ("eq", "bool"),
    "!": ("not", "bool"),
    "+": ("addw", "int"),
    "-": ("subw", "int"),
    "inc": ("incw", "int"),
    "dec": ("decw", "int"),
    "<": ("ltw", "int"),
    ">": ("ltw", "int"),
    "<=": ("lew", "int"),
    ">=": ("lew", "int"),
}
_CONVERSIONS = {
    "bool": "a comparison makes a bool of an int, as in 'i != 0'",
    "int": "an 'if' makes an int of a bool, as in 'if x then i++ endif'",
}


class ExpressionChecker:
    def __init__(self, source: Source, word: int, variables: Mapping[str, Variable]) -> None:
        self.source = source
        self.word = word
        self.variables = variables
        self._depth = 0

    @contextmanager
    def nested(self, node: Syntax, levels: int = 1) -> Iterator[None]:
        self._depth += levels
        if self._depth > MAX_DEPTH:
            raise self.source.too_deep(node)
        yield
        self._depth -= levels

    def typed(self, node: Syntax, wanted: Type, user: str) -> Expression:
        """An expression that `user`, such as "'and'" or "an index", needs to be of a certain type."""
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
        name = variable.name
        if variable.kind == "array":
            problem, hint = "is an array, so it takes one index", f"{name}[i] is its bit i"
        elif variable.kind != "matrix":
            problem, hint = f"is {ARTICLES[variable.kind]}, so it takes no index", f"write just '{name}'"
        elif node.data == "row":
            problem = f"has {variable.shape[1]} columns, so its rows are not integers of {self.word} bits"
            hint = f"declare it as 'matrix {name}[{variable.shape[0]}, $word$]'"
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
                    sign, operand = node.children
                    operator, kind = _SIGNS[sign]
                    operands = (self.typed(operand, kind, f"'{sign}'"),)
                    return Operation(operator, operands, kind, self.source.place(node))
                case "comparison":
                    return self._comparison(node)
                case "chain":
                    return self._chain(node)
            return self.reference(node)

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
            operator, kind = _SIGNS[sign]
        elif next((side.type for side in sides if not _is_bit(side)), "int") == "int":
            operator, kind = "eqw", "int"
        else:
            operator, kind = "eq", "bool"
        operands = tuple(_as_type(side, kind, f"this '{sign}'") for side in sides)
        result = Operation(operator, operands[::-1] if sign.startswith(">") else operands, "bool", place)
        return Operation("not", (result,), "bool", place) if sign == "!=" else result

    def _chain(self, node: Syntax) -> Expression:
        """Operands joined by one associative operator pair up, as in the paper: (a + b) + (c + d)."""
        signs: list[Token] = node.children[1::2]
        operator, kind = _SIGNS["+" if signs[0] == "-" else signs[0]]
        place = self.source.place(node)
        with self.nested(node, signs.count(Token("MINUS", "-")) + (len(signs) // 2).bit_length()):
            terms = [self.typed(node.children[0], kind, f"'{signs[0]}'")]
            for sign, operand in zip(signs, node.children[2::2], strict=True):
                term = self.typed(operand, kind, f"'{sign}'")
                if sign == "-":
                    terms = [Operation("subw", (_paired(operator, terms, place), term), kind, place)]
                else:
                    terms.append(term)
        return _paired(operator, terms, place)


def _paired(operator: Operator, terms: list[Expression], place: Place) -> Expression:
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        odd_one = terms[-1:] if len(terms) % 2 else []
        terms = [*(Operation(operator, pair, pair[0].type, place) for pair in pairs), *odd_one]
    return terms[0]


def _is_bit(expression: Expression) -> bool:
    """The literals 0 and 1 fit either type."""
    return isinstance(expression, Constant) and expression.value <= 1


def _as_type(expression: Expression, wanted: Type, user: str) -> Expression:
    if expression.type == wanted:
        return expression
    if _is_bit(expression):
        return replace(expression, type=wanted)
    message = f"{user} needs {ARTICLES[wanted]}, but this is {ARTICLES[expression.type]}"
    hint = "a bool is 0 or 1" if isinstance(expression, Constant) else _CONVERSIONS[wanted]
    raise InputError(message, expression.place, hint)
