"""Showing that a feasible model has an optimum."""

import math
from dataclasses import replace

import numpy as np

from sparktope.bughunt.shrinking.intake.rational import bounding_dual
from sparktope.models.evidence import Evidence, Exacts
from sparktope.models.exact import dual_bound
from sparktope.models.model import Model


def bounds_hold_the_cost(model: Model) -> bool:
    best = np.where(model.sign * model.cost > 0, model.lower, model.upper)
    return bool(np.isfinite(best[model.cost != 0]).all())


def proven_bounded(model: Model, evidence: Evidence, guess: Exacts | None) -> Evidence:
    """The evidence of a feasible model, made "bounded" if its bounds, the guess or another dual show that."""
    if bounds_hold_the_cost(model):
        return replace(evidence, status="bounded", dual=None)
    if guess is None or dual_bound(model, guess) == -math.inf:
        guess = bounding_dual(model)
    return evidence if guess is None else replace(evidence, status="bounded", dual=guess)
