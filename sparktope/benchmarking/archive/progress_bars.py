"""Progress bars for bytes on the move, which a caller turns on for everything that it calls."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NoReturn

from tqdm import tqdm

_is_wanted = ContextVar("progress", default=False)


@contextmanager
def showing_progress(is_wanted: bool) -> Iterator[None]:
    before = _is_wanted.set(is_wanted)
    try:
        yield
    finally:
        _is_wanted.reset(before)


def byte_progress(doing: str, total: int | None) -> "tqdm[NoReturn]":
    disable = None if _is_wanted.get() else True  # None means: unless there is a terminal
    return tqdm(desc=doing, total=total, unit="B", unit_scale=True, leave=False, disable=disable)
