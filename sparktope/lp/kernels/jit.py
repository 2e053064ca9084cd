"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numba

from sparktope.lp.kernels.cache import keep_machine_code

P = ParamSpec("P")
R = TypeVar("R")

# Without numba's runtime a function cannot allocate, and counts no references to its arrays.
_LEAN = {"_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, run without the interpreter lock, and cache the machine code."""
    return _cached(function, nogil=True, no_cfunc_wrapper=True)


def lean_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that allocates nothing, and so compiles sooner."""
    return _cached(function, nogil=True, **_LEAN)


def brief_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A lean kernel that keeps the interpreter lock: to get it back would take longer than the call."""
    return _cached(function, **_LEAN)


def part(function: Callable[P, R]) -> Callable[P, R]:
    """A part of a kernel, which only kernels call."""
    return _compiled(function, no_cpython_wrapper=True, **_LEAN)


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """A part that is always copied into its caller."""
    return _compiled(function, forceinline=True, **_LEAN)


def entry_point(function: Callable[..., R], *arguments: object) -> Callable[..., R]:
    """A kernel for arguments of just these types. It skips the microsecond in which numba finds them out."""
    return cast(Callable[..., R], cast(Any, function).compile(tuple(map(numba.typeof, arguments))))


def _compiled(function: Callable[P, R], **options: bool) -> Callable[P, R]:
    return cast(Callable[P, R], numba.njit(error_model="numpy", **options)(function))


def _cached(function: Callable[P, R], **options: bool) -> Callable[P, R]:
    compiled = _compiled(function, **options)
    if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
        keep_machine_code(compiled)
    return compiled
