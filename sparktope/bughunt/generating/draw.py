"""This module turns a seed into a small model whose answer is known."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral
from random import Random
from typing import Literal, cast

from sparktope.bughunt.generating.families.composite import blocks, chain
from sparktope.bughunt.generating.families.gates import gates
from sparktope.bughunt.generating.families.runs import NoRunsError, Runs
from sparktope.bughunt.generating.families.textbook import bins, graph, knapsack, lots
from sparktope.bughunt.generating.families.words import words
from sparktope.bughunt.generating.transforms.catalogue import Transform, apply_transforms
from sparktope.bughunt.generating.transforms.draft import Draft, plain
from sparktope.bughunt.generating.transforms.numbers import shuffle
from sparktope.bughunt.generating.transforms.optimum import (
    make_infeasible,
    make_unbounded,
    plant_dual,
    require_integers,
)
from sparktope.errors import CheckError, CompilerBugError, InputError
from sparktope.models.evidence import Evidence, exact
from sparktope.models.exact import require_evidence
from sparktope.models.model import KnownModel, Model
from sparktope.seeded_random import chance, one_of

Kind = Literal["lp", "mip"]
Family = Callable[[Runs], None]

SEED_DIGITS = 18
SHARE_PLANTED = 0.25  # of the MIPs; the others take the cheapest of all runs

# A family that is listed more often is drawn more often.
FAMILIES: dict[Kind, tuple[Family, ...]] = {
    "lp": (gates,) * 4 + (words,) * 4 + (chain, blocks, lots, knapsack, graph),
    "mip": (gates,) * 2 + (words,) * 6 + (chain, blocks, lots, knapsack, graph, bins),
}
# One of these comes last, so most models keep their optimum.
LAST_TRANSFORMS: dict[Kind, tuple[Transform | None, ...]] = {
    "lp": (make_infeasible, make_unbounded) + (None,) * 10,
    "mip": (make_infeasible, make_unbounded) + (None,) * 23,
}


@dataclass(frozen=True, eq=False)
class Drawn:
    kind: Kind
    seed: int
    model: Model  # it may maximise, and have a constant
    evidence: Evidence
    family: str
    transforms: tuple[str, ...]  # their names, in order of first use

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.seed}"

    def minimising(self) -> tuple[Model, Evidence]:
        """Return the model with no sense or constant for a reader to get wrong, and its evidence."""
        model, evidence = self.model.minimising(), self.evidence
        if evidence.optimum is None:
            return model, evidence
        optimum = self.model.sign * (evidence.optimum - exact(self.model.constant))
        return model, replace(evidence, optimum=plain(optimum))


def kind_of(seed: int) -> Kind:
    """Choose the kind when the user has not. Most are MIPs, since most false answers are on MIPs."""
    return "lp" if seed % 4 == 0 else "mip"


def require_choice(kind: object, seed: object) -> None:
    if not isinstance(kind, str) or kind not in FAMILIES:
        raise InputError(f"there is no kind of model {kind!r}", hint="choose from: lp, mip")
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= int(seed) < 10**SEED_DIGITS:
        message = f"a seed is a whole number of at most {SEED_DIGITS} digits, and not negative"
        raise InputError(message, hint="begin with 0")


def draw_model(kind: Kind, seed: int) -> KnownModel:
    """Return the model of a seed with its answer. It minimises, and has no constant."""
    require_choice(kind, seed)
    model, evidence = draw(kind, int(seed)).minimising()
    return KnownModel(
        **vars(model),
        status=cast(Literal["optimal", "infeasible", "unbounded"], evidence.status),
        optimum=evidence.optimum if isinstance(evidence.optimum, int | None) else float(evidence.optimum),
        reference=None if evidence.witness is None else evidence.point,
    )


def draw(kind: Kind, seed: int) -> Drawn:
    """Return the model of a seed, with evidence that has passed the exact check."""
    rng = Random(2 * seed + (kind == "mip"))
    family, planted = one_of(rng, FAMILIES[kind]), kind == "lp" or chance(rng, SHARE_PLANTED)
    while True:
        draft, applied = _attempt(kind, family, planted, rng)
        if draft.is_moderate() and (kind == "lp" or any(column.integer for column in draft.columns)):
            break
    if chance(rng, 0.7):
        draft.constant = 0
    model, evidence = draft.finished(maximise=chance(rng, 0.3))
    names = tuple(dict.fromkeys(each.__name__ for each in applied))
    drawn = Drawn(kind, seed, model, evidence, family.__name__, names)
    try:
        require_evidence(model, evidence)
    except CheckError as error:
        raise CompilerBugError(f"the model {drawn.name} fails its own check: {error.message}") from error
    return drawn


def _attempt(kind: Kind, family: Family, planted: bool, rng: Random) -> tuple[Draft, list[Transform]]:
    runs = _runs_of(family, rng, sampled=planted)
    draft = runs.draft_at(runs.any_run() if planted else runs.cheapest())
    if planted:
        plant_dual(draft, rng)
    applied = apply_transforms(draft, rng)
    if planted and kind == "mip":
        require_integers(draft, rng)
        applied += apply_transforms(draft, rng)
    last = one_of(rng, LAST_TRANSFORMS[kind]), one_of(rng, (shuffle, None))
    return draft, applied + [each for each in last if each and each(draft, rng)]


def _runs_of(family: Family, rng: Random, *, sampled: bool) -> Runs:
    while True:
        with suppress(NoRunsError):
            family(runs := Runs(rng, sampled=sampled))
            if runs.draft.rows:
                return runs
