"""Loading takes a program from its text to its checked tree."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from sparktope.compiler.lang.constants import Default, resolve_params
from sparktope.compiler.lang.declarations import by_name, check_declaration, check_memory, check_word
from sparktope.compiler.lang.expressions import ExpressionChecker
from sparktope.compiler.lang.source import Source, Syntax
from sparktope.compiler.lang.statements import StatementChecker, can_finish
from sparktope.compiler.lang.syntax import parse
from sparktope.compiler.lang.tree import Program
from sparktope.errors import InputError, Place
from sparktope.files import read_text


def parse_program(text: str, name: str, params: Mapping[str, int | str]) -> Program:
    """Parse and check a program, with `params` completed as by `program_params`. Errors call it `name`."""
    source = Source(text, name, {})
    defaults, declarations, procedures, block = _syntax(text, name).children
    source.params = resolve_params(params, defaults=_defaults(source, defaults))
    word = check_word(source)
    declared = by_name(check_declaration(source, word, each) for each in declarations.children)
    check_memory(declared.values())
    checker = StatementChecker(ExpressionChecker(source, word, declared), procedures)
    body = checker.body(block)
    variables = (*declared.values(), *checker.procedure_variables)
    check_memory(variables)
    if can_finish(body):
        raise InputError(
            "the program can reach its end without a 'return'",
            source.place(block.children[-1]) if block.children else Place(name),
            "end it with 'return w @ 0', where w is an output bool",
        )
    return Program(name, word, source.params, variables, body)


def load_program(path: Path, params: Mapping[str, int | str]) -> Program:
    return parse_program(read_text(path), str(path), params)


def program_params(
    text: str, name: str, given: Mapping[str, int | str], place: Place | None = None
) -> dict[str, int]:
    """Compute the given parameters, and the program's defaults for those that are not given.

    Each may be an expression in any of the others. Errors in a given one point at `place`.
    """
    source = Source(text, name, {})
    return resolve_params(given, place, _defaults(source, _syntax(text, name).children[0]))


@lru_cache(maxsize=8)
def _syntax(text: str, name: str) -> Syntax:
    """The parser's tree is cached, because a build needs it several times for each size."""
    return parse(Source(text, name, {}), "program")


def _defaults(source: Source, node: Syntax) -> dict[str, Default]:
    defaults: dict[str, Default] = {}
    for _, name, value in (default.children for default in node.children):
        if name in defaults:
            message = f"'{name}' already has a default on line {defaults[name].place.line}"
            raise source.error(message, name, "remove one of them")
        defaults[str(name)] = Default(str(value), source.place(value))
    return defaults
