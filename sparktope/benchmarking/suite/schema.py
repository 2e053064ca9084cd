"""The schema says which keys a suite file may have, and how each value is read from its text."""

import json
import re
import sys
from collections.abc import Callable
from decimal import Decimal
from math import isfinite
from typing import Annotated, Any, Literal, Self, TypeVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)
from pydantic.json_schema import GenerateJsonSchema

from sparktope.benchmarking.directory.names import DEFAULT_GRADE, FormulationName, ObjectiveName
from sparktope.benchmarking.directory.quantities import parse_bytes, parse_seconds
from sparktope.benchmarking.directory.settings import MAX_REPEATS
from sparktope.benchmarking.suite.yaml_tree import Bare
from sparktope.errors import InputError, nearest
from sparktope.solvers.plugin import Option as OptionValue
from sparktope.solvers.plugins.command import PLACEHOLDERS, placeholders_in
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
    """Make a validator that accepts these words in any letter case."""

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
    """This marks a mapping that can be written as the value of its main key alone."""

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
    """Make a validator for a number between 0 and 1/2, which may be 1/2 itself if `half`."""

    def read(value: object) -> float:
        if not 0 < (number := _real(value)) <= 0.5 or (number == 0.5 and not half):
            hint = f"make it above 0 and {'at most' if half else 'below'} 1/2"
            raise RefusalError(f"{value} is out of range", hint)
        return number

    return PlainValidator(read), _json("number", "string", exclusiveMinimum=0, maximum=0.5, pattern=_NUMERIC)


FORMAT = 1

FormatName = Literal["lp", "mps", "lp.gz", "mps.gz"]

Formulations = Several[Annotated[FormulationName, one_of(*get_args(FormulationName))]]
Objectives = Several[Annotated[ObjectiveName, one_of(*get_args(ObjectiveName))]]
Formats = Several[Annotated[FormatName, one_of(*get_args(FormatName))]]
Positive = Annotated[int, *whole(1)]
Tolerance = Annotated[float, *fraction(half=False)]
Gap = Annotated[float, BeforeValidator(text), Field(ge=0, le=1)]
Seed = Annotated[int, *whole(0, 2**32 - 1)]


class Section(BaseModel):
    """A section is a mapping in a suite. An editor shows the docstrings of its fields."""

    # Finding those docstrings takes a twentieth of a second, and only the JSON Schema needs them.
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        defer_build=True,
        use_attribute_docstrings="sparktope.suite" in sys.modules,
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: object) -> object:
        known = list(cls.model_fields)
        if not isinstance(data, dict):
            hint = f"write 'key: value', with a space after the colon; the keys are {', '.join(known)}"
            raise RefusalError("expected keys with values", hint)
        for key in data:
            if key not in known and cls.model_config["extra"] == "forbid":
                raise RefusalError("there is no such key", nearest(key, known), key)
        # A key whose entries are all commented out counts as absent.
        return {key: value for key, value in data.items() if value is not None or key not in known}


class Window(Section):
    """The steps in which a phase may run."""

    first: Expression | None = None
    last: Expression | None = None


class Inputs(Section):
    """An input file, or inputs from one of the problem's generators."""

    file: Text | None = None
    """A path relative to the suite: a Jinja template in the parameters."""
    generator: Text | None = None
    name: SafeName | None = None
    """What instance names call these inputs, in place of the file's stem or the generator's name."""
    count: Positive = 1
    seed: Seed | None = None
    """By default, the family's."""
    options: dict[str, Option] = {}
    """For the generator. A value written $...$ is an expression in the parameters."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.file is None) == (self.generator is None):
            raise RefusalError(
                "an entry needs either a file or a generator", "write a path, or 'generator: NAME'"
            )
        for key in ("count", "seed", "options"):
            if self.file is not None and key in self.model_fields_set:
                raise RefusalError("only a generator takes this key", "remove it", key)
        return self


class Overridable(Section):
    """What a family says for all its sizes, and a size may say otherwise."""

    steps: Steps = "auto"
    """The step bound of stepwise LPs: a number, an expression, auto or observed."""
    phases: dict[str, Window] = {}
    """Windows of steps for the program's phases, in stepwise LPs."""
    instances: Several[Annotated[Inputs, short_for("file"), Shorthand()]] = ()
    """Input files and generators."""
    formulations: Formulations = ("stepwise",)
    objectives: Objectives = ("free",)
    """Of the LPs. A MIP's objective is always its program's cost."""
    grades: Several[Expression] = (DEFAULT_GRADE,)
    """Of the graded objective: the most bits of amplification, from 1 to 60."""


class Size(Overridable):
    """Parameters, such as n: 8, and whatever differs from the family at this size."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Expression] = Field(init=False)


class Family(Overridable):
    """One program at several sizes."""

    name: SafeName
    program: Text
    """A Sparks program, relative to the suite."""
    problem: Text | None = None
    """Supplies the oracle and the generators."""
    params: dict[str, Expression] = {}
    """Parameters for every size: numbers, or expressions in the other parameters."""
    sizes: Several[Size] = Field(default_factory=lambda: (Size(),))
    weight: Annotated[float, *fraction(half=True)] | None = None
    """The reward for a "yes" in the free and fixed objectives."""
    seed: Seed = 0
    """For planted objectives, and for generators that have no seed of their own."""
    max_gates: Positive | None = None
    """The largest circuit to build."""
    max_states: Positive | None = None
    """The most states that the search for a MIP's optimum may hold."""


def argument_list(value: object) -> object:
    if not isinstance(value, list) or not value:
        hint = 'no shell is used; write it like [./solver, "{{model}}", "{{solution}}"]'
        raise RefusalError("a command is a list of arguments", hint)
    for name in placeholders_in(word for word in value if isinstance(word, str)):
        if name not in PLACEHOLDERS:
            raise RefusalError(f"a command cannot use {{{{{name}}}}}", nearest(name, PLACEHOLDERS))
    return value


class SolverEntry(Section):
    """A plugin with its options, or a command of your own."""

    name: SafeName
    """What the results call it."""
    plugin: Text | None = None
    """By default, the name."""
    options: dict[str, Option] = {}
    command: Annotated[tuple[Text, ...], BeforeValidator(argument_list)] = ()
    """Arguments, in which {{model}}, {{solution}}, {{time_limit}} and {{accuracy}} are filled in."""
    formats: Formats = ()
    """Those that the command reads, best first."""
    accuracy: Tolerance | None = None
    """What to set its feasibility and optimality tolerances to. By default, the suite's."""
    promise: Tolerance | None = None
    """The tolerance that it keeps to, which decides what is its fault. By default, what its plugin says."""
    gap: Gap | None = None
    """The relative gap at which it may end a MIP. By default, what its plugin says."""
    function: Text | None = None
    """A Python function, as MODULE:NAME, which is found from the suite's folder too."""

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if self.function and (self.command or self.options or self.plugin):
            raise RefusalError("a function takes no plugin, command or options", "remove one", "function")
        if self.command and self.plugin not in (None, "command"):
            raise RefusalError("a solver has a plugin or a command, not both", "remove one", "plugin")
        if self.command and self.options:
            raise RefusalError("a command takes no options", "put them among its arguments", "options")
        if self.formats and not self.command:
            raise RefusalError("only a command takes this key", "remove it", "formats")
        return self


class Limits(Section):
    """For one solve."""

    time: Seconds | None = None
    """Such as 60, 90s or 2m."""
    memory: Bytes | None = None
    """Such as 8GB or 8 GiB."""


class Creator(Section):
    name: Text
    """'Family, Given', or a group's name."""
    affiliation: Text | None = None
    orcid: Text | None = None


class Metadata(Section):
    """How to cite and reuse the suite. It goes into archives."""

    title: Text | None = None
    description: Text | None = None
    creators: Several[Annotated[Creator, short_for("name"), Shorthand()]] = ()
    license: Text | None = None
    """An SPDX identifier, such as CC-BY-4.0."""
    version: Text | None = None
    keywords: Several[Text] = ()


class Suite(Section):
    """A Sparktope suite: the LPs to build, and how to solve them."""

    format: Annotated[int, *whole(1, FORMAT)] = FORMAT
    """The version of this file format."""
    name: SafeName | None = None
    """By default, the file's stem."""
    metadata: Metadata = Field(default_factory=Metadata)
    families: Several[Family]
    formats: Formats = ("lp.gz", "mps.gz")
    solvers: Several[Annotated[SolverEntry, short_for("name"), Shorthand()]] = ()
    """By default, highs."""
    limits: Limits = Field(default_factory=Limits)
    tolerance: Tolerance | None = None
    """How far a column may be from the reference in a correct answer."""
    repeats: Annotated[int, *whole(1, MAX_REPEATS)] = 1
    """How many times to solve each LP."""
    permutations: Annotated[int, *whole(0, MAX_REPEATS)] = 0
    """In how many shuffled orders of its rows and columns to solve each LP besides."""
    accuracy: Tolerance | None = None
    """What to set every solver's feasibility and optimality tolerances to. By default, each keeps its own."""

    @model_validator(mode="before")
    @classmethod
    def _is_not_newer(cls, data: object) -> object:
        """Check the format before the keys, since a newer format may well have new keys."""
        version = str(data.get("format")) if isinstance(data, dict) else ""
        if re.fullmatch("[0-9]{1,9}", version) and int(version) > FORMAT:
            message = f"this suite has format {version}, and this release reads format {FORMAT}"
            raise RefusalError(message, "upgrade sparktope", "format")
        if re.search("lp|mps", version, re.IGNORECASE):
            raise RefusalError(
                "this key is the version of the suite format", "did you mean 'formats'?", "format"
            )
        return data


class _WithoutTitles(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> str:
    schema = Suite.model_json_schema(schema_generator=_WithoutTitles)
    return json.dumps({"$schema": _WithoutTitles.schema_dialect, **schema}, indent=1, sort_keys=True) + "\n"
