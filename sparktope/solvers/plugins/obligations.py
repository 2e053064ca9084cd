"""Helpers for options that change what a solver owes, so that it is not blamed for doing as it was told.

A gap or a tolerance goes into the plugin's promise. The other such options are dealt with here:

- one that changes the problem itself, such as its sense, is refused;
- under a threshold that would alter this model's numbers, the solver is unavailable for this model;
- a claim that rests on a cutoff or on a heuristic is withdrawn, and the solve counts as stopped.
"""

import gzip
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from sparktope.models.status import CLAIMS, Status
from sparktope.solvers.plugin import Answer, Clock, OptionError, Task, UnavailableError

_INFINITE = 1e20  # From here on, a number in a model file or a solver's bound stands for infinity.
_NUMBER = re.compile(rb"(?<![^\s+<=>-])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def owes_a_point(status: Status, task: Task) -> bool:
    """At a time-out a MIP's best point is worth having, but an LP's last iterate is not."""
    return status in ("optimal", "gave-up", "stopped") or (status == "timeout" and task.has_integers)


def finite_bound(bound: float) -> float | None:
    """A solver that has proved no bound yet gives its own infinity."""
    return bound if abs(bound) < _INFINITE else None


def changes_the_problem(option: str) -> OptionError:
    return OptionError(
        f"option '{option}' changes the problem or hides its answer, so the answer could not be judged; "
        "the model file must say all that is to be solved"
    )


def withdrawn(answer: Answer, reason: str) -> Answer:
    """Take back all that the answer says about the model, and keep its point."""
    answer = replace(answer, bound=None, duals=None, ray=None)
    if answer.status not in CLAIMS:
        return answer
    return replace(answer, status="stopped", message=f"'{answer.status}' is no claim here, since {reason}")


def under_cutoff(answer: Answer, option: str, cutoff: float, sign: int = 1) -> Answer:
    """The solver sought only points with `sign * cost < cutoff`. If it has one, it has overlooked nothing."""
    if len(answer.values) and answer.objective is not None and sign * answer.objective < cutoff:
        return answer
    return withdrawn(answer, f"option '{option}' asks only for points that are better than a cutoff")


def under_loose_rays(answer: Answer, looser: Mapping[str, bool]) -> Answer:
    """`looser` says which of the tolerances for accepting a ray are above their defaults."""
    option = next(filter(looser.get, looser), None)
    if option is None or answer.status == "optimal":
        return answer
    return withdrawn(answer, f"option '{option}' loosens the test of a ray")


def require_intact(
    task: Task, clock: Clock, zero: Mapping[str, float], infinity: Mapping[str, float]
) -> None:
    """Refuse a model that has a number which one of these options makes the solver take for 0 or infinity.

    The options are those that differ from their defaults. Without any, the file is not read.
    """
    if not zero and not infinity:
        return
    with clock.preparing():
        sizes = sorted(size for size in map(float, magnitudes_in(task.model)) if 0 < size < _INFINITE)
    passed = [(option, sizes[0]) for option in zero if sizes and sizes[0] <= zero[option]]
    passed += [(option, sizes[-1]) for option in infinity if sizes and sizes[-1] >= infinity[option]]
    for option, size in passed:
        raise UnavailableError(
            f"under option '{option}' the solver need not keep this model's number {size:g}"
        )


def magnitudes_in(model: Path) -> set[str]:
    """Find the numbers in an MPS or LP file, as they are written but without their signs."""
    found: set[bytes] = set()
    with gzip.open(model) if model.suffix == ".gz" else model.open("rb") as file:
        while lines := file.readlines(2**20):
            found.update(_NUMBER.findall(b"".join(lines)))
    return set(map(bytes.decode, found))
