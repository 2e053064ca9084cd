"""A program's word size and its declarations are checked here."""

from collections.abc import Iterable
from typing import cast

from lark import Token

from sparktope.compiler.lang.operators import MAX_WORD
from sparktope.compiler.lang.source import Source, Syntax
from sparktope.compiler.lang.tree import Kind, Role, Variable
from sparktope.errors import InputError, Place

MAX_VARIABLES = 2000
MAX_MEMORY_BITS = 2**24

DIMENSIONS = {"bool": (), "int": (), "array": ("size",), "matrix": ("rows", "columns")}
ARTICLES = {"bool": "a bool", "int": "an int", "array": "an array", "matrix": "a matrix"}


def check_word(source: Source) -> int:
    word = source.params.get("word")
    if word is not None and 1 <= word <= MAX_WORD:
        return word
    problem = "has no value" if word is None else f"is {word}"
    raise InputError(
        f"the parameter 'word', the width of an integer in bits, {problem}",
        Place(source.name),
        f"give a width from 1 to {MAX_WORD} with -p word=WIDTH, under 'params' in a suite, "
        "or as the program's first line: 'param word <- 8'",
    )


def by_name(variables: Iterable[Variable]) -> dict[str, Variable]:
    named: dict[str, Variable] = {}
    for variable in variables:
        if (earlier := named.get(variable.name)) and earlier.place:
            message = f"'{variable.name}' is already declared on line {earlier.place.line}"
            raise InputError(message, variable.place, "rename or remove one of them")
        named[variable.name] = variable
    return named


def check_memory(variables: Iterable[Variable]) -> None:
    bits = 0
    for count, variable in enumerate(variables, 1):
        bits += variable.bits
        if count > MAX_VARIABLES:
            message = f"a program may have at most {MAX_VARIABLES:,} variables"
            raise InputError(message, variable.place, "gather some into arrays")
        if bits > MAX_MEMORY_BITS:
            message = (
                f"'{variable.name}' brings the memory to {bits:,} bits; the limit is {MAX_MEMORY_BITS:,}"
            )
            raise InputError(
                message, variable.place, "use smaller sizes: every bit is a column at every step"
            )


def check_declaration(source: Source, word: int, declaration: Syntax) -> Variable:
    role, kind, name, dimensions = declaration.children
    wanted = DIMENSIONS[kind]
    if len(dimensions.children) != len(wanted):
        count = ("no dimensions", "one dimension", "two dimensions")[len(wanted)]
        form = f"{kind} {name}[{', '.join(wanted)}]" if wanted else f"{kind} {name}"
        ints = f"; an array of integers is 'matrix {name}[size, $word$]'" if kind == "int" else ""
        raise source.error(f"{ARTICLES[kind]} has {count}", declaration, f"write '{form}'{ints}")
    sizes = tuple(_dimension(source, word, token) for token in dimensions.children)
    shape = (word,) if kind == "int" else sizes
    return Variable(
        str(name), cast(Role, str(role or "local")), cast(Kind, str(kind)), shape, source.place(name)
    )


def _dimension(source: Source, word: int, token: Token) -> int:
    size = source.number(token)
    if size < 1:
        raise source.error(f"this dimension is {size}, and must be at least 1", token, "check the parameters")
    if size > 2**word:
        message = f"this dimension is {size:,}, but a word of {word} bits can index only {2**word:,} places"
        hint = f"word={(size - 1).bit_length()} would do" if size <= MAX_MEMORY_BITS else "use a smaller size"
        raise source.error(message, token, hint)
    return size
