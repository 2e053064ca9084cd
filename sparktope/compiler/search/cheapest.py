"""The search finds the cheapest run of a program that chooses.

Runs that wait at the same `choose`, and agree on everything that may still be read, have the same future.
They are one *state*, and only the cheapest of them is kept. The search takes the sites in order, runs each
state on with every value that it may choose, and merges the runs again at the next site. Each state
remembers where it came from, so the best run's choices can be read backwards from the end. The ordinary
interpreter then replays them, which checks the cost and gives the outputs.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.asm.interpreter import MAX_STEPS, Run, execute
from sparktope.compiler.asm.machine import DiscardedError
from sparktope.compiler.lang.values import Value
from sparktope.compiler.search import code as ops
from sparktope.compiler.search.code import Unrolled
from sparktope.compiler.search.kernels import (
    COST,
    DISCARDED,
    DONE,
    KEY,
    ORIGIN,
    STATE,
    STOPPED,
    Lanes,
    Words,
    advance,
    keep_cheapest,
)
from sparktope.compiler.search.liveness import pack
from sparktope.compiler.search.unroll import unroll
from sparktope.errors import CompilerBugError, InputError, Place

MAX_STATES = 50_000_000  # in all, by default; a state counts once for each 64 bits of its key
MOST_STATES = 2_000_000_000  # a state's number must fit in half a word
LANES = 500  # not a power of two, or the registers would compete for the same lines of the cache
BATCH = 32  # how many times the lanes are filled in one call of the kernel


class NoRunError(InputError):
    """Every run of a program is discarded."""


def cheapest_run(
    assembly: Assembly,
    inputs: Mapping[str, Value],
    *,
    name: str = "this input",
    max_states: int | None = None,
    max_steps: int = MAX_STEPS,
    progress: bool = False,
) -> Run:
    """Find a run of least cost, which is the same one every time. Errors call the inputs `name`."""
    max_states = MAX_STATES if max_states is None else max_states
    if not 1 <= max_states <= MOST_STATES:
        raise InputError(f"the limit on states cannot be {max_states:,}", hint=f"give 1 to {MOST_STATES:,}")
    search = Search(unroll(assembly.program, inputs), assembly.program.word, name, max_states, max_steps)
    cost, choices = search.best(progress)
    values = iter(choices)
    try:
        run = execute(assembly, inputs, name=name, max_steps=max_steps, choose=lambda *_: next(values, -1))
    except DiscardedError as error:
        raise CompilerBugError(f"the search's best run on {name} is discarded here", error.args[0]) from None
    if (run.cost or 0, run.choices) != (cost, choices):
        message = f"the search's best run on {name} costs {cost}, but its replay differs, at {run.cost}"
        raise CompilerBugError(message, Place(assembly.program.name))
    return replace(run, cost=cost)


class _Table:
    """This holds the states that wait at one site."""

    def __init__(self, words: int) -> None:
        self.words = words
        self.count = 0
        self._rows = np.empty((0, KEY + words), np.int64)
        self._slots = np.empty(0, np.uint32)

    @property
    def states(self) -> Words:
        return self._rows[: self.count]

    def reserve(self, room: int) -> None:
        if room > len(self._rows):
            states, size = self.states, 1 << (room - 1).bit_length()
            self._rows, self._slots = (
                np.empty((size, KEY + self.words), np.int64),
                np.zeros(2 * size, np.uint32),
            )
            keep_cheapest(states, self._rows, 0, self._slots)

    def add(self, arrivals: Words) -> int:
        """Merge these states in, and say how many of them are new."""
        before = self.count
        while len(arrivals):
            self.reserve(self.count + 1 + self.count // 8)
            room = len(self._rows) - self.count
            self.count = keep_cheapest(arrivals[:room], self._rows, self.count, self._slots)
            arrivals = arrivals[room:]
        return self.count - before


class Search:
    def __init__(self, unrolled: Unrolled, word: int, name: str, max_states: int, max_steps: int) -> None:
        self.unrolled, self.packed = unrolled, pack(unrolled)
        self.top, self.name, self.max_states, self.max_steps = 2**word - 1, name, max_states, max_steps
        self.kept = 0  # states so far, as the limit counts them
        self.waiting: dict[int, _Table] = {}  # by site
        self.cursor = np.zeros(4, np.int64)
        # For each visit to a site: the number of its first state, and the origins of all its states.
        self.firsts = [0]
        self.origins: list[Words] = []
        registers, words = len(unrolled.initial), int(self.packed.sites[:, 3].max())
        lanes = max(1, min(LANES, 2**26 // registers, 2**19 // words))
        self.lanes = Lanes(
            np.zeros((registers, lanes), np.uint32),
            np.zeros(lanes, np.uint32),
            np.zeros(lanes, np.int32),
            *np.zeros((4, lanes), np.int64),
        )
        self.arrivals = np.empty((BATCH * lanes, KEY + words), np.int64)
        self.destinations = np.empty(BATCH * lanes, np.int32)

    def best(self, progress: bool = False) -> tuple[int, tuple[int, ...]]:
        """Give the least cost, and the choices of a run that has it."""
        end = len(self.unrolled.sites) - 1
        shape = "searching: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
        with tqdm(
            total=end, bar_format=shape, delay=1, miniters=0, leave=False, disable=None if progress else True
        ) as bar:

            def report(position: float) -> None:
                bar.set_postfix_str(f"{self.kept:,} states", refresh=False)
                bar.update(max(0, position - bar.n))

            self._visit(0, np.zeros((1, KEY + 1), np.int64), report)
            while (site := min(self.waiting, default=end)) != end:
                # Only a loop that stayed a loop comes back to a site. A visit counts as 100 steps.
                if len(self.origins) > end + self.max_steps // 100:
                    raise self._endless(self.unrolled.sites[site].place)
                self._visit(site, self.waiting.pop(site).states, report)
        if end not in self.waiting:
            raise NoRunError(
                f"no run reaches a 'return' on {self.name}: those that get furthest are discarded here",
                self._place(self.cursor[DISCARDED]),
                "check the input, and each 'require' and each range of a 'choose' up to this one",
            )
        (best,) = self.waiting[end].states.tolist()
        return best[COST], self._choices(best[ORIGIN])

    def _visit(self, site: int, states: Words, report: Callable[[float], None]) -> None:
        """Run all the states at a site on to their next sites."""
        # One visit adds less than 2**62 to a cost, since it pays at most 2**30 times.
        steps = min(4 * self.max_steps, 2**29)
        if max(states[:, COST].max(), -states[:, COST].min()) >= 2**62:
            raise InputError("a run's cost passes 2**62 here", self.unrolled.sites[site].place, "pay less")
        first, cursor = self.firsts[-1], self.cursor
        cursor[STATE] = cursor[DONE] = 0
        while cursor[STATE] < len(states):
            count = advance(
                self.packed,
                self.top,
                steps,
                self.lanes,
                site,
                states,
                first,
                cursor,
                self.arrivals,
                self.destinations,
            )
            if cursor[STOPPED]:
                raise self._stopped(cursor[STOPPED])
            if count:
                self._merge(self.arrivals[:count], self.destinations[:count], len(states))
            if self.kept > self.max_states:
                tables = {site: states} | {other: table.states for other, table in self.waiting.items()}
                raise self._too_many(*max(tables.items(), key=lambda item: item[1].size))
            report(site + cursor[STATE] / len(states))
        self.firsts.append(first + len(states))
        self.origins.append(states[:, ORIGIN].copy())

    def _merge(self, arrivals: Words, destinations: NDArray[np.int32], expected: int) -> None:
        is_one_site = destinations.min() == destinations.max()
        for site in map(int, destinations[:1] if is_one_site else np.unique(destinations)):
            if site not in self.waiting:
                self.waiting[site] = _Table(int(self.packed.sites[site, 3]))
                self.waiting[site].reserve(max(min(len(arrivals), 4096), expected if is_one_site else 0))
            table = self.waiting[site]
            self.kept += table.words * table.add(arrivals if is_one_site else arrivals[destinations == site])

    def _choices(self, origin: int) -> tuple[int, ...]:
        """Follow a state back to the start, which is state 0 and chooses nothing."""
        choices = []
        while number := origin >> 32:
            choices.append(origin & 0xFFFFFFFF)
            visit = bisect_right(self.firsts, number) - 1
            origin = int(self.origins[visit][number - self.firsts[visit]])
        return tuple(reversed(choices))

    def _place(self, line: int) -> Place:
        return self.unrolled.places[self.packed.lines[line]]

    def _stopped(self, line: int) -> InputError:
        if self.packed.code[line, 0] != ops.COUNT:
            return self._endless(self._place(line))
        message = f"a run on {self.name} takes more iterations than this loop's 'atmost' promises"
        return InputError(message, self._place(line), "raise it, or 'require' that the loop ends in time")

    def _endless(self, place: Place) -> InputError:
        return InputError(
            f"some run on {self.name} keeps coming back here, past the limit of {self.max_steps:,} steps",
            place,
            "every run must end or be discarded; 'sparktope run --max-steps N' allows longer ones",
        )

    def _too_many(self, site: int, states: Words) -> InputError:
        """Blame the variables that take the most values in a sample of the site with the most states."""
        _, start, end, _ = self.packed.sites[site]
        sample = states[np.random.default_rng(0).integers(len(states), size=min(8 * len(states), 100_000))]
        starts = sorted(self.unrolled.owners)
        mixed: dict[str, Words] = defaultdict(lambda: np.zeros(len(sample), np.int64))
        for register, word, shift, mask, _ in self.packed.fields[start:end].tolist():
            owner = bisect_right(starts, register) - 1
            name = (
                f"'{self.unrolled.owners[starts[owner]]}'" if owner >= 0 else "the end of a range or a loop"
            )
            mixed[name] = mixed[name] * 0x5851F42D4C957F2D + (sample[:, KEY + word] >> shift & mask)
        counts = sorted(((len(np.unique(values)), name) for name, values in mixed.items()), reverse=True)
        culprits = ", ".join(f"{name} (at least {count:,} values)" for count, name in counts[:5] if count > 1)
        return InputError(
            f"the search passes its limit of {self.max_states:,} states on {self.name}"
            + (f"; the runs that reach this choice differ in {culprits}" if culprits else ""),
            self.unrolled.sites[site].place,
            "raise the limit with --max-states, or 'max_states' in a suite; "
            "or let the rest of the program read fewer variables, or narrow them with 'require'",
        )
