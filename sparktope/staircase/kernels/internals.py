"""This module reaches inside numba, only to make kernels load sooner.

Any release of numba may rename what is used here. `jit.py` then does without it.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, NullCache
from numba.core.cpu import CPUTargetOptions
from numba.core.runtime import rtsys


def is_option(name: str) -> bool:
    return hasattr(CPUTargetOptions, name)


def keep_machine_code(dispatcher: Any) -> None:
    """Replace numba's `cache=True`. This raises `AttributeError` if a name that it needs has gone."""
    _ = dispatcher._cache, FunctionCache._load_overload, FunctionCache._index_key, rtsys.initialize
    try:
        dispatcher._cache = _Cache(dispatcher.py_func)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        dispatcher._cache = _NoCache()


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._folder = Path(inspect.getfile(function)).parent

    def load_overload(self, signature: Any, context: Any, *more: Any) -> Any:
        """numba would first set up its whole compiler and import scipy.linalg, which takes half a second."""
        try:
            rtsys.initialize(context)
            compiled = self._load_overload(signature, context)
        except (AttributeError, TypeError, OSError):
            compiled = super().load_overload(signature, context, *more)
        if compiled is None:
            _announce("compiling kernels, which takes some seconds and is done once")
        return compiled

    def _index_key(self, *arguments: Any) -> Any:
        """numba watches only a kernel's own file, but its parts may be in the files beside it."""
        return super()._index_key(*arguments), _sources_digest(self._folder)


class _NoCache(NullCache):  # type: ignore[misc]
    def load_overload(self, *_: Any) -> None:
        _announce("compiling kernels; to have this done only once, set NUMBA_CACHE_DIR to a writable folder")


@cache
def _sources_digest(folder: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))).hexdigest()


@cache
def _announce(message: str) -> None:
    """Print a message once in a process. numba's lock keeps two threads from coming here together."""
    print(f"sparktope: {message}", file=sys.stderr, flush=True)
