"""How far each solver gets on LPs that were built at several grades."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from sparktope.benchmarking.report.outcomes import Outcome

Ladder = Mapping[int, Outcome | None]  # one solver's outcomes on one LP, by grade; `None` if it has none

_LIMITS = ("timeout", "memout")


@dataclass(frozen=True)
class Reach:
    """The highest grade up to which every LP was solved."""

    grade: int | None  # `None` if the lowest was not
    next_grade: int | None  # `None` if the grades ran out
    endings: Sequence[str]  # of the LPs that were not solved at the next grade, "not run" among them

    @property
    def at_least(self) -> bool:
        """Whether nothing shows that the solver lacks the precision for the next grade."""
        return all(ending in (*_LIMITS, "not run") for ending in self.endings)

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

    def outcomes(self) -> list[Outcome]:
        return [outcome for ladder in self.ladders.values() for outcome in ladder.values() if outcome]


def reach_on(ladders: Iterable[Ladder]) -> Reach:
    failures: dict[int, list[str]] = defaultdict(list)
    for ladder in ladders:
        for grade, outcome in ladder.items():
            failures[grade] += _failures(outcome)
    highest = None
    for grade in sorted(failures):
        if failures[grade]:
            return Reach(highest, grade, list(dict.fromkeys(failures[grade])))
        highest = grade
    return Reach(highest, None, [])


def _failures(outcome: Outcome | None) -> list[str]:
    return ["not run"] if outcome is None else [] if outcome.solved else [outcome.ending]


def climbs(outcomes: Sequence[Outcome]) -> list[Climb]:
    """The highest reach first. An LP counts if results of two or more of its grades are at hand."""
    graded: dict[str, dict[int, dict[str, Outcome]]] = defaultdict(lambda: defaultdict(dict))
    for outcome in outcomes:
        if outcome.record.grade is not None and outcome.ending != "unavailable":
            graded[_ladder_name(outcome)][outcome.record.grade][outcome.solver] = outcome
    several = {name: grades for name, grades in graded.items() if len(grades) > 1}
    ladders: dict[str, dict[str, Ladder]] = defaultdict(dict)
    for name, grades in several.items():
        for solver in {solver for by_solver in grades.values() for solver in by_solver}:
            ladders[solver][name] = {grade: grades[grade].get(solver) for grade in sorted(grades)}
    found = [Climb(solver, own, len(several) - len(own)) for solver, own in sorted(ladders.items())]
    return sorted(found, key=lambda each: (each.left_out, -(each.reach.grade or 0), not each.reach.at_least))


def levelled_off(climbs: Sequence[Climb]) -> dict[str, float]:
    """The LPs whose highest grades ask for no more precision than a lower one, with their amplification."""
    bits: dict[str, dict[int, float | None]] = defaultdict(dict)
    for climb in climbs:
        for name, ladder in climb.ladders.items():
            bits[name] |= {grade: each.record.amplification_bits for grade, each in ladder.items() if each}
    tops = {name: [own[grade] for grade in sorted(own)[-2:]] for name, own in sorted(bits.items())}
    return {name: last for name, (before, last) in tops.items() if last is not None and before == last}


def _ladder_name(outcome: Outcome) -> str:
    """A name that two directories give to different LPs has its hash, and so joins no other grade."""
    record = outcome.record
    name = "-".join((record.family, record.size, record.case, record.formulation))
    return name + outcome.lp.removeprefix(record.instance)
