"""The problem is to compute the CRC-32 of a message. Its oracle asks zlib."""

import zlib
from random import Random

from sparktope.problems.checked_values import integer_array, number, parameter, probability_option
from sparktope.problems.problem import Data, Params, Problem


def judge_crc(params: Params, inputs: Data, outputs: Data) -> str | None:
    message = bytes(integer_array(inputs, "message", parameter(params, "m"), 8))
    if (claimed := number(outputs, "crc")) != (right := zlib.crc32(message)):
        return f"crc is {claimed}, but it should be {right}"
    return None if number(outputs, "w") else "w is 0"


def random_message(params: Params, rng: Random, ones: float = 0.5) -> Data:
    """Each bit is 1 with probability `ones`."""
    ones = probability_option("ones", ones)
    return {"message": [[int(rng.random() < ones) for _ in range(8)] for _ in range(parameter(params, "m"))]}


CRC32 = Problem("crc32", judge_crc, {"random": random_message})
