"""Texts are parsed with the grammar in sparks.lark. If one fails, the error says what was probably meant."""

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

from sparktope.compiler.lang.source import MAX_DEPTH, Source, Syntax
from sparktope.errors import InputError
from sparktope.files import whole_file

_KINDS = ("bool", "int", "array", "matrix")
CLOSERS = {"if": "endif", "while": "done", "for": "done", "phase": "done"}
KEYWORDS = frozenset(
    {*_KINDS, *CLOSERS, *CLOSERS.values(), "input", "output", "then", "else", "do", "return", "atmost"}
    | {"and", "or", "xor", "eq", "inc", "dec"}
)
_ENTRIES = "an input file holds entries such as 'int k <- 5' and 'array p[3] <- {0, 1, 1}'"
_COMMENT = "a comment starts with '#'"
_CHARACTER_HINTS = {
    "$": "a compile-time expression needs a '$' at both ends, and has only + - * / % **, min, max and bits",
    ";": "statements need no separator",
    ":": "assignment is written '<-', and a block needs no colon",
    "_": "a name starts with a letter",
    ".": "numbers are whole",
}
_SECTIONS = {
    "param": "a default, such as 'param n <- 8', comes before the declarations",
    "procedure": "a procedure comes after the declarations and before the first statement",
}
_DOUBLED = {
    "=": "equality is written '='",
    "&": "write 'and'",
    "|": "write 'or'",
    "*": "only constants have powers, as in $2**n$; '1 << i' is 2 to the power i",
    "/": f"'/' already rounds down, and {_COMMENT}",
}
_FOREIGN_WORDS = {
    "not": "negation is written '!'",
    "elif": "write 'else if', and give each 'if' its own 'endif'",
    "elseif": "write 'else if', and give each 'if' its own 'endif'",
    "end": "an 'if' ends with 'endif'; a loop or a phase ends with 'done'",
    "endfor": "a loop ends with 'done'",
    "endwhile": "a loop ends with 'done'",
    "to": "write 'for i <- first, last do'",
    **dict.fromkeys(("def", "function", "proc"), "write 'procedure name(int i, var int j) do ... done'"),
    "call": "a call is just the name and the arguments, as in 'name(i, j)'",
    **dict.fromkeys(("mod", "div"), "write '/' for a quotient and '%' for a remainder"),
    "break": "there is no 'break': test a flag in the condition of a 'while'",
}
# What to ask for, most telling first: the terminal that the parser would accept, and its description.
_WANTED = (
    ("THEN", "'then'"),
    ("_ARROW", "'<-'"),
    ("AT", "'@'"),
    ("RBRACE", "',' or '}'"),
    ("VAR", "a parameter, such as 'int i' or 'var int i'"),
    ("RPAR", "')'"),
    ("RSQB", "']'"),
    ("NOT", "an expression"),
    ("NUMBER", "a number"),
    ("COMMA", "','"),
    ("WHILE", "a statement"),
    ("NAME", "a name"),
    ("DO", "'do'"),
    ("LPAR", "'('"),
)


def stray_character(source: Source, line: int, column: int, character: str) -> InputError:
    hint = _CHARACTER_HINTS.get(character, f"remove it, or type it again in plain ASCII; {_COMMENT}")
    return InputError(f"unexpected character {character!r}", source.at(line, column), hint)


def mistake_in_program(source: Source, before: list[Token], found: Token, accepted: set[str]) -> InputError:
    """`accepted` names the terminals that could have followed `before`, where `found` stands."""
    if mistaken := _mistaken_word(source, before, found):
        return mistaken
    if misplaced := _misplaced_section(source, before, found, accepted):
        return misplaced
    if "WHILE" in accepted and (unbalanced := _unbalanced(source, before, found)):
        return unbalanced
    wanted = _wanted(accepted)
    # When a line stops short, the mistake is at its end and not at the start of the next one.
    stops_short = before and before[-1].end_line != found.line and wanted.startswith("'")
    spot = before[-1] if found.type == "$END" or stops_short else found
    hint = _hint(before, found, accepted) or f"write {wanted} {'here' if spot is found else 'after this'}"
    return source.error(_expected(wanted, found), spot, hint)


def mistake_in_inputs(source: Source, before: list[Token], found: Token, accepted: set[str]) -> InputError:
    if mistaken := _mistaken_word(source, before, found):
        return mistaken
    if "NUMBER" in accepted:
        wanted = "a number that is not negative" if found == "-" else "a value"
    else:
        wanted = _wanted(accepted)
    return source.error(_expected(wanted, found), before[-1] if found.type == "$END" else found, _ENTRIES)


def _wanted(accepted: set[str]) -> str:
    return next((words for terminal, words in _WANTED if terminal in accepted), "bool, int, array or matrix")


def _expected(wanted: str, found: Token) -> str:
    shown = " ".join(found[:40].split())
    return f"expected {wanted}, but " + ("the file ends" if found.type == "$END" else f"found '{shown}'")


def _mistaken_word(source: Source, before: list[Token], found: Token) -> InputError | None:
    """A word that was meant as a keyword parses as a name, so the parser stops at it or just after."""
    named = (*_KINDS, "phase", *_SECTIONS)
    declared = {str(name) for kind, name in pairwise(before) if kind in named}
    suspects = (*_last_called(before), *before[-2:], found)
    words = (token for token in suspects if token.type == "NAME" and token not in declared)
    return next(filter(None, (mistaken_keyword(source, word) for word in words)), None)


def mistaken_keyword(source: Source, word: Token) -> InputError | None:
    if word.lower() in (*KEYWORDS, *_SECTIONS, "var") and not word.islower():
        hint = f"keywords are lower case: '{word.lower()}'"
        return source.error(f"'{word}' is in the wrong case", word, hint)
    if word in _FOREIGN_WORDS:
        return source.error(f"Sparks has no keyword '{word}'", word, _FOREIGN_WORDS[word])
    return None


def _last_called(before: list[Token]) -> list[Token]:
    """Find the word before the brackets that have just closed, since 'If (x)' parses as a call."""
    depth = 0
    for at in reversed(range(len(before))):
        depth += (before[at] == ")") - (before[at] == "(")
        if depth <= 0:
            return before[at - 1 : at] if before[at] == "(" else []
    return []


def _misplaced_section(
    source: Source, before: list[Token], found: Token, accepted: set[str]
) -> InputError | None:
    word = before[-1] if before and found.type == "NAME" and "_ARROW" in accepted else found
    if word in _SECTIONS and (word is not found or word.type != "NAME"):
        return source.error(f"this '{word}' is out of place", word, _SECTIONS[word])
    return None


def _unbalanced(source: Source, before: list[Token], found: Token) -> InputError | None:
    """Look for a block that is left open, or closed by the wrong word, where a statement could start."""
    if found.type != "$END" and found not in ("done", "endif", "else"):
        return None
    opened: list[Token] = []
    for token in before:
        if token in CLOSERS or token.type == "PROCEDURE":
            opened.append(token)
        elif token in CLOSERS.values():
            opened.pop()
    if not opened:
        return source.error(f"this '{found}' belongs to no block", found, "remove it, or add its opening")
    opener, closer = opened[-1], CLOSERS.get(opened[-1], "done")
    if found.type == "$END":
        return source.error(f"this '{opener}' is never closed", opener, f"end its block with '{closer}'")
    message = f"found '{found}', but the '{opener}' of line {opener.line} is still open"
    return source.error(message, found, f"close it with '{closer}'")


def _hint(before: list[Token], found: Token, accepted: set[str]) -> str:
    last = before[-1] if before else Token("", "")
    if found in (*_KINDS, "input", "output") and "WHILE" in accepted:
        return "declarations come before the procedures and the first statement"
    if (found in _KINDS and last in ("(", ",")) or (last == "var" and "RPAR" in accepted):
        return "a call gives only the arguments, and a definition starts with 'procedure'"
    if "VAR" in accepted or last.type == "VAR":
        return "a parameter is bool, int, array or matrix, and then its name; 'var' may stand before it"
    if any(token.type == "PARAM" for token in before[-4:]) and found not in KEYWORDS:
        return "write 'param n <- 8', or with an expression, 'param word <- $bits(n)$'"
    if found in KEYWORDS and last in (*_KINDS, *_SECTIONS, "phase", "for"):
        return f"'{found}' is a keyword, so it cannot be a name"
    if found == last and found in _DOUBLED:
        return _DOUBLED[found]
    if found == "=" and "_ARROW" in accepted:
        return "assignment is written '<-'"
    if found.type in ("RELATION", "EQ") and "AND" in accepted:
        return "comparisons do not chain: write 'a < b and b < c'"
    if found.type == "DIVISION" or (last, found) == ("/", "*"):
        return _COMMENT
    if found == "-":
        return "integers are unsigned, and 'i <- dec(i)' counts down"
    if found.type == "NAME" and "NUMBER" in accepted:
        return f"a parameter stands between dollar signs: ${found}$"
    if found in (",", "<-") and "INPUT" in accepted:
        return "a declaration names one variable, and gives it no value"
    if last.type == "NAME" and "_ARROW" in accepted:
        return (
            f"a statement that starts with a name is an assignment or a call; is '{last}' a misspelt keyword?"
        )
    if "AT" in accepted or last == "return":
        return "write 'return w @ value', where w is an output bool"
    if "WHILE" in accepted:
        return "a statement is an assignment or a call, or starts with if, while, for, phase or return"
    return ""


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
    """The parser's tables take a tenth of a second to make, so they are kept beside the bytecode.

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
    """Split the text into tokens. What is plainly past a limit is refused here, before the slower parsing."""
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
