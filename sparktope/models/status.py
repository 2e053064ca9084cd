"""The one list of the ways in which a solve can end. A solver's process loads it, so it imports nothing."""

from typing import Literal

Status = Literal[
    "optimal",
    "infeasible",
    "unbounded",
    "infeasible-or-unbounded",
    "gave-up",  # The solver says that it could not get an accurate answer.
    "stopped",  # It reached a limit other than those on time and memory.
    "timeout",
    "memout",
    "hang",  # It ran past its time limit until it was killed.
    "crashed",
    "error",  # It raised an exception, exited with a failure, or left an answer that cannot be read.
    "unavailable",  # It is not installed, or does not take this model.
    "rejected",  # It does not accept its options.
]

CLAIMS = ("optimal", "infeasible", "unbounded", "infeasible-or-unbounded")  # These can be true or false.
UNFINISHED = ("gave-up", "stopped", "timeout")  # These claim nothing, but may come with a point and a bound.
ANSWERS = (*CLAIMS, *UNFINISHED, "memout")  # A plugin returns one of these, and raises for the others.
NO_OPTIMUM = CLAIMS[1:]

INFINITE = 1e20  # From here on, a number in a model file or a solver's bound stands for infinity.
