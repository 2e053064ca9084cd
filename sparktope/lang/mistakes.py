"""Saying what is wrong with text that does not parse, and what was probably meant."""

from itertools import pairwise

from lark import Token

from sparktope.errors import InputError
from sparktope.lang.source import Source

_KINDS = ("bool", "int", "array", "matrix")
CLOSERS = {"if": "endif", "while": "done", "for": "done", "phase": "done"}
KEYWORDS = frozenset(
    {*_KINDS, *CLOSERS, *CLOSERS.values(), "input", "output", "then", "else", "do", "return", "atmost"}
    | {"and", "or", "xor", "eq", "inc", "dec"}
)
_ENTRIES = "an input file holds entries such as 'int k <- 5' and 'array p[3] <- {0, 1, 1}'"
_COMMENT = "a comment starts with '#'"
_CHARACTER_HINTS = {
    "$": "a compile-time expression needs a '$' at both ends",
    ";": "statements need no separator",
    ":": "assignment is written '<-', and a block needs no colon",
    "&": "write 'and'",
    "|": "write 'or'",
    "_": "a name starts with a letter",
    ".": "numbers are whole",
    "/": f"only constants can be divided, as in $n/2$; {_COMMENT}",
    "%": f"only constants have remainders, as in $n%2$; {_COMMENT}",
}
_FOREIGN_WORDS = {
    "not": "negation is written '!'",
    "elif": "write 'else if', and give each 'if' its own 'endif'",
    "elseif": "write 'else if', and give each 'if' its own 'endif'",
    "end": "an 'if' ends with 'endif'; a loop or a phase ends with 'done'",
    "endfor": "a loop ends with 'done'",
    "endwhile": "a loop ends with 'done'",
    "to": "write 'for i <- first, last do'",
    "break": "there is no 'break': test a flag in the condition of a 'while'",
}
# What to ask for, most telling first: the terminal that the parser would accept, and its description.
_WANTED = (
    ("THEN", "'then'"),
    ("_ARROW", "'<-'"),
    ("AT", "'@'"),
    ("RBRACE", "',' or '}'"),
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
    declared = {str(name) for kind, name in pairwise(before) if kind in _KINDS or kind == "phase"}
    for token in (*before[-2:], found):
        if token.type != "NAME" or token in declared:
            continue
        if token.lower() in KEYWORDS:
            return source.error(
                f"'{token}' is in the wrong case", token, f"keywords are lower case: '{token.lower()}'"
            )
        if token in _FOREIGN_WORDS:
            return source.error(f"Sparks has no keyword '{token}'", token, _FOREIGN_WORDS[token])
    return None


def _unbalanced(source: Source, before: list[Token], found: Token) -> InputError | None:
    """Where a statement could start: a block that is left open, or closed by the wrong word."""
    if found.type != "$END" and found not in ("done", "endif", "else"):
        return None
    opened: list[Token] = []
    for token in before:
        if token in CLOSERS:
            opened.append(token)
        elif token in CLOSERS.values():
            opened.pop()
    if not opened:
        return source.error(f"this '{found}' belongs to no block", found, "remove it, or add its opening")
    opener, closer = opened[-1], CLOSERS[opened[-1]]
    if found.type == "$END":
        return source.error(f"this '{opener}' is never closed", opener, f"end its block with '{closer}'")
    message = f"found '{found}', but the '{opener}' of line {opener.line} is still open"
    return source.error(message, found, f"close it with '{closer}'")


def _hint(before: list[Token], found: Token, accepted: set[str]) -> str:
    last = before[-1] if before else Token("", "")
    if found in (*_KINDS, "input", "output") and "WHILE" in accepted:
        return "declarations come before the first statement"
    if found in KEYWORDS and last in (*_KINDS, "phase", "for"):
        return f"'{found}' is a keyword, so it cannot be a name"
    if found == "=" and last == "=":
        return "equality is written '='"
    if found == "=" and "_ARROW" in accepted:
        return "assignment is written '<-'"
    if found.type in ("RELATION", "EQ") and "AND" in accepted:
        return "comparisons do not chain: write 'a < b and b < c'"
    if found == "*":
        return "only constants can be multiplied, as in $2*n$"
    if found == "-":
        return "integers are unsigned, and 'i <- dec(i)' counts down"
    if found.type == "NAME" and "NUMBER" in accepted:
        return f"a parameter stands between dollar signs: ${found}$"
    if found in (",", "<-") and "INPUT" in accepted:
        return "a declaration names one variable, and gives it no value"
    if last.type == "NAME" and "_ARROW" in accepted:
        return f"a statement that starts with a name is an assignment; is '{last}' a misspelt keyword?"
    if "AT" in accepted or last == "return":
        return "write 'return w @ value', where w is an output bool"
    if "WHILE" in accepted:
        return "a statement is an assignment, or starts with if, while, for, phase or return"
    return ""
