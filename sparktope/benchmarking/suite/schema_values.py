"""The kinds of value in a suite: how each is read from its text, and how JSON Schema describes it."""

import re
from collections.abc import Callable
from decimal import Decimal
from math import isfinite
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, GetJsonSchemaHandler, PlainValidator, WithJsonSchema

from sparktope.benchmarking.directory.quantities import parse_bytes, parse_seconds
from sparktope.benchmarking.suite.yaml_tree import Bare
from sparktope.errors import InputError, nearest
from sparktope.solvers.plugin import Option as OptionValue
from sparktope.stored import NAME_PATTERN

Item = TypeVar("Item")

MAX_NAME = 100
_NUMBER = re.compile(r"[-+]?(\d{1,30}(_\d{3}){0,9}(\.\d{0,30})?|\.\d{1,30})([eE][-+]?\d{1,3})?", re.ASCII)


class RefusalError(InputError, ValueError):
    """As a ValueError, it is caught by pydantic, which notes the keys that lead to it."""

    def __init__(self, message: str, hint: str, key: str | None = None) -> None:
        super().__init__(message, None, hint)
        self.key = key  # the one at fault, when a whole mapping is being judged


def text(value: object) -> str:
    if value is None:
        raise RefusalError("the value is missing", "write one after the colon")
    if not isinstance(value, str):
        found = "a list" if isinstance(value, list) else "a mapping"
        raise RefusalError(f"expected a single value, found {found}", "check the indentation and the quotes")
    if "\0" in value or re.search("[\ud800-\udfff]", value):
        raise RefusalError("this has an escape that is not a character", "write the character itself")
    return str(value)


def safe_name(value: object) -> str:
    name = text(value)
    if not re.fullmatch(NAME_PATTERN, name) or len(name) > MAX_NAME:
        hint = f"it names files: use up to {MAX_NAME} of A-Z a-z 0-9 _ . + - and begin with a letter or digit"
        raise RefusalError(f"{name[:MAX_NAME]!r} cannot be a name", hint)
    return name


def _decimal(written: str) -> Decimal | None:
    return Decimal(written) if _NUMBER.fullmatch(written.strip()) else None


def _real(value: object) -> float:
    numerator, slash, denominator = text(value).partition("/")
    top, bottom = _decimal(numerator), _decimal(denominator if slash else "1")
    if top is None or not bottom or not isfinite(number := float(top / bottom)):
        raise RefusalError(f"'{value}' is not a number", "write one like 0.25, 1/4 or 1e-6")
    return number


def _whole(value: object) -> int:
    number = _decimal(text(value))
    if number is None or number != int(number) or abs(number) >= 2**63:
        raise RefusalError(f"'{value}' is not a whole number below 2**63", "write one like 3, 10000 or 1e4")
    return int(number)


def _expression(value: object) -> int | str:
    written = text(value).strip()
    written = written[1:-1] if re.fullmatch(r"\$[^$]+\$", written) else written
    return written if _decimal(written) is None else _whole(written)


def _steps(value: object) -> int | str:
    word = text(value).strip().lower()
    return word if word in ("auto", "observed") else _expression(value)


def option_value(value: object) -> OptionValue:
    """As in YAML 1.2, `on`, `off`, `yes` and `no` are words: several solvers want them so."""
    written = text(value)
    if not isinstance(value, Bare):
        return written
    if written.lower() in ("true", "false"):
        return written.lower() == "true"
    if (number := _decimal(written)) is None:
        return written
    # An option that counts something must get 1e4 as an integer; one that measures accepts either.
    is_whole = number == int(number) and abs(number) < 2**31 and not re.search(r"\.\d*$", written)
    return int(number) if is_whole or re.fullmatch(r"[-+]?[\d_]+", written) else _real(written)


def _with_unit(parse: Callable[[str], float]) -> PlainValidator:
    def read(value: object) -> float:
        try:
            return parse(text(value))
        except InputError as error:
            raise RefusalError(error.message, error.hint) from error

    return PlainValidator(read)


def one_of(*words: str) -> BeforeValidator:
    """Accepts any letter case."""

    def read(value: object) -> str:
        if (word := text(value).lower()) not in words:
            raise RefusalError(f"'{value}' is not one of {', '.join(words)}", nearest(word, words))
        return word

    return BeforeValidator(read)


def _listed(value: object) -> object:
    if value == []:
        raise RefusalError("this list is empty", "give at least one entry")
    return value if isinstance(value, list) else [value]


class _OrItsOnlyItem:
    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        array = handler(schema)
        return {"anyOf": [array | {"minItems": 1}, array["items"]]}


class Shorthand:
    """Marks a mapping that can be written as the value of its main key alone."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [{"type": "string"}, handler(schema)]}


def short_for(key: str) -> BeforeValidator:
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value)


def _json(*types: str, **more: object) -> WithJsonSchema:
    return WithJsonSchema({"type": list(types) if types[1:] else types[0], **more})


# A YAML 1.1 reader takes 1e4 for a string, so the JSON Schema lets numbers be strings that look like them.
_NUMERIC = r"^[-+0-9_.eE/ ]+$"

Several = Annotated[tuple[Item, ...], BeforeValidator(_listed), _OrItsOnlyItem()]
Text = Annotated[str, PlainValidator(text), _json("string", "number")]
SafeName = Annotated[str, PlainValidator(safe_name), _json("string", "number", pattern=f"^{NAME_PATTERN}$")]
Expression = Annotated[int | str, PlainValidator(_expression), _json("integer", "string")]
Steps = Annotated[int | str, PlainValidator(_steps), _json("integer", "string")]
Option = Annotated[OptionValue, PlainValidator(option_value), _json("boolean", "number", "string")]
Seconds = Annotated[float, _with_unit(parse_seconds), _json("number", "string")]
Bytes = Annotated[int, _with_unit(parse_bytes), _json("integer", "string")]


def whole(least: int, most: int = 2**63 - 1) -> tuple[PlainValidator, WithJsonSchema]:
    def read(value: object) -> int:
        if not least <= (number := _whole(value)) <= most:
            hint = f"make it at least {least}" if number < least else f"make it at most {most:,}"
            raise RefusalError(f"{value} is out of range", hint)
        return number

    return PlainValidator(read), _json("integer", "string", minimum=least, pattern=_NUMERIC)


def fraction(*, half: bool) -> tuple[PlainValidator, WithJsonSchema]:
    """A number between 0 and 1/2, which may be 1/2 itself if `half`."""

    def read(value: object) -> float:
        if not 0 < (number := _real(value)) <= 0.5 or (number == 0.5 and not half):
            hint = f"make it above 0 and {'at most' if half else 'below'} 1/2"
            raise RefusalError(f"{value} is out of range", hint)
        return number

    return PlainValidator(read), _json("number", "string", exclusiveMinimum=0, maximum=0.5, pattern=_NUMERIC)
