"""Oracles and generators read parameters, variables and options with these, which refuse what is amiss."""

from collections.abc import Iterable

from sparktope.compiler.lang.values import bits_of, number_of
from sparktope.errors import InputError
from sparktope.problems.problem import Data, Params

_WRONG_PROBLEM = "check that the family's `problem` is the one that its program solves"


def parameter(params: Params, name: str, least: int = 1) -> int:
    if name not in params:
        raise InputError(f"the problem needs the parameter '{name}'", hint=_WRONG_PROBLEM)
    if params[name] < least:
        raise InputError(f"{name} = {params[name]} is too small here", hint=f"make it at least {least}")
    return params[name]


def number(data: Data, name: str) -> int:
    """Read a bool or int variable."""
    _check_shape(data, name, "a bool or int", ())
    return int(data[name])


def bit_array(data: Data, name: str, size: int) -> list[int]:
    _check_shape(data, name, "an array", (size,))
    return list(data[name])


def bit_matrix(data: Data, name: str, rows: int, columns: int) -> list[list[int]]:
    _check_shape(data, name, "a matrix", (rows, columns))
    return list(data[name])


def integer_array(data: Data, name: str, size: int, word: int) -> list[int]:
    """Read a matrix whose rows are integers, least significant bit first."""
    return [number_of(row) for row in bit_matrix(data, name, size, word)]


def as_rows(integers: Iterable[int], word: int) -> list[list[int]]:
    """Write integers as the rows of a matrix, which `integer_array` reads back."""
    return [bits_of(integer, word) for integer in integers]


def require_fit(largest: int, word: int, what: str) -> None:
    """Refuse an input on which a number in the program could wrap round. `what` leads up to that number."""
    if largest.bit_length() > word:
        message = f"{what} {largest}, which does not fit in {word} bits"
        raise InputError(message, hint=f"make word at least {largest.bit_length()}")


def judge_cost(outputs: Data, cost: int, others: Iterable[int | None]) -> str | None:
    """Check that a run paid what its outputs cost, and that no other candidate is cheaper.

    Among `others`, None stands for a candidate that is not feasible.
    """
    if (paid := number(outputs, "cost")) != cost:
        return f"the run costs {paid}, but its outputs cost {cost}"
    least = min((other for other in others if other is not None), default=cost)
    return f"the run costs {cost}, but the least cost is {least}" if least < cost else None


def whole_option(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not least <= value <= most:
        hint = f"at this size, give a whole number from {least} to {most}"
        raise InputError(f"the generator's option '{name}' cannot be {value!r}", hint=hint)
    return value


def probability_option(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        raise InputError(
            f"the generator's option '{name}' cannot be {value!r}", hint="give a probability from 0 to 1"
        )
    return value


def _check_shape(data: Data, name: str, kind: str, shape: tuple[int, ...]) -> None:
    if name not in data or _shape(data[name]) != shape:
        wanted = f"{name}{list(shape) if shape else ''}"
        raise InputError(f"the problem needs the program to have {kind} {wanted}", hint=_WRONG_PROBLEM)


def _shape(value: object) -> tuple[int, ...]:
    return (len(value), *_shape(value[0])) if isinstance(value, list) else ()
