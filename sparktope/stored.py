"""What all stored formats are made of."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, TypeAdapter, ValidationError

from sparktope.errors import InputError, Place
from sparktope.files import read_text, write_text

# A manifest may be someone else's, so nothing in it can name a place outside its directory.
NAME_PATTERN = r"[A-Za-z0-9_][A-Za-z0-9_.+-]{0,199}"
Name = Annotated[str, StringConstraints(pattern=f"^{NAME_PATTERN}$")]
InnerPath = Annotated[str, StringConstraints(pattern=f"^({NAME_PATTERN}/){{0,3}}{NAME_PATTERN}$")]
Digest = Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]
Count = Annotated[int, Field(ge=0, lt=2**62)]

Content = TypeVar("Content")


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


# A hunt saves every second, and each new adapter would wait for the garbage collector.
_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def parse_stored(text: str, name: str, kind: type[Content], newest: int, remedy: str) -> Content:
    """A JSON file with a `format` number. Each format has only added to the one before."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}", Place(name), remedy) from error
    version = data.get("format") if isinstance(data, dict) else None
    if version not in range(1, newest + 1):
        message = f"this file has format {version!r}, and this release reads up to format {newest}"
        newer = isinstance(version, int) and version > newest
        raise InputError(message, Place(name), "upgrade sparktope" if newer else remedy)
    try:
        content: Content = _adapter(kind).validate_python(data)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(
            f"{'.'.join(map(str, first['loc']))}: {first['msg']}", Place(name), remedy
        ) from error
    return content


def read_stored(path: Path, kind: type[Content], newest: int, remedy: str) -> Content:
    return parse_stored(read_text(path), str(path), kind, newest, remedy)


def write_stored(path: Path, content: object, version: int) -> None:
    data = {"format": version, **_adapter(type(content)).dump_python(content, mode="json")}
    write_text(path, json.dumps(data, indent=1) + "\n")
