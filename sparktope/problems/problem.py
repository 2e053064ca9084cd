"""A `Problem` is what Sparktope knows besides the program: an oracle, and generators of inputs."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import Any

from sparktope.errors import InputError, Place, nearest

Params = Mapping[str, int]

# By variable name: a number, a list of bits for an array, or a list of rows of bits for a matrix.
Data = Mapping[str, Any]

# oracle(params, inputs, outputs) says what is wrong with the outputs, or gives None.
# It raises InputError if the inputs are not an instance of the problem.
Oracle = Callable[[Params, Data, Data], str | None]

# generator(params, rng, **options) gives a value for each input of the program.
Generator = Callable[..., Data]


@dataclass(frozen=True)
class Problem:
    """All the programs that have the same inputs and outputs share one oracle and its named generators."""

    name: str
    oracle: Oracle | None = None
    generators: Mapping[str, Generator] = field(default_factory=dict)

    def judge(self, params: Params, inputs: Data, outputs: Data, place: Place | None = None) -> str | None:
        """Give the oracle's complaint, if any. `place` is the input file, which an error may blame."""
        if self.oracle is None:
            return None
        try:
            return self.oracle(params, inputs, outputs)
        except InputError as error:
            raise InputError(error.message, error.place or place, error.hint) from None

    def generate(
        self,
        generator: str,
        params: Params,
        rng: Random,
        options: Mapping[str, object] | None = None,
        place: Place | None = None,
    ) -> Data:
        """Draw one instance from the named generator. `place` is where the user asked for it."""
        if generator not in self.generators:
            message = f"the problem '{self.name}' has no generator '{generator}'"
            raise InputError(message, place, nearest(generator, list(self.generators)))
        function = self.generators[generator]
        options = options or {}
        if (known := _option_names(function)) is not None:
            for option in options:
                if option not in known:
                    message = f"the generator '{generator}' has no option '{option}'"
                    raise InputError(message, place, nearest(option, known) or "it takes no options")
        try:
            return function(params, rng, **options)
        except InputError as error:
            raise InputError(error.message, error.place or place, error.hint) from None


def _option_names(function: Generator) -> list[str] | None:
    """List the parameters after `params` and `rng`, or give None if the function takes any keyword."""
    parameters = list(inspect.signature(function).parameters.values())
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return None
    return [parameter.name for parameter in parameters[2:]]
