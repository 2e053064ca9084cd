"""Reading a program's outputs from the last columns of a vector."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import JsonValue

from sparktope.benchmarking.directory.manifest import Output


def decode_outputs(outputs: Sequence[Output], vector: NDArray[Any]) -> dict[str, JsonValue]:
    """Numbers, and lists of bits for arrays and matrices. Each column is rounded to 0 or 1."""
    decoded: dict[str, JsonValue] = {}
    start = len(vector) - sum(prod(output.shape) for output in outputs)
    for output in outputs:
        stop = start + prod(output.shape)
        bits = (vector[start:stop] > 0.5).astype(np.uint8).reshape(output.shape).tolist()
        is_number = output.kind == "int"
        decoded[output.name] = sum(bit << place for place, bit in enumerate(bits)) if is_number else bits
        start = stop
    return decoded
