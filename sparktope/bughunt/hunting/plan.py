"""What a hunt asks of a solver: which models, under which options and limits."""

from dataclasses import dataclass
from random import Random

from sparktope.bughunt.generating.draw import Kind, kind_of
from sparktope.seeded_random import chance, one_of
from sparktope.solvers.plugin import Option, Options, Switch
from sparktope.solvers.probe import Solver

SHARE_VARIED = 0.6  # of the models get a second solve, so most solves still have the user's own options
SWITCH_COUNTS = (1, 1, 1, 2, 2, 3)
SHARE_BROADEST = 0.3  # the first switch of a kind, such as no presolve at all, lets in the most other code


@dataclass(frozen=True)
class Plan:
    solver: Solver
    kind: Kind | None  # or both
    varies_options: bool
    time_limit: float
    memory_limit: int
    key: str  # tells this hunt from any other on the same workers

    def kind_of(self, seed: int) -> Kind:
        return self.kind or kind_of(seed)

    def changes_for(self, seed: int) -> list[Options]:
        """For each solve of this seed's model, what is added to the user's options."""
        rng, by_kind = Random(f"options {seed}"), self._switches(self.kind_of(seed))
        if not by_kind or not chance(rng, SHARE_VARIED):
            return [{}]
        changes: dict[str, Option] = {}
        for _ in range(one_of(rng, SWITCH_COUNTS)):
            switches = one_of(rng, by_kind)  # or the kind with the most would crowd out the rest
            switch = switches[0] if chance(rng, SHARE_BROADEST) else one_of(rng, switches)
            changes[switch.option] = switch.value
        return [{}, changes]

    def options_with(self, changes: Options) -> Options:
        return {**changes, **self.solver.config.options}

    def _switches(self, kind: Kind) -> list[list[Switch]]:
        by_kind: dict[str, list[Switch]] = {}
        for switch in self.solver.description.switches if self.varies_options else ():
            if switch.only in (None, kind) and switch.option not in self.solver.config.options:
                by_kind.setdefault(switch.kind, []).append(switch)
        return list(by_kind.values())
