"""These functions turn variables' values into bits and back: row by row, least significant bit first."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

from sparktope.compiler.lang.tree import Variable

Value = int | list[int] | list[list[int]]  # a bool or an int; an array's bits; a matrix's rows of bits
Values = dict[str, Value]


def bits_of(number: int, width: int) -> list[int]:
    return [int(digit) for digit in reversed(f"{number:0{width}b}")]


def number_of(bits: Sequence[int]) -> int:
    return sum(bit << position for position, bit in enumerate(bits))


def to_bits(variables: Iterable[Variable], values: Mapping[str, Value]) -> list[int]:
    """List the bits of these variables, one variable after another."""
    bits: list[int] = []
    for variable in variables:
        value = values[variable.name]
        if isinstance(value, int):
            bits += bits_of(value, variable.bits)
        elif variable.kind == "array":
            bits += cast(list[int], value)
        else:
            bits += [bit for row in cast(list[list[int]], value) for bit in row]
    return bits


def from_bits(variables: Iterable[Variable], bits: Iterable[int]) -> Values:
    """Read the values of these variables from bits that are laid out as by `to_bits`."""
    stream = map(int, bits)

    def take(count: int) -> list[int]:
        return [next(stream) for _ in range(count)]

    values: Values = {}
    for variable in variables:
        if variable.kind == "array":
            values[variable.name] = take(variable.bits)
        elif variable.kind == "matrix":
            rows, columns = variable.shape
            values[variable.name] = [take(columns) for _ in range(rows)]
        else:
            values[variable.name] = number_of(take(variable.bits))
    return values
