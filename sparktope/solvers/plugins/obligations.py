"""Some options change what a solver owes, and it must not be blamed for doing as it was told.

A gap or a tolerance goes into the plugin's promise. The other such options are dealt with here:

- one that changes the problem itself, such as its sense, is refused;
- under a threshold that would alter this model's numbers, the solver is unavailable for this model;
- a claim that rests on a cutoff, a guess or a coarse threshold is withdrawn: the solve counts as stopped.
"""

import gzip
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from sparktope.models.status import CLAIMS, INFINITE, Status
from sparktope.solvers.plugin import Answer, Clock, OptionError, Task, UnavailableError

_NUMBER = re.compile(rb"(?<![^\s+<=>-])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def owes_a_point(status: Status, task: Task) -> bool:
    """At a time-out a MIP's best point is worth having, but an LP's last iterate is not."""
    return status in ("optimal", "gave-up", "stopped") or (status == "timeout" and task.has_integers)


def finite_bound(bound: float) -> float | None:
    """A solver that has proved no bound yet gives its own infinity."""
    return bound if abs(bound) < INFINITE else None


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


def under_own_time_limit(answer: Answer, option: str, clock: Clock) -> Answer:
    """A solver that stops early at this option's limit on time has not used up the run's."""
    if answer.status != "timeout" or clock.ran_out:
        return answer
    return replace(answer, status="stopped", message=f"it stopped at the limit of option '{option}'")


@dataclass(frozen=True)
class Thresholds:
    """The options at which a solver stops telling numbers apart, each with its default or its value."""

    zero: Mapping[str, float] = field(default_factory=dict)  # A number up to this counts as 0.
    infinity: Mapping[str, float] = field(default_factory=dict)  # A number from this on counts as infinite.
    rays: Mapping[str, float] = field(default_factory=dict)  # A ray that is right to within this is accepted.

    def coarsened(self, value_of: Callable[[str], float]) -> "Thresholds":
        """Keep the options whose values are coarser than these defaults."""
        return Thresholds(
            {name: value_of(name) for name, default in self.zero.items() if value_of(name) > default},
            {name: value_of(name) for name, default in self.infinity.items() if value_of(name) < default},
            {name: value_of(name) for name, default in self.rays.items() if value_of(name) > default},
        )

    @property
    def largest_zero(self) -> float:
        """No promise can be finer than this."""
        return max(self.zero.values(), default=0)

    def require_intact(self, task: Task, clock: Clock) -> None:
        """Refuse a model that has a number beyond one of the thresholds. Without any, nothing is read."""
        if not self.zero and not self.infinity:
            return
        with clock.preparing():
            sizes = sorted(size for size in map(float, magnitudes_in(task.model)) if 0 < size < INFINITE)
        lost = [(name, size) for name, most in self.zero.items() for size in sizes[:1] if size <= most]
        lost += [
            (name, size) for name, least in self.infinity.items() for size in sizes[-1:] if size >= least
        ]
        for name, size in lost:
            raise UnavailableError(
                f"under option '{name}' the solver need not keep the model's number {size:g}"
            )

    def applied_to(self, answer: Answer) -> Answer:
        """They apply to derived numbers too, and so they void a proof that there is no optimum."""
        option = next(iter({**self.zero, **self.infinity, **self.rays}), None)
        if option is None or answer.status not in CLAIMS or answer.status == "optimal":
            return answer
        return withdrawn(answer, f"option '{option}' is coarser than its default")


def magnitudes_in(model: Path) -> set[str]:
    """Find the numbers in an MPS or LP file, as they are written but without their signs."""
    found: set[bytes] = set()
    with gzip.open(model) if model.suffix == ".gz" else model.open("rb") as file:
        while lines := file.readlines(2**20):
            found.update(_NUMBER.findall(b"".join(lines)))
    return set(map(bytes.decode, found))
