"""This module turns a seed into a small model whose answer is known."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral
from random import Random
from typing import Literal, get_args

import numpy as np

from sparktope.bughunt.generating.families.composite import blocks, chain
from sparktope.bughunt.generating.families.gates import gates
from sparktope.bughunt.generating.families.programs import program
from sparktope.bughunt.generating.families.runs import NoRunsError, Runs
from sparktope.bughunt.generating.families.textbook import bins, graph, knapsack, lots
from sparktope.bughunt.generating.families.words import words
from sparktope.bughunt.generating.transforms.catalogue import WIDENINGS, Transform, apply_transforms, widen
from sparktope.bughunt.generating.transforms.draft import Draft, plain
from sparktope.bughunt.generating.transforms.numbers import shuffle
from sparktope.bughunt.generating.transforms.optimum import (
    make_infeasible,
    make_unbounded,
    plant_dual,
    require_integers,
)
from sparktope.bughunt.generating.transforms.whole import make_binary, make_whole
from sparktope.errors import CheckError, CompilerBugError, InputError
from sparktope.models.evidence import Evidence, Exacts, exact
from sparktope.models.exact import require_evidence
from sparktope.models.model import Floats, KnownModel, Model
from sparktope.seeded_random import chance, one_of

Kind = Literal["lp", "mip", "integer", "binary"]
Numbers = Literal["moderate", "wide", "mixed"]
Family = Callable[[Runs], None]

KINDS: tuple[Kind, ...] = get_args(Kind)
NUMBERS: tuple[Numbers, ...] = get_args(Numbers)
SEED_DIGITS = 18
SHARE_PLANTED = 0.25  # of the MIPs; the others take the cheapest of all runs
SHARE_PROGRAMS = 0.02  # of the wide MIPs; each takes about ten times as long as another model

# A family that is listed more often is drawn more often.
_MIP_FAMILIES = (gates,) * 2 + (words,) * 6 + (chain, blocks, lots, knapsack, graph, bins)
FAMILIES: dict[Kind, tuple[Family, ...]] = {
    "lp": (gates,) * 4 + (words,) * 4 + (chain, blocks, lots, knapsack, graph),
    "mip": _MIP_FAMILIES,
    "integer": _MIP_FAMILIES,
    "binary": _MIP_FAMILIES,
}
CONVERSIONS: dict[Kind, tuple[Transform, ...]] = {
    "integer": (make_whole,),
    "binary": (make_whole, make_binary),
}
# One of these comes last, so most models keep their optimum.
LAST_TRANSFORMS: dict[Kind, tuple[Transform | None, ...]] = {
    "lp": (make_infeasible, make_unbounded) + (None,) * 10,
    "mip": (make_infeasible, make_unbounded) + (None,) * 23,
    "integer": (make_infeasible,) + (None,) * 24,
    "binary": (make_infeasible,) + (None,) * 24,
}


@dataclass(frozen=True, eq=False)
class Drawn:
    kind: Kind
    seed: int
    numbers: Numbers  # never "mixed"
    model: Model  # it may maximise, and have a constant
    evidence: Evidence
    family: str
    transforms: tuple[str, ...]  # their names, in order of first use

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.seed}" + "-wide" * (self.numbers == "wide")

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


def numbers_of(seed: int) -> Numbers:
    """Choose for "mixed". Half of the models of each kind are wide."""
    return "wide" if seed // 4 % 2 else "moderate"


def require_choice(kind: object, seed: object, numbers: object = "moderate") -> None:
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"there is no kind of model {kind!r}", hint=f"choose from: {', '.join(KINDS)}")
    if not isinstance(numbers, str) or numbers not in NUMBERS:
        raise InputError(f"numbers cannot be {numbers!r}", hint=f"choose from: {', '.join(NUMBERS)}")
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= int(seed) < 10**SEED_DIGITS:
        message = f"a seed is a whole number of at most {SEED_DIGITS} digits, and not negative"
        raise InputError(message, hint="begin with 0")


def draw_model(kind: Kind, seed: int, *, numbers: Numbers = "moderate") -> KnownModel:
    """Return the model of a seed with its answer. It minimises, and has no constant.

    `kind` is "lp", "mip", "integer" or "binary". `numbers` is "moderate", "wide" or "mixed".
    """
    require_choice(kind, seed, numbers)
    return known_model(*draw(kind, int(seed), numbers).minimising())


def known_model(model: Model, evidence: Evidence) -> KnownModel:
    """Attach the evidence, in doubles, to a model that minimises."""
    assert evidence.status != "unknown"
    ray = evidence.dual if evidence.status == "infeasible" else evidence.ray
    return KnownModel(
        **vars(model),
        status=evidence.status,
        optimum=evidence.optimum if isinstance(evidence.optimum, int | None) else float(evidence.optimum),
        reference=_doubles(evidence.witness),
        duals=_doubles(evidence.dual if evidence.status == "optimal" else None),
        ray=_doubles(ray),
    )


def _doubles(numbers: Exacts | None) -> Floats | None:
    return None if numbers is None else np.array(numbers, np.float64)


def draw(kind: Kind, seed: int, numbers: Numbers = "moderate") -> Drawn:
    """Return the model of a seed, with evidence that has passed the exact check."""
    numbers = numbers_of(seed) if numbers == "mixed" else numbers
    is_original = numbers == "moderate" and kind in ("lp", "mip")  # stored hunts rely on these seeds
    rng = Random(2 * seed + (kind == "mip") if is_original else f"{kind} {seed} {numbers}")
    family, planted = one_of(rng, FAMILIES[kind]), kind == "lp" or chance(rng, SHARE_PLANTED)
    if numbers == "wide" and kind in ("mip", "integer") and chance(rng, SHARE_PROGRAMS):
        family, planted = program, False
    while True:
        draft, applied = _transformed(kind, family, planted, rng)
        if numbers == "wide":
            if not draft.is_moderate() or not (widenings := widen(draft, rng, WIDENINGS[kind])):
                continue
            applied += widenings
        last = one_of(rng, LAST_TRANSFORMS[kind]), one_of(rng, (shuffle, None))
        applied += [each for each in last if each and each(draft, rng)]
        is_fair = draft.is_moderate() if numbers == "moderate" else draft.is_fair()
        if is_fair and draft.rows and (kind == "lp" or any(column.integer for column in draft.columns)):
            break
    if chance(rng, 0.7):
        draft.constant = 0
    model, evidence = draft.finished(maximise=chance(rng, 0.3))
    names = tuple(dict.fromkeys(each.__name__ for each in applied))
    drawn = Drawn(kind, seed, numbers, model, evidence, family.__name__, names)
    try:
        require_evidence(model, evidence)
    except CheckError as error:
        raise CompilerBugError(f"the model {drawn.name} fails its own check: {error.message}") from error
    return drawn


def _transformed(kind: Kind, family: Family, planted: bool, rng: Random) -> tuple[Draft, list[Transform]]:
    """Return a draft of the kind with its optimum, and the transforms that it got."""
    runs = _runs_of(family, rng, sampled=planted)
    draft = runs.draft_at(runs.any_run() if planted else runs.cheapest())
    if planted:
        plant_dual(draft, rng)
    applied = apply_transforms(draft, rng)
    if planted and kind != "lp":
        require_integers(draft, rng)
        applied += apply_transforms(draft, rng)
    return draft, applied + [each for each in CONVERSIONS.get(kind, ()) if each(draft, rng)]


def _runs_of(family: Family, rng: Random, *, sampled: bool) -> Runs:
    while True:
        with suppress(NoRunsError):
            family(runs := Runs(rng, sampled=sampled))
            if runs.draft.rows:
                return runs
