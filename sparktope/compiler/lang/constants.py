"""Compile-time expressions are the `$...$` of programs and input files, and the numbers in suites."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from sparktope.errors import InputError, Place, nearest

MAX_LENGTH = 2000
MAX_BITS = 128

_GRAMMAR = r"""
    ?start: sum
    ?sum: product | sum (PLUS | MINUS) product -> binary
    ?product: signed | product (TIMES | DIVIDE | MODULO) signed -> binary
    ?signed: power | (PLUS | MINUS) signed -> sign
    ?power: atom | atom POWER signed -> binary
    ?atom: NUMBER -> number | NAME -> parameter | NAME "(" sum ("," sum)* ")" -> call | "(" sum ")"

    PLUS: "+"
    MINUS: "-"
    TIMES: "*"
    DIVIDE: "/"
    MODULO: "%"
    POWER: "**"
    NUMBER: /[0-9]+([eE]\+?[0-9]+)?/
    NAME: /[^\W\d_]\w*/
    %ignore /\s+/
"""
_OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "%": operator.mod,
    "**": operator.pow,
}
_FORMS = "use whole numbers, parameters, + - * / % **, brackets, min(a, b), max(a, b) and bits(x)"
_SLIPS = {"^": "a power is written **", "/": "'/' already rounds down"}


class Default(NamedTuple):
    """This is the expression that a program gives for a parameter."""

    text: str
    place: Place


def evaluate(text: str, params: Mapping[str, int], place: Place | None = None) -> int:
    """Compute an expression, which may come with or without its dollar signs. Errors point at `place`."""
    return _Formula(text, place).value(params)


def resolve_params(
    given: Mapping[str, int | str], place: Place | None = None, defaults: Mapping[str, Default] | None = None
) -> dict[str, int]:
    """Compute parameters that may be expressions in each other, in any order. A given one beats a default."""
    formulas = {name: _Formula(str(value), place) for name, value in given.items()}
    formulas |= {name: _Formula(*default) for name, default in (defaults or {}).items() if name not in given}
    needs = {name: sorted(formula.names() & formulas.keys()) for name, formula in formulas.items()}
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        place = next((formulas[name].place for name in cycle if name not in given), place)
        message = f"parameters go round in a circle: {' needs '.join(cycle)}"
        raise InputError(message, place, "make one a number") from None
    # All the names are there from the start, for the hint that follows a misspelt one.
    values = dict.fromkeys(formulas, 0)
    for name in order:
        values[name] = formulas[name].value(values)
    return values


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


@lru_cache(1024)
def _parsed(text: str) -> Tree[Token]:
    """Trees are cached, because each call of a procedure evaluates its expressions again."""
    return _parser().parse(text)


class _Formula:
    def __init__(self, text: str, place: Place | None) -> None:
        self.text = text
        self.place = place
        if len(text) > MAX_LENGTH:
            message = f"this expression is longer than the limit of {MAX_LENGTH} characters"
            raise InputError(message, place, "give parts of it as parameters")
        bare = text.strip()
        in_dollars = bare.startswith("$") and bare.endswith("$") and bare.count("$") == 2
        try:
            self.tree = _parsed(text.replace("$", " ") if in_dollars else text)
        except UnexpectedInput as error:
            if isinstance(error, UnexpectedToken) and error.token.type == "$END":
                raise InputError(f"the expression '{self._shown()}' is incomplete", place, _FORMS) from None
            start = error.pos_in_stream or 0
            found = Token("", error.token if isinstance(error, UnexpectedToken) else text[start], start)
            raise self._error(f"unexpected {str(found)!r}", found, _SLIPS.get(found, _FORMS)) from None

    def names(self) -> set[str]:
        return {str(node.children[0]) for node in self.tree.find_data("parameter")}

    def value(self, params: Mapping[str, int]) -> int:
        values: dict[int, int] = {}
        for node in self.tree.iter_subtrees():  # children first, with no recursion to overflow
            (token,) = (child for child in node.children if isinstance(child, Token))
            operands = [values[id(child)] for child in node.children if isinstance(child, Tree)]
            match node.data:
                case "number":
                    digits, _, exponent = token.lower().partition("e")
                    value = int(digits) * self._binary(10, token.update(value="**"), int(exponent or 0))
                case "parameter":
                    value = self._parameter(token, params)
                case "call":
                    value = self._call(token, operands)
                case "sign":
                    value = self._binary(0, token, operands[0])
                case _:
                    value = self._binary(operands[0], token, operands[1])
            if value.bit_length() > MAX_BITS:
                raise self._too_large(token)
            values[id(node)] = value
        return values[id(self.tree)]

    def _parameter(self, name: Token, params: Mapping[str, int]) -> int:
        if name in params:
            return params[name]
        hint = f"give it with -p {name}=VALUE, or under 'params' in a suite"
        if params:
            hint += "; those given are " + ", ".join(list(params)[:20])
        raise self._error(f"the parameter '{name}' has no value", name, hint)

    def _call(self, name: Token, operands: list[int]) -> int:
        if name in ("min", "max"):
            return min(operands) if name == "min" else max(operands)
        if name != "bits":
            raise self._error(f"there is no function '{name}'", name, nearest(name, ("bits", "min", "max")))
        if len(operands) != 1 or operands[0] < 0:
            raise self._error("bits takes one number that is not negative", name, "bits(8) is 4")
        return max(1, operands[0].bit_length())

    def _binary(self, left: int, sign: Token, right: int) -> int:
        if sign in ("/", "%") and right == 0:
            raise self._error("division by zero", sign, "check the parameters")
        if sign == "**" and right < 0:
            raise self._error("a negative power is not a whole number", sign, "check the parameters")
        if sign == "**" and abs(left) > 1 and right > MAX_BITS:
            raise self._too_large(sign)
        return _OPERATORS[sign](left, right)

    def _too_large(self, token: Token) -> InputError:
        message = f"a value is too large (the limit is 2**{MAX_BITS} - 1)"
        return self._error(message, token, "check the expression and the parameters")

    def _error(self, message: str, token: Token, hint: str) -> InputError:
        """Underline the token if the place shows this very text; otherwise quote the text."""
        place = self.place
        if place and place.column and place.text.startswith(self.text, place.column - 1):
            spot = replace(place, column=place.column + (token.start_pos or 0), width=len(token))
            return InputError(message, spot, hint)
        return InputError(f"{message} in '{self._shown()}'", place, hint)

    def _shown(self) -> str:
        text = "".join(c if c.isprintable() else " " for c in self.text).strip()
        return text if len(text) <= 60 else text[:57] + "..."
