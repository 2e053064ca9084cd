"""The reducer decides in which order the steps are tried, and on how many items at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from sparktope.bughunt.shrinking.reducer import steps
from sparktope.bughunt.shrinking.reducer.case import MODERATE, Case, term_rows
from sparktope.bughunt.shrinking.reducer.influence import cuts
from sparktope.bughunt.shrinking.reducer.steps import Step
from sparktope.models.model import Floats, Mask, Model
from sparktope.models.writing import why_unwritable

HARMLESS_TERM = 2


@dataclass(frozen=True)
class Fairness:
    """The first model sets limits on those that follow, since a failure on a wilder one convinces nobody."""

    largest_term: float
    spread: float  # This is the largest term over the least.
    largest_cost: float
    largest_side: float
    has_terms: bool
    has_false_row: bool
    restrictions: frozenset[str]

    @staticmethod
    def of(model: Model) -> "Fairness":
        terms = np.abs(model.matrix.data)
        empty = np.diff(model.matrix.indptr) == 0
        return Fairness(
            _largest(terms, HARMLESS_TERM),
            max(HARMLESS_TERM, terms.max(initial=0) / terms.min(initial=np.inf)),
            _largest(model.cost, MODERATE),
            _largest(np.concatenate([model.row_lower, model.row_upper]), MODERATE),
            model.nonzeros > 0,
            bool((empty & ((model.row_lower > 0) | (model.row_upper < 0))).any()),
            _restrictions(model),
        )

    def admits(self, model: Model) -> bool:
        """Many solvers fail on a model with no terms, or with a row like 0 = 1, but that is another fault."""
        other = Fairness.of(model)
        return (
            other.largest_term <= self.largest_term
            and other.spread <= self.spread
            and other.largest_cost <= self.largest_cost
            and other.largest_side <= 10 * self.largest_side  # A fixed column adds to a side.
            and other.has_terms >= self.has_terms
            and other.has_false_row <= self.has_false_row
            and other.restrictions >= self.restrictions
            and model.columns > 0
            and not why_unwritable(model)
        )


def _restrictions(model: Model) -> frozenset[str]:
    """A solver for pure integer programs may take no others, and may need whole data or finite bounds too."""
    if not model.integer.all():
        return frozenset()
    bounds = np.concatenate([model.lower, model.upper])
    numbers = np.concatenate([model.matrix.data, model.cost, model.row_lower, model.row_upper, bounds])
    holds = {
        "integer": True,
        "whole": (numbers == np.rint(numbers)).all(),
        "finite": np.isfinite(bounds).all(),
        "within 0 and 1": np.isin(bounds, (0, 1)).all(),
        "binary": (model.lower == 0).all() and (model.upper == 1).all(),
    }
    return frozenset(name for name in holds if holds[name])


def _largest(values: Floats, at_least: float) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=at_least))


def unbounded_integers(model: Model) -> Mask:
    """Mark the integer columns that neither their bounds nor a chain of rows limit on both sides."""
    owners, columns, positive = term_rows(model.matrix), model.matrix.indices, model.matrix.data > 0
    free = np.isinf([model.lower, model.upper])  # It says which can go down, and which up.
    while True:
        before = np.count_nonzero(free)
        for sides, pressing in ((model.row_upper, positive), (model.row_lower, ~positive)):
            toward = pressing.astype(np.intp)  # A column moves its row toward this side in this way.
            yields = free[1 - toward, columns]
            held = np.isfinite(sides)[owners] & (np.bincount(owners, yields, model.rows)[owners] == yields)
            free[toward[held], columns[held]] = False
        if np.count_nonzero(free) == before:
            return model.integer & free.any(axis=0)


TOO_FEW_TO_CUT = 200  # So few rows cost less to go through than the cuts do.
TRIALS_IN_A_TURN = 12
SKIPS_FOR_A_TRIAL = 10  # A step that leads nowhere costs time too.

# Each stage is taken up when those before it gain nothing more.
STRIDES = (steps.SHORTEN_CHAINS, steps.DROP_ROWS, steps.FIX_COLUMNS, steps.MERGE_COLUMNS)
DETAILS = (
    steps.MAKE_EXACT,
    steps.DROP_OPTIONS,
    *steps.SIMPLIFY_OBJECTIVE,
    steps.ROWS_AS_BOUNDS,
    steps.ELIMINATE_COLUMNS,
    steps.ZERO_COSTS,
    steps.DROP_TERMS,
)
POLISH = (steps.RELAX_INTEGERS, *steps.RELAX_SIDES, *steps.ROUND_NUMBERS, *steps.RELAX_BOUNDS)


class Reducer:
    """`best` fails at every moment, so `fails` or `tick` may end the reducer at any time by an exception."""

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
        self._exhaust(steps.MAKE_EXACT)
        while self.best.model.rows > TOO_FEW_TO_CUT:
            if not any(self._attempt(cut.tidied()) for cut in cuts(self.best)):
                break
        self._moderate()
        # Tidying saves many trials, but some faults need just what it clears away.
        self._tidy = self.best.tidied() is self.best or bool(self._attempt(self.best.tidied()))
        self._take_turns()
        while self._exhaust(*DETAILS) and self._take_turns():
            pass
        self._tidy = False
        while self._take_turns() | self._exhaust(*DETAILS) | self._moderate() | self._exhaust(*POLISH):
            pass

    def _moderate(self) -> bool:
        """Bring extreme numbers in, and let no later step make them worse again."""
        if gained := self.best.excess > 0 and self._exhaust(*steps.MODERATE_NUMBERS):
            self._fairness = Fairness.of(self.best.model)
        return gained

    def _exhaust(self, *stage: Step) -> bool:
        """Take each step as far as it goes, and say whether anything was gained."""
        before = self.best
        for step in stage:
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
                walks[other] = 1.1 * walks[other] + 1e-4  # None may wait for ever.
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
        """Do delta debugging from the last item back, and yield after each trial.

        Chunks grow while they can go, and dwindle while they cannot. The last pass takes single items.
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
        """Try a case, and say whether it has become the best. `None` means that it was not worth a trial."""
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
