"""A `Source` holds the text of a program or an input file, and finds the places and the numbers in it."""

from collections.abc import Iterator, Mapping
from typing import Any, Protocol

from lark import Token
from lark.tree import Meta

from sparktope.compiler.lang.constants import evaluate
from sparktope.errors import InputError, Place

MAX_DIGITS = 40
MAX_DEPTH = 100  # of blocks, calls and expressions together, so that later passes may recurse


class Syntax(Protocol):
    """This is a node of the parser's tree. The grammar fixes which children are tokens, nodes or None."""

    data: str
    children: list[Any]

    @property
    def meta(self) -> Meta: ...

    def iter_subtrees(self) -> Iterator["Syntax"]: ...  # which does not recurse, unlike scan_values


Node = Syntax | Token


class Source:
    def __init__(self, text: str, name: str, params: Mapping[str, int]) -> None:
        self.text = text
        self.name = name
        self.params = params
        self._lines = text.split("\n")

    def at(self, line: int, column: int, width: int = 1) -> Place:
        return Place(self.name, line, column, width, self._lines[line - 1])

    def place(self, node: Node) -> Place:
        """Give the place at which a token or a subtree starts, as wide as its first line."""
        span = node if isinstance(node, Token) else node.meta
        assert span.line and span.column and span.end_column
        end = span.end_column
        if span.end_line != span.line:
            end = len(self._lines[span.line - 1].partition("#")[0].rstrip()) + 1
        return self.at(span.line, span.column, end - span.column)

    def error(self, message: str, node: Node, hint: str) -> InputError:
        return InputError(message, self.place(node), hint)

    def too_deep(self, node: Node) -> InputError:
        message = f"blocks, calls and expressions nest deeper here than the limit of {MAX_DEPTH}"
        return self.error(message, node, "flatten them, with variables for the inner parts")

    def number(self, token: Token) -> int:
        """Compute the value of a literal or a `$...$`."""
        if token.type == "FORMULA":
            return evaluate(token, self.params, self.place(token))
        if len(token) > MAX_DIGITS:
            raise self.error(f"this number has more than {MAX_DIGITS} digits", token, "is a comma missing?")
        return int(token)
