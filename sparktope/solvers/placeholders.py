"""The `{{name}}` in a user's command."""

import re
from collections.abc import Iterable, Mapping

PLACEHOLDERS = ("model", "solution", "time_limit", "accuracy")
# It takes any name, so that a mistyped one can be refused.
PLACEHOLDER = re.compile(r"\{\{\s*([^{}]*?)\s*\}\}")


def placeholders_in(words: Iterable[str]) -> list[str]:
    return PLACEHOLDER.findall(" ".join(words))


def filled(words: Iterable[str], values: Mapping[str, object]) -> list[str]:
    """A name that has no value stays as it is, and so does one within a value."""
    return [PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), word) for word in words]
