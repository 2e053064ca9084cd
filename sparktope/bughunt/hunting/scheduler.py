"""The scheduler shares the workers' time between drawing and shrinking, and files what they send back."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from sparktope.bughunt.hunting.finds import Find, Folder, Lead, Span, as_given
from sparktope.bughunt.hunting.work import Followed, Setup, Tally, Tried, follow, try_seeds, with_trials
from sparktope.bughunt.shrinking.folder import Shrunk
from sparktope.workers import Pool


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


BATCH_MODELS, BATCH_SECONDS = 500, 1.0
SHRINK_SECONDS = 30  # for one lead, and this many time limits more for a hang
CLOSING_SECONDS = 1.5  # that writing and checking a case takes, after the shrinking
OVERRUN_SECONDS = 10  # after the budget, when a task that is still going is given up
MOST_LEADS = 200
# The shares of the time that shrinking may take: for false answers like no known one, and for samples of the
# rest, which may be smaller than their group's case, or turn out to be another bug.
SHARE_FOR_NEW, SHARE_FOR_SAMPLES = 0.5, 0.15


class Scheduler:
    def __init__(self, setup: Setup, folder: Folder, first_seed: int, models: float, deadline: float) -> None:
        self.setup, self.folder, self.solver = setup, folder, setup.solver.config.name
        self.tally = Tally()
        self.gone = self.dropped = 0  # false answers that did not repeat; that there was no room for
        self.first_find: float | None = None  # on the clock of `deadline`
        self._first_seed, self._models, self._deadline = first_seed, models, deadline
        self._last_draw = deadline - min(5, (deadline - time.monotonic()) / 10)
        self._running: dict[Future[Any], range | Lead] = {}
        self._spent = {"drawing": 0.0, "shrinking": 0.0}
        self._samples: dict[Lead, str] = {}  # and the group that each has been counted in
        self._sampled = Counter[str]()
        self._postponed: set[int] = set()  # seeds

    @property
    def finds(self) -> list[Find]:
        return [each for each in self.folder.contents.finds if each.solver == self.solver and not each.mended]

    @property
    def leads(self) -> list[Lead]:
        return [each for each in self.folder.contents.leads if each.solver == self.solver]

    def run(self, workers: Pool, on_news: Callable[[], None]) -> None:
        try:
            while time.monotonic() < self._deadline + OVERRUN_SECONDS + self.setup.time_limit:
                count = workers.size
                while len(self._running) < count and (
                    self._shrink(workers, count) or self._draw(workers, count)
                ):
                    pass
                if not self._running:
                    return
                for future in wait(self._running, 0.5, FIRST_COMPLETED).done:
                    news = future.result()
                    self._take_tried(news) if isinstance(news, Tried) else self._take_followed(news)
                    del self._running[future]
                    self.folder.save()
                on_news()
        finally:
            self.folder.save()

    def _batches(self) -> list[range]:
        return [work for work in self._running.values() if isinstance(work, range)]

    def _models_left(self) -> float:
        if time.monotonic() >= self._last_draw:
            return 0
        return self._models - self.tally.models.total() - sum(map(len, self._batches()))

    def _draw(self, workers: Pool, count: int) -> bool:
        if (left := self._models_left()) <= 0:
            return False
        taken = self.folder.contents.seeds.get(self.solver, []) + [(s.start, s.stop) for s in self._batches()]
        seeds = first_free(taken, self._first_seed, math.ceil(min(BATCH_MODELS, left / count)))
        seconds = min(BATCH_SECONDS, self._last_draw - time.monotonic())
        self._running[
            workers.solve(
                partial(with_trials, self.setup, partial(try_seeds, self.setup, seeds, self.finds, seconds))
            )
        ] = seeds
        return True

    def _shrink(self, workers: Pool, count: int) -> bool:
        if (lead := self._next_lead(count)) is None:
            return False
        most = SHRINK_SECONDS * (1 + (lead.failure == "hang") * self.setup.time_limit)
        seconds = max(1, min(most, self._deadline - CLOSING_SECONDS - time.monotonic()))
        is_sample = lead in self._samples
        insist = not is_sample and (seconds == most or self._is_first_of_its_kind(lead))
        groups, staging = [] if is_sample else self.finds, self.folder.staging.absolute()
        self._running[
            workers.solve(
                partial(
                    with_trials,
                    self.setup,
                    partial(follow, self.setup, lead, groups, staging, seconds, insist),
                )
            )
        ] = lead
        return True

    def _next_lead(self, count: int) -> Lead | None:
        """Choose the smallest model. Two of a kind are not shrunk at once, since they may be one bug."""
        shrinking = [work for work in self._running.values() if isinstance(work, Lead)]
        busy = Counter(lead.failure for lead in shrinking)
        waiting = [
            lead
            for lead in sorted(self.leads, key=lambda lead: lead.size)
            if lead not in shrinking and lead.seed not in self._postponed and busy[lead.failure] < count / 2
        ]
        left = self._deadline - time.monotonic()
        if left > 0 and (first := next(filter(self._is_first_of_its_kind, waiting), None)):
            return first
        if left < 2 * CLOSING_SECONDS:
            return None
        if self._models_left() <= 0:
            return next(iter(waiting), None)
        share = self._spent["shrinking"] / max(1e-9, sum(self._spent.values()))
        if waiting and share < SHARE_FOR_NEW:
            return waiting[0]
        samples = [lead for lead in self._samples if lead not in shrinking]
        if samples and share < SHARE_FOR_SAMPLES and len(shrinking) < count / 4:
            return min(samples, key=lambda lead: self._sampled[self._samples[lead]])
        return None

    def _is_first_of_its_kind(self, lead: Lead) -> bool:
        return all(find.failure != lead.failure for find in self.finds)

    def _take_tried(self, tried: Tried) -> None:
        contents = self.folder.contents
        self.tally.add(tried.tally)
        self._spent["drawing"] += tried.seconds
        done = (tried.seeds.start, tried.seeds.stop)
        contents.seeds[self.solver] = joined([*contents.seeds.get(self.solver, []), done])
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
        lead = followed.lead
        self._spent["shrinking"] += followed.seconds
        if counted_in := self._samples.pop(lead, None):
            self._sampled[counted_in] += 1
            if followed.case:
                self._count(counted_in, -1)
        elif followed.result == "unfinished":
            self._postponed.add(lead.seed)
            return
        with suppress(ValueError):
            self.folder.contents.leads.remove(lead)
        if followed.case:
            self._take_case(lead, followed.case, followed.assertion)
        elif followed.group:
            self._count(followed.group, 1)
        elif not counted_in:
            self.gone += 1

    def _take_case(self, lead: Lead, case: Shrunk, assertion: str) -> None:
        self.first_find = self.first_find or time.monotonic()
        find = Find(
            **vars(case),
            name=self.folder.new_name(self.solver, case.failure),
            solver=self.solver,
            version=self.setup.solver.description.version,
            kind=lead.kind,
            seed=lead.seed,
            count=1,
            assertion=assertion,
            given=as_given(self.setup.solver.config.options),
        )
        if known := next((each for each in self.finds if each.group() == find.group()), None):
            find = replace(find, name=known.name, count=self._count(known.name, 1))
            if _size(known) <= _size(find):
                return
        self.folder.put(find, case.readme.parent)

    def _count(self, name: str, change: int) -> int:
        [find] = (each for each in self.finds if each.name == name)
        self.folder.update(replace(find, count=find.count + change))
        return find.count + change


def _size(find: Find) -> tuple[int, int, int]:
    return len(find.options), find.rows + find.columns, find.nonzeros
