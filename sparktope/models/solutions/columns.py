"""A model's columns, as a solution file names them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]

COLUMN = r"x(?:0|[1-9][0-9]{0,14})"
_COLUMNS = re.compile(rf"(?>{COLUMN}\n)*+{COLUMN}")
_ANY_CASE = re.compile(COLUMN, re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    count: int
    names: Sequence[str] | None = None  # None for x0, x1, and so on

    def name(self, number: int) -> str:
        return f"x{number}" if self.names is None else self.names[number]

    def number(self, name: str) -> int:
        """-1 if there is no such name. An x<j> may lie past the end."""
        if self.names is None:
            return int(name[1:]) if _ANY_CASE.fullmatch(name) else -1
        return self._exact[name] if name in self._exact else self._in_any_case.get(name.casefold(), -1)

    def numbers(self, names: str) -> Numbers:
        """Of names given one to a line."""
        if self.names is None and _COLUMNS.fullmatch(names):
            return np.fromstring(names.replace("x", ""), np.int64, sep=" ")
        return np.array([self.number(name) for name in names.split("\n")] if names else [], np.int64)

    def __contains__(self, name: str) -> bool:
        return self.number(name) >= 0

    @cached_property
    def _exact(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names or ())}

    @cached_property
    def _in_any_case(self) -> dict[str, int]:
        """Without the names that differ only in case."""
        uses = Counter(map(str.casefold, self._exact))
        return {name.casefold(): number for name, number in self._exact.items() if uses[name.casefold()] == 1}
