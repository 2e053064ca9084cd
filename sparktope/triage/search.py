"""Looking for ever smaller LPs on which a solver fails. Knows nothing of solvers."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from sparktope.models.model import Numbers
from sparktope.triage.cuts import cuts
from sparktope.triage.feasible_lp import FeasibleLp, Mask
from sparktope.triage.influence import influence_in

LARGEST_COEFFICIENT = 2  # merging could make any, and a badly scaled LP would convince nobody
TOO_FEW_TO_CUT = 200  # rows, which cost less to go through than the cuts do
TRIALS_IN_A_TURN = 12
SKIPS_FOR_A_TRIAL = 10  # a step that leads nowhere costs time too


@dataclass(frozen=True)
class Step:
    """A way to be rid of some rows, or of some columns."""

    apply: Callable[[FeasibleLp, Mask], FeasibleLp]
    numbers: Callable[[FeasibleLp], Numbers] = lambda lp: lp.column_numbers


def _merge(causes: int) -> Step:
    return Step(lambda lp, columns: lp.merging(influence_in(lp).main_causes(columns, at_most=causes)))


STEPS = (
    _merge(causes=1),  # shortens a chain, and keeps what it amplifies
    Step(lambda lp, columns: lp.keeping(columns=~columns)),
    _merge(causes=8),
    Step(lambda lp, rows: lp.keeping(rows=~rows), lambda lp: lp.row_numbers),
)


class OutOfTimeError(Exception):
    pass


class Search:
    """`best` fails at every moment, so an exception may end the search at any time."""

    def __init__(
        self, lp: FeasibleLp, fails: Callable[[FeasibleLp], bool], deadline: float = math.inf
    ) -> None:
        self.best = lp
        self._fails, self._deadline = fails, deadline
        self._tried: set[bytes] = set()
        self._largest = max(LARGEST_COEFFICIENT, np.abs(lp.arrays.matrix.data).max(initial=0))
        self._tidy = True

    def run(self) -> None:
        """Go on until no single row or column can go, or until `OutOfTimeError`."""
        while self.best.rows > TOO_FEW_TO_CUT and any(self._attempt(cut.tidied()) for cut in cuts(self.best)):
            pass
        self._tidy = self.best.tidied() is self.best or bool(self._attempt(self.best.tidied()))
        while True:
            before = self.best
            self._take_turns()
            if self.best is before:
                return

    def _take_turns(self) -> None:
        """Steps differ a hundredfold in what they gain, so the next turn goes to the one that did best."""
        walks = {self._walk(step): 1.0 for step in STEPS} | {self._trim(): 0.5}
        while walks:
            walk, before = max(walks, key=walks.__getitem__), self.best
            trials = len(list(islice(walk, TRIALS_IN_A_TURN)))
            for other in walks:
                walks[other] = 1.1 * walks[other] + 1e-4  # so that none waits for ever
            walks[walk] = 1 - (self.best.rows + self.best.columns) / (before.rows + before.columns)
            if trials < TRIALS_IN_A_TURN:
                del walks[walk]

    def _trim(self) -> Iterator[None]:
        """Cut off tails and heads, down to a hundredth."""
        for tail in (True, False):
            share = 0.5
            while share > 0.01:
                lp, count = self.best, int(share * self.best.columns)
                rows = lp.last_columns < lp.columns - count if tail else lp.last_columns >= count
                if not self._attempt(lp.keeping(rows, tail or np.arange(lp.columns) >= count)):
                    share /= 2
                yield

    def _walk(self, step: Step) -> Iterator[None]:
        """Delta debugging, last first, in chunks that grow while they can go and dwindle while they cannot.

        It starts again after any gain, and ends with a whole pass of single ones. Yields after each trial.
        """
        width, skips = max(1.0, len(step.numbers(self.best)) / 16), 0
        while True:
            before, singly, end = self.best, width == 1, np.inf
            while stop := int(np.searchsorted(numbers := step.numbers(self.best), end)):
                start = max(0, stop - int(width))
                chunk = np.zeros(len(numbers), np.bool_)
                chunk[start:stop], end = True, numbers[start]
                if (gained := self._attempt(step.apply(self.best, chunk))) is not None:
                    width = min(len(numbers), 1.6 * width) if gained else max(1, width / 1.2)
                skips = skips + 1 if gained is None else 0
                if skips % SKIPS_FOR_A_TRIAL == 0:
                    yield
            if self.best is before:
                if singly:
                    return
                width = max(1, width / 2)

    def _attempt(self, lp: FeasibleLp) -> bool | None:
        """Whether it has become the best; `None` if it was not worth a trial."""
        if time.monotonic() >= self._deadline:
            raise OutOfTimeError
        lp = lp.tidied() if self._tidy else lp
        smaller = (lp.rows, lp.columns) < (self.best.rows, self.best.columns)
        # Many solvers fail on an LP with no terms, and that would be another fault.
        if not smaller or not 0 < np.abs(lp.arrays.matrix.data).max(initial=0) <= self._largest:
            return None
        if (identity := lp.identity()) in self._tried:
            return None
        self._tried.add(identity)
        if failed := self._fails(lp):
            self.best = lp
        return failed
