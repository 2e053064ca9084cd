"""The problem is modular exponentiation. Its oracle asks Python's `pow`."""

from random import Random

from sparktope.compiler.lang.values import number_of
from sparktope.errors import InputError
from sparktope.problems.checked_values import bit_array, number, parameter, probability_option
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between


def judge_power(params: Params, inputs: Data, outputs: Data) -> str | None:
    base, modulus = number(inputs, "base"), number(inputs, "modulus")
    exponent = number_of(bit_array(inputs, "exponent", parameter(params, "e")))
    if not modulus:
        raise InputError("the modulus is 0", hint="make it at least 1")
    if (needed := ((modulus - 1) ** 2).bit_length()) > parameter(params, "word"):
        message = f"a product of two residues modulo {modulus} takes {needed} bits, more than a word has"
        raise InputError(message, hint="make the modulus at most 2**k, and word at least 2*k")
    if (claimed := number(outputs, "power")) != (right := pow(base, exponent, modulus)):
        return f"power is {claimed}, but it should be {right}"
    return None if number(outputs, "w") else "w is 0"


def random_power(params: Params, rng: Random, ones: float = 0.5) -> Data:
    """Draw an odd modulus of k bits, a base below it, and an exponent whose bits are 1 with chance `ones`."""
    size, ones = parameter(params, "k", least=2), probability_option("ones", ones)
    modulus = between(rng, 2 ** (size - 1), 2**size - 1) | 1
    exponent = [int(rng.random() < ones) for _ in range(parameter(params, "e"))]
    return {"base": between(rng, 2, modulus - 1), "exponent": exponent, "modulus": modulus}


MODULAR_POWER = Problem("modular-power", judge_power, {"random": random_power})
