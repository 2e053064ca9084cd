"""YAML is read into a tree that remembers where each value was written.

Scalars stay text, for the schema to interpret: YAML's own guesses would turn `off` into false,
`1.10` into 1.1 and `010` into 8, and would leave `1e4` a string.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import yaml

from sparktope.errors import InputError, Place

MAX_DEPTH = 30
MAX_VALUES = 200_000  # with aliases written out; a long text counts as several
TAB_WIDTHS = (2, 4, 8)

Key = str | int
_QUOTE_TEMPLATES = "put quotes round a value that has {{...}} in it"


class Bare(str):
    """This scalar was written without quotes, so it may stand for a number or a truth value."""


@dataclass(frozen=True)
class Node:
    value: "str | list[Node] | dict[str, Node] | None"
    place: Place
    key_place: Place | None = None
    weight: int = 1
    height: int = 1

    def data(self) -> object:
        if isinstance(self.value, dict):
            return {key: child.data() for key, child in self.value.items()}
        return [child.data() for child in self.value] if isinstance(self.value, list) else self.value

    def child(self, key: Key) -> "Node | None":
        if isinstance(self.value, dict) and isinstance(key, str):
            return self.value.get(key)
        if isinstance(self.value, list) and isinstance(key, int):
            return self.value[key]
        return None


def parse_yaml(text: str, name: str) -> Node:
    """YAML forbids tabs, but people type them. Any usual width will do if all that fit agree."""
    readings: list[Node] = []
    failures: list[InputError] = []
    for spaced in dict.fromkeys(_without_tabs(text, width) for width in TAB_WIDTHS):
        try:
            readings.append(_Reader(spaced, name).document())
        except InputError as error:
            failures.append(error)
    if not readings:
        raise max(failures, key=lambda error: error.place.line if error.place else 0)
    if any(other.data() != readings[0].data() for other in readings[1:]):
        place = Place(name, text.count("\n", 0, text.index("\t")) + 1)
        raise InputError("what this file means depends on the width of a tab", place, "indent with spaces")
    return readings[0]


def _without_tabs(text: str, width: int) -> str:
    return re.sub(r"(?m)^[ \t-]+", lambda indent: indent[0].expandtabs(width), text).replace("\t", " ")


class _Reader:
    """This builds the tree from the parser's events, so that limits apply before the work is done."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self.lines = text.split("\n")
        self.anchors: dict[str, Node] = {}
        self.weight = 0
        self.events: Iterator[yaml.Event] = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))

    def document(self) -> Node:
        if control := re.search(r"[\0-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]", self.text):
            place = self._place_at(self.text.count("\n", 0, control.start()))
            raise InputError(f"this line has the control character {control[0]!r}", place, "delete it")
        try:
            roots = [self._node(event, 1) for event in self.events if isinstance(event, yaml.NodeEvent)]
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from error
        except (yaml.YAMLError, UnicodeError) as error:
            raise InputError(f"this is not valid YAML: {error}", Place(self.name)) from error
        roots = [root for root in roots if root.value is not None]
        if len(roots) > 1:
            raise InputError("a second YAML document begins here", roots[1].place, "keep one in each file")
        return roots[0] if roots else Node(None, Place(self.name))

    def _node(self, event: yaml.Event, depth: int) -> Node:
        assert isinstance(event, yaml.NodeEvent)
        place = self._place(event)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                message = f"*{event.anchor} refers to no finished anchor above it"
                raise InputError(message, place, f"mark an earlier value with &{event.anchor}")
            node = self.anchors[event.anchor]
            self._spend(node.weight, depth + node.height - 1, place)
            return node
        tag = getattr(event, "tag", None)
        if tag not in (None, "tag:yaml.org,2002:str"):
            raise InputError("YAML tags are not supported", place, "remove the word that begins with '!'")
        before = self.weight
        self._spend(1 + len(getattr(event, "value", "")) // 100, depth, place)
        if isinstance(event, yaml.ScalarEvent):
            bare = not event.style and not tag
            empty = bare and event.value in ("", "~", "null", "Null", "NULL")
            node = Node(None if empty else Bare(event.value) if bare else event.value, place)
        else:
            children = list(self._children(depth + 1))
            value = children if isinstance(event, yaml.SequenceStartEvent) else _mapping(children)
            node = Node(value, place, height=1 + max((child.height for child in children), default=0))
        node = replace(node, weight=self.weight - before)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _children(self, depth: int) -> Iterator[Node]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self._node(event, depth)

    def _spend(self, weight: int, depth: int, place: Place) -> None:
        self.weight += weight
        if depth > MAX_DEPTH:
            raise InputError(f"this is nested more than {MAX_DEPTH} deep", place, "check the brackets")
        if self.weight > MAX_VALUES:
            message = f"with its aliases written out, this file has more than {MAX_VALUES:,} values"
            raise InputError(message, place, "use fewer aliases, or split the suite")

    def _place(self, event: yaml.Event) -> Place:
        start, end = event.start_mark, event.end_mark
        assert start is not None and end is not None
        return self._place_at(start.line, start.column + 1, end.column - start.column)

    def _place_at(self, index: int, column: int = 0, width: int = 1) -> Place:
        index = min(index, len(self.lines) - 1)
        return Place(self.name, index + 1, column, max(1, width), self.lines[index])

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> InputError:
        mark = error.problem_mark
        place = self._place_at(mark.line, mark.column + 1) if mark else Place(self.name)
        hint = "check the indentation, the brackets and the quotes"
        if "{{" in place.text:
            hint = _QUOTE_TEMPLATES
        elif "escape" in str(error.problem):
            hint = "write a path with / or in single quotes"
        elif error.context_mark and error.context_mark.line + 1 != place.line:
            hint += f" from line {error.context_mark.line + 1} on"
        return InputError(f"this is not valid YAML: {error.problem}", place, hint)


def _mapping(children: Sequence[Node]) -> dict[str, Node]:
    entries: dict[str, Node] = {}
    for key, node in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key.value, str):
            hint = _QUOTE_TEMPLATES if "{{" in key.place.text else "write a name before the colon"
            raise InputError("this cannot be a key", key.place, hint)
        if earlier := entries.get(key.value):
            line = (earlier.key_place or earlier.place).line
            message = f"the key '{key.value}' is given twice, here and on line {line}"
            raise InputError(message, key.place, "keep one of them")
        if node.value is None:
            _refuse_accidental_key(key.value, key.place)
        entries[str(key.value)] = replace(node, key_place=key.place)
    inherited = _merged(entries.pop("<<")) if "<<" in entries else {}
    return inherited | entries


def _refuse_accidental_key(key: str, place: Place) -> None:
    """Inside {...}, a comma or a tight colon quietly makes a key of what was meant as a value."""
    if key.count(")") != key.count("(") or key.isdigit():
        hint = (
            "inside {...} a comma ends the value: quote an expression with a comma, and write 1000 for 1,000"
        )
        raise InputError(f"'{key}' was read as a key", place, hint)
    if pair := re.fullmatch(r"(\w+) ?[:=] ?(.+)", key):
        raise InputError(f"'{key}' was read as a key", place, f"write '{pair[1]}: {pair[2]}'")


def _merged(node: Node) -> dict[str, Node]:
    """Return the entries that `<<` brings in. Of several mappings, the first wins."""
    entries: dict[str, Node] = {}
    for source in node.value if isinstance(node.value, list) else [node]:
        if not isinstance(source.value, dict):
            raise InputError("only mappings can be merged", node.key_place, "write '<<: *anchor'")
        entries |= {key: child for key, child in source.value.items() if key not in entries}
    return entries
