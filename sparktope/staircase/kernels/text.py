"""These functions write words and numbers at an address. Each returns the address after its text.

Text is stored eight bytes at a time, so a buffer needs `SLACK` bytes beyond what is kept.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from sparktope.staircase.kernels.jit import inlined

SLACK = 16
_ASCII_ZEROS = 0x3030303030303030
_PLACES = np.arange(10_000, dtype=np.uint32)
_FOUR_DIGITS = _PLACES // 1000 | _PLACES // 100 % 10 << 8 | _PLACES // 10 % 10 << 16 | _PLACES % 10 << 24


def word(text: str) -> int:
    """Pack up to seven characters into an integer, with their count in the top byte."""
    return int.from_bytes(text.encode().ljust(7, b"\0") + bytes([len(text)]), "little")


def _unaligned_store(_context: Any, _address: Any, _value: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        builder.store(arguments[1], builder.inttoptr(arguments[0], ir.IntType(64).as_pointer()), align=1)

    return types.void(types.int64, types.int64), generate


def _count_trailing_zeros(_context: Any, _number: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.int64), generate


_trailing_zeros = cast(Callable[[int], int], intrinsic(_count_trailing_zeros))
_store = cast(Callable[[int, int], None], intrinsic(_unaligned_store))


@inlined
def put(at: int, packed: int) -> int:
    _store(at, packed)
    return at + (packed >> 56)


@inlined
def _eight_digits(number: int) -> int:
    high = np.uint32(number) // np.uint32(10_000)
    low = np.uint32(np.uint32(number) - high * np.uint32(10_000))
    return int(np.int64(_FOUR_DIGITS[high]) | np.int64(_FOUR_DIGITS[low]) << 32)


@inlined
def _put_short(at: int, number: int) -> int:
    digits = _eight_digits(number)
    padding = _trailing_zeros(digits | 1 << 56) & 56
    _store(at, (digits | _ASCII_ZEROS) >> padding)
    return at + 8 - (padding >> 3)


@inlined
def put_count(at: int, number: int) -> int:
    """Write a number from 0 to 10**16 - 1."""
    if number < 100_000_000:
        return _put_short(at, number)
    at = _put_short(at, number // 100_000_000)
    _store(at, _eight_digits(number % 100_000_000) | _ASCII_ZEROS)
    return at + 8


@inlined
def put_integer(at: int, number: int) -> int:
    _store(at, ord("-"))
    at += number < 0
    if abs(number) < 10:
        _store(at, ord("0") + abs(number))
        return at + 1
    return put_count(at, abs(number))
