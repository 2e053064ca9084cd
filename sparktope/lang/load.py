"""From a program's text to its checked tree."""

from collections.abc import Mapping
from pathlib import Path

from sparktope.errors import InputError, Place
from sparktope.files import read_text
from sparktope.lang.declarations import check_declarations, check_word
from sparktope.lang.expressions import ExpressionChecker
from sparktope.lang.source import Source
from sparktope.lang.statements import StatementChecker, can_finish
from sparktope.lang.syntax import parse
from sparktope.lang.tree import Program


def parse_program(text: str, name: str, params: Mapping[str, int]) -> Program:
    """Parse and check a program. Errors call the file `name`."""
    source = Source(text, name, params)
    declarations, block = parse(source, "program").children
    word = check_word(source)
    variables = check_declarations(source, word, declarations)
    body = StatementChecker(ExpressionChecker(source, word, variables)).body(block)
    if can_finish(body):
        raise InputError(
            "the program can reach its end without a 'return'",
            body[-1].place if body else Place(name),
            "end it with 'return w @ 0', where w is an output bool",
        )
    return Program(name, word, dict(params), tuple(variables.values()), body)


def load_program(path: Path, params: Mapping[str, int]) -> Program:
    return parse_program(read_text(path), str(path), params)
