"""Parsing programs and input files with the grammar in sparks.lark."""

from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.resources import files
from importlib.util import cache_from_source
from itertools import pairwise
from pathlib import Path
from typing import Literal

import lark
from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from sparktope.compiler.lang.mistakes import CLOSERS, mistake_in_inputs, mistake_in_program, stray_character
from sparktope.compiler.lang.source import MAX_DEPTH, Source, Syntax
from sparktope.errors import InputError
from sparktope.files import whole_file

MAX_TOKENS = 200_000

Start = Literal["program", "inputs"]

_UNRESERVED = {"param": "PARAM", "procedure": "PROCEDURE", "var": "VAR"}
_NESTING = dict.fromkeys([*CLOSERS, *"([{"], 1) | dict.fromkeys([*CLOSERS.values(), *")]}"], -1)


def parse(source: Source, start: Start) -> Syntax:
    tokens, end = _tokens(source), Token("$END", "")
    parser = _parser().parse_interactive(start=start)
    fed = 0
    try:
        for token, following in pairwise([*tokens, end]):
            # No statement starts with two words, so where one could start this is no variable.
            terminal = _UNRESERVED.get(token.value)
            if terminal and following.isidentifier() and terminal in parser.choices():  # type: ignore[no-untyped-call]
                token.type = terminal
            parser.feed_token(token)
            fed += 1
        tree: Syntax = parser.feed_token(end)
    except UnexpectedToken as error:
        mistake = mistake_in_program if start == "program" else mistake_in_inputs
        raise mistake(source, tokens[:fed], error.token, _accepted_after(tokens[:fed], start)) from None
    return tree


@cache
def _parser() -> Lark:
    """Its tables take a tenth of a second to make, so they are kept with the bytecode, where that can be.

    Lark's own cache is written in place, which processes that start together could garble.
    """
    grammar = files(__package__).joinpath("sparks.lark").read_text(encoding="utf-8")
    options = {
        "parser": "lalr",
        "lexer": "basic",
        "start": ["program", "inputs"],
        "propagate_positions": True,
    }
    key = sha256(repr((grammar, options, lark.__version__)).encode()).hexdigest()[:16]
    tables = Path(cache_from_source(__file__)).with_suffix(f".{key}.tables")
    with suppress(Exception), tables.open("rb") as saved:  # a damaged pickle can raise anything
        return Lark.load(saved)
    parser = Lark(grammar, **options)
    with suppress(InputError, OSError), whole_file(tables) as file:
        parser.save(file)
    return parser


def _tokens(source: Source) -> list[Token]:
    """All the tokens. What is plainly past a limit is refused here, before the slower parsing."""
    tokens: list[Token] = []
    depth = 0
    lexer = _parser().parse_interactive(source.text, "program").lexer_thread  # Lark.lex would build a new one
    try:
        for token in lexer.lex(None):  # type: ignore[no-untyped-call]
            tokens.append(token)
            depth = max(0, depth + _NESTING.get(token.value, 0))  # a procedure has only its 'done'
            if depth > 2 * MAX_DEPTH:  # '[[' opens two brackets but one level
                raise source.too_deep(token)
            if len(tokens) > MAX_TOKENS:
                message = f"this file passes the limit of {MAX_TOKENS:,} words and signs here"
                raise source.error(message, token, "check that it is the file you meant")
    except UnexpectedCharacters as error:
        raise stray_character(source, error.line, error.column, error.char) from None
    return tokens


def _accepted_after(tokens: list[Token], start: Start) -> set[str]:
    """The parser that failed may have closed rules on seeing the bad token, so a fresh one is asked."""
    parser = _parser().parse_interactive(start=start)
    for token in tokens:
        parser.feed_token(token)
    return set(parser.accepts())  # type: ignore[no-untyped-call]
