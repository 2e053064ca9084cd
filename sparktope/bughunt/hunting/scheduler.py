"""The scheduler shares the workers' time between drawing and shrinking, and files what they send back."""

import logging
import math
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from sparktope.bughunt.hunting.finds import Find, Folder, Lead, Span
from sparktope.bughunt.hunting.work import (
    Followed,
    Pursuit,
    Setup,
    Tally,
    Tried,
    follow,
    try_seeds,
    with_trials,
)
from sparktope.bughunt.shrinking.opinions import setting
from sparktope.workers import Pool

BATCH_MODELS, BATCH_SECONDS = 500, 1.0
SHRINK_SECONDS = 30  # One lead gets so long, and a hang gets so many time limits more.
DOUBT_SECONDS = 5
CLOSING_SECONDS = 1.5  # Writing and checking a case takes about so long, after the shrinking.
OVERRUN_SECONDS = 10  # So long after the budget, work that is still going is given up.
DESERTED_SECONDS = 600  # Even without a budget, a hunt waits only so long for a cluster's workers.
MOST_LEADS, MOST_OWN_ERRORS = 200, 20
# Shrinking may take these shares of the time: for faults like no known one; for samples of the rest, which
# may be smaller than their group's case or turn out to be another bug; and for doubtful answers.
SHARE_FOR_NEW, SHARE_FOR_SAMPLES, SHARE_FOR_DOUBTS = 0.5, 0.15, 0.05

_log = logging.getLogger(__name__)


class Scheduler:
    def __init__(self, setup: Setup, folder: Folder, first_seed: int, models: float, deadline: float) -> None:
        """The deadline is on the clock of `time.monotonic`, as `first_find` is."""
        self.setup, self.folder, self.solver = setup, folder, setup.solver.config.name
        self.tally = Tally()
        self.gone = 0  # So many faults could not be confirmed.
        self.dropped = 0  # There was no room for so many leads.
        self.first_find: float | None = None
        self.is_deserted = False  # The cluster has no workers.
        self._last_had_workers = time.monotonic()
        self._first_seed, self._models_to_draw, self._deadline = first_seed, models, deadline
        self._last_draw = deadline - min(5, (deadline - time.monotonic()) / 10)
        self._running: dict[Future[Any], range | Lead] = {}
        self._spent = {"drawing": 1e-9, "faults": 0.0, "doubts": 0.0}
        self._samples: dict[Lead, str] = {}  # Each has been counted in this group.
        self._cures = set(map(setting, setup.solver.description.switches))
        self._sampled = Counter[str]()
        self._postponed: set[int] = set()  # These are seeds.
        self._doubts: dict[Lead, float] = {}  # Each waits with its severity.
        self._doubts_followed: set[Lead] = set()

    @property
    def finds(self) -> list[Find]:
        """These are the solver's open groups. It adopts another's that it fails on, as a new build would."""
        return [
            find
            for find in self.folder.contents.finds
            if not find.is_passed_by(self.solver)
            and (
                find.solver == self.solver or (self.solver in find.passed_by and self._cures >= {*find.cures})
            )
        ]

    @property
    def leads(self) -> list[Lead]:
        return [each for each in self.folder.contents.leads if each.solver == self.solver]

    @property
    def has_drawn_all(self) -> bool:
        return self._models_to_draw <= 0

    def run(self, pool: Pool, on_news: Callable[[], None]) -> None:
        size = self._size_of(pool)
        try:
            while time.monotonic() < self._deadline + OVERRUN_SECONDS + self.setup.time_limit:
                while len(self._running) < size and (self._shrink(pool, size) or self._draw(pool, size)):
                    pass
                if not self._running or time.monotonic() > self._last_had_workers + DESERTED_SECONDS:
                    return
                for future in wait(self._running, 0.5, FIRST_COMPLETED).done:
                    news = future.result()
                    self._take_tried(news) if isinstance(news, Tried) else self._take_followed(news)
                    del self._running[future]
                    self.folder.save()
                size = self._size_of(pool)
                on_news()
        finally:
            self.folder.save()

    def _size_of(self, pool: Pool) -> int:
        """A cluster without workers is still given one piece of work, which waits for a worker to join."""
        if not (size := pool.size) and not self.is_deserted and self.tally.models:
            _log.warning("the cluster has lost its last worker; waiting for another")
        self.is_deserted = not size
        if size:
            self._last_had_workers = time.monotonic()
        return size or 1

    def _batches(self) -> list[range]:
        return [work for work in self._running.values() if isinstance(work, range)]

    def _models_left(self) -> float:
        if time.monotonic() >= self._last_draw or len(self.tally.own_errors) >= MOST_OWN_ERRORS:
            return 0
        return self._models_to_draw - sum(map(len, self._batches()))

    def _draw(self, pool: Pool, size: int) -> bool:
        if (left := self._models_left()) <= 0:
            return False
        taken = self.folder.contents.seeds.get(self.solver, []) + [(s.start, s.stop) for s in self._batches()]
        seeds = first_free(taken, self._first_seed, math.ceil(min(BATCH_MODELS, left / size)))
        seconds = min(BATCH_SECONDS, self._last_draw - time.monotonic())
        work = partial(try_seeds, self.setup, seeds, self.finds, seconds)
        self._running[pool.solve(partial(with_trials, self.setup, work))] = seeds
        return True

    def _shrink(self, pool: Pool, size: int) -> bool:
        if (lead := self._next_lead(size) or self._next_doubt()) is None:
            return False
        is_sample, is_doubt = lead in self._samples, lead in self._doubts_followed
        most = DOUBT_SECONDS if is_doubt else SHRINK_SECONDS
        most *= 1 + (lead.failure == "hang") * math.ceil(self.setup.time_limit)
        seconds = max(1, min(most, self._deadline - CLOSING_SECONDS - time.monotonic()))
        insist = not is_sample and (seconds == most or self._is_first_of_its_kind(lead))
        groups = [] if is_sample else self.finds
        pursuit = Pursuit(lead, self.folder.staging.absolute(), seconds, groups, insist, is_doubt)
        work = partial(follow, self.setup, pursuit)
        self._running[pool.solve(partial(with_trials, self.setup, work))] = lead
        return True

    def _next_lead(self, size: int) -> Lead | None:
        """Choose the smallest model. Two of a kind are not shrunk at once, since they may be one bug."""
        shrinking = [work for work in self._running.values() if isinstance(work, Lead)]
        busy = Counter(lead.failure for lead in shrinking)
        waiting = [
            lead
            for lead in sorted(self.leads, key=lambda lead: (lead.numbers != "moderate", lead.size))
            if lead not in shrinking and lead.seed not in self._postponed and busy[lead.failure] < size / 2
        ]
        left = self._deadline - time.monotonic()
        if left > 0 and (first := next(filter(self._is_first_of_its_kind, waiting), None)):
            return first
        if left < 2 * CLOSING_SECONDS:
            return None
        if self._models_left() <= 0:
            return next(iter(waiting), None)
        if waiting and self._share("faults") < SHARE_FOR_NEW:
            return waiting[0]
        samples = [lead for lead in self._samples if lead not in shrinking]
        if samples and self._share("faults") < SHARE_FOR_SAMPLES and len(shrinking) < size / 4:
            return min(samples, key=lambda lead: self._sampled[self._samples[lead]])
        return None

    def _next_doubt(self) -> Lead | None:
        """Choose the doubt that is nearest to being a fault. Only one is followed at a time."""
        is_busy = not self._doubts_followed.isdisjoint(self._running.values())
        is_late = self._deadline - time.monotonic() < DOUBT_SECONDS
        if not self._doubts or is_busy or is_late or self._share("doubts") >= SHARE_FOR_DOUBTS:
            return None
        del self._doubts[lead := max(self._doubts, key=self._doubts.__getitem__)]
        self._doubts_followed.add(lead)
        return lead

    def _share(self, purpose: str) -> float:
        return self._spent[purpose] / sum(self._spent.values())

    def _is_first_of_its_kind(self, lead: Lead) -> bool:
        rivals = [find for find in self.finds if lead.numbers != "moderate" or not find.extreme]
        return all(find.failure != lead.failure for find in rivals)

    def _take_tried(self, tried: Tried) -> None:
        contents = self.folder.contents
        self.tally.add(tried.tally)
        self._spent["drawing"] += tried.seconds
        self._models_to_draw -= len(tried.seeds)
        done = (tried.seeds.start, tried.seeds.stop)
        contents.seeds[self.solver] = joined([*contents.seeds.get(self.solver, []), done])
        self._doubts |= {doubt.lead: doubt.severity for doubt in tried.tally.gravest_doubts.values()}
        for lead, group in tried.leads:
            if group:
                count = self._count(group, 1)
                if group not in self._samples.values() and self._sampled[group] ** 2 < count:
                    self._samples[lead] = group
            elif len(self.leads) < MOST_LEADS or self._is_first_of_its_kind(lead):
                contents.leads.append(lead)
            else:
                self.dropped += 1

    def _take_followed(self, followed: Followed) -> None:
        lead, is_doubt = followed.lead, followed.lead in self._doubts_followed
        self._spent["doubts" if is_doubt else "faults"] += followed.seconds
        self.tally.own_errors += followed.own_errors
        if counted_in := self._samples.pop(lead, None):
            self._sampled[counted_in] += 1
            if followed.find:
                self._count(counted_in, -1)
        elif followed.state == "unfinished":
            self._postponed.add(lead.seed)
            return
        with suppress(ValueError):
            self.folder.contents.leads.remove(lead)
        if followed.find:
            self._take_find(followed.find)
        elif followed.group:
            self._count(followed.group, 1)
        elif followed.state == "gone" and lead.seen and not counted_in and not is_doubt:
            self.gone += 1

    def _take_find(self, find: Find) -> None:
        self.first_find = self.first_find or time.monotonic()
        find = replace(find, name=self.folder.new_name(self.solver, find.failure))
        if known := next((each for each in self.finds if each.group() == find.group()), None):
            find = replace(find, name=known.name, count=self._count(known.name, 1))
            if known.solver != self.solver or _size(known) <= _size(find):
                return
        self.folder.put(find, find.readme.parent)

    def _count(self, name: str, change: int) -> int:
        [find] = (each for each in self.finds if each.name == name)
        self.folder.update(replace(find, count=find.count + change))
        return find.count + change


def _size(find: Find) -> tuple[int, ...]:
    """A group keeps its least case in this order, in which one that repeats and is moderate comes first."""
    return find.is_erratic, bool(find.extreme), len(find.options), find.rows + find.columns, find.nonzeros


def joined(spans: Iterable[Span]) -> list[Span]:
    """Merge the spans that touch or overlap, and sort them."""
    merged: list[Span] = []
    for start, stop in sorted(span for span in spans if span[0] < span[1]):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], stop)
        else:
            merged.append((start, stop))
    return merged


def first_free(taken: Iterable[Span], first: int, most: int) -> range:
    """Give the earliest run of up to `most` seeds, from `first` on, that are not taken."""
    for start, stop in joined(taken):
        if first < start:
            return range(first, min(first + most, start))
        first = max(first, stop)
    return range(first, first + most)
