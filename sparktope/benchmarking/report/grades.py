"""This module finds how far each solver gets on LPs that were built at several grades."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from sparktope.benchmarking.report.attempts import Attempt

Ladder = Mapping[int, Attempt | None]  # one solver's attempts on one LP, by grade; `None` if it has none

_LIMITS = ("timeout", "memout")


@dataclass(frozen=True)
class Reach:
    """A solver's reach is the highest grade up to which it solved every LP."""

    grade: int | None  # `None` if the lowest was not
    next_grade: int | None  # `None` if the grades ran out
    categories: Sequence[str]  # of the LPs that were not solved at the next grade, "not run" among them

    @property
    def at_least(self) -> bool:
        """Tell whether the solver may yet have the precision for the next grade."""
        return all(category in (*_LIMITS, "not run") for category in self.categories)

    def __str__(self) -> str:
        if self.grade is None:
            return "unknown" if self.at_least else "none"
        return f"at least {self.grade}" if self.at_least else str(self.grade)


@dataclass(frozen=True)
class Climb:
    solver: str
    ladders: Mapping[str, Ladder]  # by the LP's name without its grade; only those that the solver took
    left_out: int

    @property
    def reach(self) -> Reach:
        return reach_on(self.ladders.values())

    def attempts(self) -> list[Attempt]:
        return [attempt for ladder in self.ladders.values() for attempt in ladder.values() if attempt]


def reach_on(ladders: Iterable[Ladder]) -> Reach:
    failures: dict[int, list[str]] = defaultdict(list)
    for ladder in ladders:
        for grade, attempt in ladder.items():
            failures[grade] += _failures(attempt)
    highest = None
    for grade in sorted(failures):
        if failures[grade]:
            return Reach(highest, grade, list(dict.fromkeys(failures[grade])))
        highest = grade
    return Reach(highest, None, [])


def _failures(attempt: Attempt | None) -> list[str]:
    return ["not run"] if attempt is None else [] if attempt.solved else [attempt.category]


def climbs(attempts: Sequence[Attempt]) -> list[Climb]:
    """Return each solver's climb, the highest first. An LP counts if it has results at two grades."""
    graded: dict[str, dict[int, dict[str, Attempt]]] = defaultdict(lambda: defaultdict(dict))
    for attempt in attempts:
        if attempt.record.grade is not None and attempt.category != "unavailable":
            graded[_ladder_name(attempt)][attempt.record.grade][attempt.solver] = attempt
    several = {name: grades for name, grades in graded.items() if len(grades) > 1}
    ladders: dict[str, dict[str, Ladder]] = defaultdict(dict)
    for name, grades in several.items():
        for solver in {solver for by_solver in grades.values() for solver in by_solver}:
            ladders[solver][name] = {grade: grades[grade].get(solver) for grade in sorted(grades)}
    found = [Climb(solver, own, len(several) - len(own)) for solver, own in sorted(ladders.items())]
    return sorted(found, key=lambda each: (each.left_out, -(each.reach.grade or 0), not each.reach.at_least))


def levelled_off(climbs: Sequence[Climb]) -> dict[str, float]:
    """Return the amplification of each LP whose highest grade asks no more than the one below it."""
    bits: dict[str, dict[int, float | None]] = defaultdict(dict)
    for climb in climbs:
        for name, ladder in climb.ladders.items():
            bits[name] |= {grade: each.record.amplification_bits for grade, each in ladder.items() if each}
    tops = {name: [own[grade] for grade in sorted(own)[-2:]] for name, own in sorted(bits.items())}
    return {name: last for name, (before, last) in tops.items() if last is not None and before == last}


def _ladder_name(attempt: Attempt) -> str:
    """A name that two directories give to different LPs has its hash, and so joins no other grade."""
    record = attempt.record
    name = "-".join((record.family, record.size, record.case, record.formulation))
    return name + attempt.lp.removeprefix(record.instance)
