"""The analysis finds a step bound that holds for every input, by running the program on intervals.

A loop is followed round by round while that is affordable, which counts a triangular nest exactly.
Otherwise one round, from facts that hold in all of them, stands for each. `allowance` is how many
times a statement may still be visited, so the work is bounded and the result is the same everywhere.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.asm.interpreter import refuse_choices
from sparktope.compiler.asm.intervals import Facts, Intervals, join, overlap
from sparktope.compiler.asm.loop_drift import (
    Drift,
    drift_of,
    most_iterations,
    only_skips_to_last,
    within_rounds,
)
from sparktope.compiler.asm.lower import steps_of
from sparktope.compiler.lang import tree
from sparktope.errors import InputError, Place

Tally = Mapping[tuple[int, str], int]  # (a loop's identity, "steps" or "iterations") -> how many


class Paths(NamedTuple):
    """This sums up all the paths from one point to another. If there is no path, None is used instead."""

    facts: Facts  # at their end
    least: int = 0
    most: int = 0
    tally: Tally = MappingProxyType({})  # along the path that takes the most

    def plus(self, steps: int) -> "Paths":
        return Paths(self.facts, self.least + steps, self.most + steps, self.tally)

    def then(self, later: "Paths | None") -> "Paths | None":
        if later is None:
            return None
        return Paths(
            later.facts, self.least + later.least, self.most + later.most, _sum(self.tally, later.tally)
        )

    def repeated(self, least: int, most: int) -> "Paths":
        tally = {key: count * most for key, count in self.tally.items()}
        return Paths(self.facts, self.least * least, self.most * most, tally)

    def counting(self, loop: object, what: str, count: int) -> "Paths":
        return Paths(self.facts, self.least, self.most, _sum(self.tally, {(id(loop), what): count}))


def either(first: Paths | None, second: Paths | None) -> Paths | None:
    if first is None or second is None:
        return first or second
    longer = first if first.most >= second.most else second
    return Paths(join(first.facts, second.facts), min(first.least, second.least), longer.most, longer.tally)


class Exits(NamedTuple):
    """These are the paths that leave a statement, or one round of a loop, by each way out."""

    onward: Paths | None = None  # to whatever follows the statement
    returned: Paths | None = None
    again: Paths | None = None  # to the loop's next round

    def after(self, earlier: Paths) -> "Exits":
        return Exits(*map(earlier.then, self))

    def merged(self, other: "Exits") -> "Exits":
        return Exits(*map(either, self, other))


def _sum(first: Tally, second: Tally) -> Tally:
    if not first or not second:
        return first or second
    return {**first, **{key: first.get(key, 0) + count for key, count in second.items()}}


EFFORT = 150_000  # visits to lines of Asm, shared evenly among them
SEARCH_EFFORT = 150_000  # further visits, before giving up on loops with no known limit

Loop = tree.While | tree.For
Round = Callable[[Facts, int], Exits]  # from the facts at its start and an allowance


@dataclass(frozen=True)
class LoopShare:
    """This is what a loop adds to the bound, over all entries to it and with the loops inside it."""

    place: Place
    depth: int  # how many loops are round it
    iterations: int
    steps: int


@dataclass(frozen=True)
class Analysis:
    """These limits hold for every input on which each `atmost` is kept."""

    steps: int
    phases: Mapping[str, tuple[int, int]]  # the first and last step at which each can run
    loops: tuple[LoopShare, ...]


def analyse(assembly: Assembly) -> Analysis:
    """Bound a program's steps. If there is a loop that cannot be bounded, raise an error that names it."""
    program = assembly.program
    refuse_choices(program)
    analyser = _Analyser(Intervals(2**program.word - 1))
    so_far = Exits(Paths(analyser.intervals.at_start(program)))
    windows: dict[str, tuple[int, int]] = {}
    for statement in program.body:
        if (before := so_far.onward) is None:
            break
        exits = analyser.statement(statement, before.facts, EFFORT // len(assembly.lines)).after(before)
        if isinstance(statement, tree.Phase) and (ends := either(exits.onward, exits.returned)):
            windows[statement.name] = before.least + 1, max(before.least + 1, ends.most)
        so_far = Exits(exits.onward, either(so_far.returned, exits.returned))
    if (longest := so_far.returned) is None:
        loops = (each for each in tree.walk(program.body) if isinstance(each, tree.While))
        place = next((loop.place for loop in loops if id(loop) in analyser.dead_ends), Place(program.name))
        raise InputError("no run leaves this loop within its 'atmost'", place, "raise it, or check the loop")
    never = longest.most, longest.most
    phases = {name: windows.get(name, never) for name in program.phases}
    return Analysis(longest.most, phases, _shares(program, longest.tally))


def _shares(program: tree.Program, tally: Tally) -> tuple[LoopShare, ...]:
    loops = [each for each in tree.walk(program.body) if isinstance(each, Loop)]
    depths = Counter(id(inner) for loop in loops for inner in tree.walk(loop.body))
    counts = Counter(tally)
    return tuple(
        LoopShare(loop.place, depths[id(loop)], counts[id(loop), "iterations"], counts[id(loop), "steps"])
        for loop in loops
    )


class _Analyser:
    """Tree nodes are looked up by identity, as hashing one would walk all of it."""

    def __init__(self, intervals: Intervals) -> None:
        self.intervals = intervals
        self.dead_ends: set[int] = set()
        self._steps: dict[int, int] = {}
        self._drifts: dict[int, Drift] = {}
        self._visits = 0
        self._searched = 0

    def statement(self, statement: tree.Statement, facts: Facts, allowance: int) -> Exits:
        match statement:
            case tree.Assign():
                return Exits(Paths(self.intervals.after(statement, facts)).plus(self._cost(statement)))
            case tree.If(condition, then, otherwise):
                taken = self._branch(condition, 1, then, facts, allowance)
                if taken.onward and otherwise is not None:
                    taken = Exits(taken.onward.plus(1), taken.returned)
                skipped = self._branch(condition, 0, otherwise or (), facts, allowance)
                return taken.merged(skipped).after(Paths(facts).plus(self._cost(condition) + 1))
            case tree.Fill(variable, bit):
                self._visits += 1
                return Exits(Paths({**facts, variable.name: (0, bit * self.intervals.top)}).plus(1))
            case tree.Return():
                return Exits(returned=Paths({}).plus(self._cost(statement)))
            case tree.Phase(body=body):
                return self._block(body, facts, allowance)
            case tree.While():
                exits = self._while(statement, facts, allowance)
            case tree.For():
                exits = self._for(statement, facts, allowance)
        if not any(exits):
            self.dead_ends.add(id(statement))
        return Exits(*(paths and paths.counting(statement, "steps", paths.most) for paths in exits))

    def _block(self, block: tree.Block, facts: Facts, allowance: int) -> Exits:
        onward, returned = Paths(facts), None
        for statement in block:
            exits = self.statement(statement, onward.facts, allowance)
            returned = either(returned, onward.then(exits.returned))
            if (further := onward.then(exits.onward)) is None:
                return Exits(None, returned)
            onward = further
        return Exits(onward, returned)

    def _branch(
        self, condition: tree.Expression, truth: int, block: tree.Block, facts: Facts, allowance: int
    ) -> Exits:
        known = self.intervals.given(condition, truth, facts)
        return self._block(block, known, allowance) if known else Exits()

    def _while(self, loop: tree.While, facts: Facts, allowance: int) -> Exits:
        def one_round(facts: Facts, allowance: int) -> Exits:
            test = Paths(facts).plus(self._cost(loop.condition) + 2)
            body = self._branch(loop.condition, 1, loop.body, facts, allowance)
            body = body.after(test.counting(loop, "iterations", 1))
            leave = self._branch(loop.condition, 0, (), facts, allowance).after(test)
            return Exits(leave.onward, body.returned, body.onward and body.onward.plus(1))

        drift = self._drift(loop)
        most = most_iterations(self.intervals, loop, drift, facts)
        if most is None:
            return self._search(loop, one_round, facts, allowance)
        always = within_rounds(self.intervals, drift, facts, most)
        return _repeat(one_round, facts, always, (0, most), allowance, last_is_a_test=True)

    def _for(self, loop: tree.For, facts: Facts, allowance: int) -> Exits:
        intervals, place, name = self.intervals, loop.place, loop.counter.name
        counter = tree.Scalar(loop.counter, "int", place)
        stop = tree.Variable(f"_stop{id(loop)}", "temporary", "int", loop.counter.shape)
        at_stop = tree.Operation("eqw", (counter, tree.Scalar(stop, "int", place)), "bool", place)
        advance = tree.Assign(counter, tree.Operation("incw", (counter,), "int", place), place)

        def one_round(facts: Facts, allowance: int) -> Exits:
            entry = Paths(facts).counting(loop, "iterations", 1)
            body = self._block(loop.body, facts, allowance).after(entry)
            if body.onward is None:
                return body
            leave, stay = (intervals.given(at_stop, truth, body.onward.facts) for truth in (1, 0))
            onward = body.onward.then(Paths(leave).plus(2)) if leave else None
            again = body.onward.then(Paths(intervals.after(advance, stay)).plus(4)) if stay else None
            return Exits(onward, body.returned, again)

        facts = {**facts, name: intervals.of(loop.first, facts)}
        facts[stop.name] = intervals.of(loop.last, facts)
        first, last = facts[name], facts[stop.name]
        drift = self._drift(loop)
        if loop.counter in drift and not only_skips_to_last(loop):
            exits = self._search(loop, one_round, facts, allowance)
        else:
            least, most = intervals.distance(first, last)
            repeats = (0 if loop.counter in drift else least), most
            counted = (first[0], last[1]) if first[1] <= last[0] else (0, intervals.top)
            always = {**within_rounds(intervals, drift, facts, most), name: counted}
            exits = _repeat(one_round, facts, always, repeats, allowance, last_is_a_test=False)
        if exits.onward:
            kept = {key: known for key, known in exits.onward.facts.items() if key != stop.name}
            exits = Exits(exits.onward._replace(facts=kept), exits.returned)
        return exits.after(Paths(facts).plus(self._cost(loop.first) + self._cost(loop.last)))

    def _search(self, loop: Loop, one_round: Round, facts: Facts, allowance: int) -> Exits:
        """Follow a loop with no known limit, in the hope that the intervals end it."""
        exits, rounds, mark = Exits(again=Paths(facts)), 0, None
        while head := exits.again:
            if head.facts == mark or self._searched > SEARCH_EFFORT:
                raise _unbounded(loop)
            if rounds & (rounds - 1) == 0:  # Brent's way to notice a cycle of any length
                mark = head.facts
            visits, searched, rounds = self._visits, self._searched, rounds + 1
            share = allowance // (2 * rounds**2)  # these sum to less than the whole, however many they are
            exits = _extended(exits, head, one_round(head.facts, share))
            self._searched = searched + self._visits - visits + 1
        return exits

    def _cost(self, node: tree.Assign | tree.Return | tree.Expression) -> int:
        if id(node) not in self._steps:
            self._steps[id(node)] = steps_of(node)
        self._visits += self._steps[id(node)]
        return self._steps[id(node)]

    def _drift(self, loop: Loop) -> Drift:
        if id(loop) not in self._drifts:
            self._drifts[id(loop)] = drift_of(loop.body)
        return self._drifts[id(loop)]


def _repeat(
    one_round: Round,
    facts: Facts,
    always: Facts,
    repeats: tuple[int, int],
    allowance: int,
    *,
    last_is_a_test: bool,
) -> Exits:
    """Follow a loop whose count of jumps back is within `repeats`. `always` holds before every round."""
    least, most = repeats
    if most >= max(allowance, 1):
        typical = one_round(always, allowance // 2)
        if typical.again and allowance >= 2:  # a round starts either from `facts` or where another ended
            starts = join(facts, typical.again.facts)
            closer = {name: overlap(known, always[name]) for name, known in starts.items()}
            typical = one_round(closer, allowance // 2)
        return _multiplied(typical, least, most, last_is_a_test)
    exits = Exits(again=Paths(facts))
    for done in range(most + 1):
        if (head := exits.again) is None:
            break
        this = one_round(head.facts, allowance // (most + 1))
        if done == most or (this.again and this.again.facts == head.facts):  # all the rest are like this one
            this = _multiplied(this, max(0, least - done), most - done, last_is_a_test)
        exits = _extended(exits, head, this)
    return exits


def _multiplied(one: Exits, least: int, most: int, last_is_a_test: bool) -> Exits:
    """Find the ways out of a loop from those of one round, which stands for each of its rounds.

    After its last jump back a `for` runs its body once more; a `while` only fails its test.
    """
    again = one.again or Paths({})
    before_last_body = most - last_is_a_test
    returned = again.repeated(0, before_last_body).then(one.returned) if before_last_body >= 0 else None
    return Exits(again.repeated(least, most).then(one.onward), returned)


def _extended(exits: Exits, head: Paths, one_more: Exits) -> Exits:
    return Exits(exits.onward, exits.returned).merged(one_more.after(head))


def _unbounded(loop: Loop) -> InputError:
    if isinstance(loop, tree.While):
        hint = "add 'atmost N' after its condition, or give the steps as a number or as 'observed'"
        return InputError("cannot tell how many iterations this 'while' may take", loop.place, hint)
    message = f"cannot tell how many iterations this 'for' may take, as its body sets '{loop.counter.name}'"
    return InputError(message, loop.place, "write it as a 'while' with 'atmost N'")
