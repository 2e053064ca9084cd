"""Before 3.11.5, Python's `re` loses its place after a possessive repeat of a group that is not atomic."""

import re
from pathlib import Path

import sparktope


def unsafe_repeats(line):
    openings = []
    for token in re.finditer(r"\\.|\(\?>|\(|\)(?:[*+?]\+)?", line):
        if token[0].startswith("("):
            openings.append(token[0])
        elif token[0].startswith(")") and (openings.pop() if openings else "") != "(?>" and token[0] != ")":
            yield token.start()


def test_the_search_tells_the_two_kinds_apart():
    assert list(unsafe_repeats(r"(?>a(?:b|\)))*+(?:c)++ (d)*")) == [19]


def test_every_possessive_group_is_atomic():
    sources = [path for path in Path(sparktope.__file__).parent.rglob("*") if path.suffix in (".py", ".lark")]
    lines = [
        line
        for path in sources
        if "__pycache__" not in path.parts
        for line in path.read_text("utf-8").splitlines()
    ]
    assert [line for line in lines if list(unsafe_repeats(line))] == []
