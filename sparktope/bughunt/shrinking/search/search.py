"""The order in which steps are taken, and in what strides."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from sparktope.bughunt.shrinking.search import dropping, merging, rounding
from sparktope.bughunt.shrinking.search.case import Case
from sparktope.bughunt.shrinking.search.cuts import cuts
from sparktope.bughunt.shrinking.search.fairness import Fairness
from sparktope.bughunt.shrinking.search.step import Step

TOO_FEW_TO_CUT = 200  # rows, which cost less to go through than the cuts do
TRIALS_IN_A_TURN = 12
SKIPS_FOR_A_TRIAL = 10  # a step that leads nowhere costs time too

# Each stage is taken up when those before it gain nothing more.
STRIDES = (merging.SHORTEN_CHAINS, dropping.DROP_ROWS, dropping.FIX_COLUMNS, merging.MERGE_COLUMNS)
DETAILS = (
    rounding.MAKE_EXACT,
    dropping.DROP_OPTIONS,
    merging.ROWS_AS_BOUNDS,
    merging.ELIMINATE_COLUMNS,
    dropping.ZERO_COSTS,
    dropping.DROP_TERMS,
)
POLISH = (dropping.RELAX_INTEGERS, *dropping.RELAX_SIDES, *rounding.ROUND_NUMBERS, *dropping.RELAX_BOUNDS)


class Search:
    """`best` fails at every moment, so `fails` or `tick` may end the search at any time by an exception."""

    def __init__(
        self, case: Case, fails: Callable[[Case], bool], tick: Callable[[], None] = lambda: None
    ) -> None:
        self.best = case
        self._fails, self._tick = fails, tick
        self._fairness = Fairness.of(case.model)
        self._tried: set[bytes] = set()
        self._tidy = False

    def run(self) -> None:
        """Go on until no step gains anything."""
        self._exhaust(rounding.MAKE_EXACT)
        while self.best.model.rows > TOO_FEW_TO_CUT:
            if not any(self._attempt(cut.tidied()) for cut in cuts(self.best)):
                break
        # Tidying saves many trials, but some faults need just what it clears away.
        self._tidy = self.best.tidied() is self.best or bool(self._attempt(self.best.tidied()))
        self._take_turns()
        while self._exhaust(*DETAILS) and self._take_turns():
            pass
        self._tidy = False
        while self._take_turns() | self._exhaust(*DETAILS) | self._exhaust(*POLISH):
            pass

    def _exhaust(self, *steps: Step) -> bool:
        """Whether anything was gained."""
        before = self.best
        for step in steps:
            for _ in self._walk(step):
                pass
        return self.best is not before

    def _take_turns(self) -> bool:
        """Strides differ a hundredfold in what they gain, so the next turn goes to the one that did best."""
        first, walks = self.best, {self._walk(step): 1.0 for step in STRIDES} | {self._trim(): 0.5}
        while walks:
            walk, before = max(walks, key=walks.__getitem__), self.best.model
            trials = len(list(islice(walk, TRIALS_IN_A_TURN)))
            for other in walks:
                walks[other] = 1.1 * walks[other] + 1e-4  # so that none waits for ever
            walks[walk] = 1 - (self.best.model.rows + self.best.model.columns) / (
                before.rows + before.columns
            )
            if trials < TRIALS_IN_A_TURN:
                del walks[walk]
        return self.best is not first

    def _trim(self) -> Iterator[None]:
        """Cut off tails and heads, down to a hundredth."""
        for tail in (True, False):
            share = 0.5
            while share > 0.01 and self.best.model.rows > TOO_FEW_TO_CUT:
                case, columns = self.best, self.best.model.columns
                count = int(share * columns)
                rows = case.last_columns < columns - count if tail else case.last_columns >= count
                if not self._attempt(case.keeping(rows, tail or np.arange(columns) >= count)):
                    share /= 2
                yield

    def _walk(self, step: Step) -> Iterator[None]:
        """Delta debugging, last first, in chunks that grow while they can go and dwindle while they cannot.

        It ends with a pass of single ones. Yields after each trial.
        """
        case, is_open, skips = self.best, step.open(self.best), 0
        width = max(1.0, np.count_nonzero(is_open) / 8)
        while True:
            before, singly, end = self.best, width < 2, np.inf
            while True:
                if case is not self.best:
                    case, is_open = self.best, step.open(self.best)
                places = np.flatnonzero(is_open)
                if not (stop := int(np.searchsorted(places, end))):
                    break
                chunk, start = np.zeros_like(is_open), max(0, stop - int(width))
                chunk[places[start:stop]], end = True, places[start]
                if (gained := self._attempt(step.apply(case, chunk))) is not None:
                    width = 1.6 * width if gained else max(1, width / 1.2)
                    singly &= width < 2
                skips = skips + 1 if gained is None else 0
                if skips % SKIPS_FOR_A_TRIAL == 0:
                    yield
            if singly:
                return
            width = max(1, min(width / 2 if self.best is before else width, len(places) / 4))

    def _attempt(self, case: Case) -> bool | None:
        """Whether it has become the best; `None` if it was not worth a trial."""
        self._tick()
        case = case.tidied() if self._tidy else case
        if not case.is_smaller_than(self.best) or not self._fairness.admits(case.model):
            return None
        if (identity := case.identity()) in self._tried:
            return None
        self._tried.add(identity)
        if failed := self._fails(case):
            self.best = case
        return failed
