"""Keeping kernels' machine code between runs. This is the one module that reaches inside numba."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime import rtsys


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._folder = Path(inspect.getfile(function)).parent

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first set up its whole compiler and import scipy.linalg, which takes half a second."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            if (compiled := self._load_overload(signature, context)) is not None:
                return compiled
        _announce("compiling kernels, which takes some seconds and is done once")
        return None

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """numba watches only a kernel's own file, but its parts may be in the files beside it."""
        return super()._index_key(signature, codegen), _sources_digest(self._folder)


class _NoCache(NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _announce("compiling kernels; to have this done only once, set NUMBA_CACHE_DIR to a writable folder")


def keep_machine_code(dispatcher: Any) -> None:
    """In place of numba's `cache=True`."""
    try:
        dispatcher._cache = _Cache(dispatcher.py_func)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        dispatcher._cache = _NoCache()


@cache
def _sources_digest(folder: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))).hexdigest()


@cache
def _announce(message: str) -> None:
    """Once in a process. numba's lock keeps two threads from coming here together."""
    print(f"sparktope: {message}", file=sys.stderr, flush=True)
