"""These decorators compile kernels with numba."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar, cast

import numba

try:
    from sparktope.staircase.kernels.internals import is_option, keep_machine_code
except ImportError:

    def is_option(name: str) -> bool:
        return name in ("nogil", "forceinline")

    def keep_machine_code(dispatcher: Any) -> None:
        raise AttributeError


P = ParamSpec("P")
R = TypeVar("R")

# Without numba's runtime a function cannot allocate, and counts no references to its arrays.
_LEAN = {"_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, run without the interpreter lock, and cache the machine code."""
    return _cached(function, nogil=True, no_cfunc_wrapper=True)


def lean_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a kernel that allocates nothing, which takes less time to compile."""
    return _cached(function, nogil=True, **_LEAN)


def brief_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a lean kernel that keeps the interpreter lock, since regaining it would outlast the call."""
    return _cached(function, **_LEAN)


def part(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only kernels call."""
    return _compiled(function, no_cpython_wrapper=True, **_LEAN)


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that is always copied into the kernel that calls it."""
    return _compiled(function, forceinline=True, **_LEAN)


def entry_point(function: Callable[..., R], *arguments: object) -> Callable[..., R]:
    """Return a kernel for just these arguments' types, which saves numba a microsecond in each call."""
    entry = cast(Any, function).compile(tuple(map(numba.typeof, arguments)))
    return cast(Callable[..., R], entry) if callable(entry) else function


def _compiled(function: Callable[P, R], **options: bool) -> Callable[P, R]:
    """The options only save time, and several are not documented. So any that numba lacks is left out."""
    known = {name: value for name, value in options.items() if name == "cache" or is_option(name)}
    return cast(Callable[P, R], numba.njit(error_model="numpy", **known)(function))


def _cached(function: Callable[P, R], **options: bool) -> Callable[P, R]:
    """Compile with our cache, or else with numba's own, or else with none."""
    compiled: Any = _compiled(function, **options)
    if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
        try:
            keep_machine_code(compiled)
        except (AttributeError, TypeError):
            with suppress(RuntimeError):  # there is no folder to write to
                return _compiled(function, cache=True, **options)
    return cast(Callable[P, R], compiled)
