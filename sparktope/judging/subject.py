"""A subject is a model with what is known of it. A solver gets the model, and the judge the facts."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Protocol

import numpy as np

from sparktope.errors import CompilerBugError
from sparktope.judging.handover import Handover
from sparktope.judging.measure import Facts, measure_point
from sparktope.models.evidence import Evidence, Exacts, exact
from sparktope.models.exact import cost_of, first_broken, gain_along
from sparktope.models.model import Floats, Model
from sparktope.models.result import Result
from sparktope.models.status import INFINITE
from sparktope.models.writing import write_model, written_rows
from sparktope.solvers.plugin import ARRAYS, Size

STEM = "small"  # A model in memory is written under this name.
OFTEN_DROPPED = 1e-9  # Several readers drop a coefficient that is no larger than this.


class Subject(Protocol):
    """There are two kinds: a model in memory, and an instance that a benchmark has built on disk."""

    @property
    def model(self) -> Model: ...

    @property
    def evidence(self) -> Evidence: ...

    def hand_over(self, folder: Path, format: str, reads_sense: bool) -> Handover:
        """Give a file in this format, which may be written in the folder. This is off the clock."""

    def facts(self, result: Result) -> Facts: ...


@dataclass(frozen=True, eq=False)
class ModelInMemory:
    model: Model
    evidence: Evidence
    file: Path | None = None  # The solver gets this as it is, so it must hold the model as handed.

    def hand_over(self, folder: Path, format: str, reads_sense: bool) -> Handover:
        model, handed = self.model, as_handed(self.model, format, reads_sense)
        file, size, rows = self.file, Size(columns=model.columns), None
        if file is None:
            if format == ARRAYS or _is_counted_alike(model):
                size = Size(model.rows, model.columns, model.nonzeros)
            file, rows = folder / file_name(format), written_rows(handed, format)
            file.unlink(missing_ok=True)  # ext4 writes a file to the disk at once if it replaces another.
            write_model(file, handed, STEM)
        sign = model.sign * handed.sign
        offset = model.constant - sign * handed.constant
        return Handover(file, size, model.has_integers, None, model.column_names, rows, sign, offset)

    def facts(self, result: Result) -> Facts:
        """Raises `CompilerBugError` if the solver's point shows that our own answer is wrong."""
        model, evidence = self.model, self.evidence
        point = result.values if result.status == "optimal" else None
        if point is not None:
            require_unbeaten(model, evidence, point)
        witness = None if evidence.witness is None else evidence.point
        if evidence.status == "unbounded":  # A sample of release 0.3.0 has no ray to move its witness along.
            witness = np.array(convincing_witness(model, evidence, result), float) if evidence.ray else None
        cost = None if witness is None else float(model.cost @ witness) + model.constant
        measure = None if point is None else measure_point(model, point, witness, result.printing)
        return Facts(evidence.status, cost, measure, model)


def file_name(format: str) -> str:
    return f"{STEM}.{format.replace(ARRAYS, 'npz')}"


def as_handed(model: Model, format: str, reads_sense: bool) -> Model:
    """No solver is blamed for a sense or a constant that it reads otherwise than we write it."""
    if not (model.maximise or model.constant):
        return model
    if format.startswith("lp"):  # All readers agree on its `Maximize`, but a constant is one more column.
        return replace(model, constant=0.0)
    return model if reads_sense else model.minimising()


def _is_counted_alike(model: Model) -> bool:
    """Readers split ranges, and drop tiny terms and rows that say nothing."""
    lower, upper, matrix = model.row_lower, model.row_upper, model.matrix
    has_one_side = (lower == upper) | (np.isinf(lower) != np.isinf(upper))
    is_plain = has_one_side.all() and np.diff(matrix.indptr).all()
    return bool(model.rows and is_plain and np.abs(matrix.data).min() > OFTEN_DROPPED)


def convincing_witness(model: Model, evidence: Evidence, claim: Result) -> Exacts | None:
    """The witness of an unbounded model is moved along its ray, until it beats what the solver claims."""
    costs = [float(model.cost @ claim.values)] if claim.status == "optimal" else []
    if claim.bound is not None and abs(claim.bound) < INFINITE:
        costs.append(claim.bound - model.constant)
    if evidence.witness is None or evidence.ray is None or not costs:
        return evidence.witness
    theirs = min(model.sign * cost for cost in costs)
    ours = model.sign * (cost_of(model, evidence.witness) - exact(model.constant))
    target = math.floor(theirs - max(1, abs(theirs))) if abs(theirs) < 1e300 else ours
    steps = max(0, math.ceil(Fraction(ours - target) / gain_along(model, evidence.ray)))
    return [value + steps * step for value, step in zip(evidence.witness, evidence.ray, strict=True)]


def require_unbeaten(model: Model, evidence: Evidence, point: Floats) -> None:
    """A point that beats our answer within a tolerance is no news. One that does so exactly shows our bug."""
    optimum = evidence.optimum if evidence.status == "optimal" else None
    if (optimum is None and evidence.status != "infeasible") or not np.isfinite(point).all():
        return
    value = float(model.cost @ point) + model.constant
    if optimum is not None and not model.sign * (optimum - value) > 1e-9 * max(1, abs(value)):
        return
    rounded = [
        round(each) if whole else Fraction(each).limit_denominator(10**5)
        for each, whole in zip(point.tolist(), model.integer.tolist(), strict=True)
    ]
    if not first_broken(model, rounded) and (
        optimum is None or model.sign * (optimum - cost_of(model, rounded)) > 0
    ):
        ours = "is infeasible" if optimum is None else f"has the optimum {optimum}"
        raise CompilerBugError(
            f"our reference is wrong: we say that a model {ours}, but the solver's point is exactly "
            f"feasible and costs {cost_of(model, rounded)}"
        )
