"""A reproducer is the files that a bug report rests on. They are read back and checked exactly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path
from typing import assert_never

import numpy as np

from sparktope.errors import CheckError, Place
from sparktope.files import write_text
from sparktope.judging.findings import Finding
from sparktope.judging.subject import STEM
from sparktope.models.evidence import Evidence, Exact, Exacts, exact
from sparktope.models.exact import (
    Limit,
    activities,
    bounds_hold_the_cost,
    cost_of,
    dual_bound,
    gain_along,
    require_evidence,
    worst_breach,
)
from sparktope.models.model import Floats, Model
from sparktope.models.reading import read_model_file
from sparktope.models.result import Result
from sparktope.models.writing import number_text, write_model

MPS, LP, LOG, README = f"{STEM}.mps", f"{STEM}.lp", "solver.log", "README.md"
POINT, DUAL, RAY = "feasible.sol", "dual.txt", "ray.txt"  # These hold what is true.
CLAIMED, CLAIMED_DUALS, CLAIMED_BOUND = "claimed.sol", "claimed-duals.txt", "claimed-bound.txt"
CLAIMED_RAY, CLAIMED_FARKAS = "claimed-ray.txt", "claimed-farkas.txt"
_CLAIMS = (CLAIMED, CLAIMED_DUALS, CLAIMED_BOUND, CLAIMED_RAY, CLAIMED_FARKAS)

_OBJECTIVE = "=obj="
_NO_NUMBERS = ("nan", "inf", "-inf")


@dataclass(frozen=True, eq=False)
class Reproducer:
    """This is what the files say, in exact numbers."""

    model: Model
    evidence: Evidence
    # The solver's vectors are under their files' names. One is `None` if it holds a value such as `nan`.
    claims: dict[str, Exacts | None] = field(default_factory=dict)
    stated: Exact | None = None  # The solver gave this objective value.

    @staticmethod
    def of(model: Model, evidence: Evidence, claim: Result) -> "Reproducer":
        """Make what `read_reproducer` would, without any files."""
        claims = {name: _exacts(values) for name, values in _vectors(claim).items()}
        has_objective = claim.objective is not None and math.isfinite(claim.objective)
        return Reproducer(model, evidence, claims, exact(claim.objective) if has_objective else None)

    @property
    def claimed(self) -> Exacts | None:
        """This is the solver's point."""
        return self.claims.get(CLAIMED)


def disputed(claim: Result, failure: Finding) -> Result:
    """Keep only those parts of the solver's answer that the failure is about."""
    has_point = failure.is_in_the_point or failure.kind == "duals"
    return Result(
        claim.status,
        claim.values if has_point else np.zeros(0),
        objective=claim.objective if has_point else None,
        bound=claim.bound if failure.kind == "bound" else None,
        duals=claim.duals if failure.kind == "duals" else None,
        ray=claim.ray if failure.kind == "ray" else None,
    )


def _vectors(claim: Result) -> dict[str, Floats]:
    vectors = {
        CLAIMED: claim.values if claim.has_values else None,
        CLAIMED_DUALS: claim.duals,
        CLAIMED_BOUND: None if claim.bound is None else np.array([claim.bound]),
        CLAIMED_FARKAS if claim.status == "infeasible" else CLAIMED_RAY: claim.ray,
    }
    return {name: values for name, values in vectors.items() if values is not None}


def _exacts(values: Floats) -> Exacts | None:
    return list(map(exact, values.tolist())) if np.isfinite(values).all() else None


def names_in(file: str, model: Model) -> Sequence[str]:
    if file == CLAIMED_BOUND:
        return ["bound"]
    return (
        model.names_of_rows() if file in (DUAL, CLAIMED_DUALS, CLAIMED_FARKAS) else model.names_of_columns()
    )


def write_reproducer(folder: Path, file_name: str, model: Model, evidence: Evidence, claim: Result) -> None:
    def write(file: str, values: list[str], objective: str | None = None) -> None:
        lines = [f"{name} {value}\n" for name, value in zip(names_in(file, model), values, strict=True)]
        write_text(
            folder / file, "".join(lines if objective is None else [f"{_OBJECTIVE} {objective}\n", *lines])
        )

    for name in {MPS, LP, file_name}:
        write_model(folder / name, model, STEM)
    for file, truth in ((POINT, evidence.witness), (DUAL, evidence.dual), (RAY, evidence.ray)):
        if truth is not None:
            write(
                file,
                list(map(exact_text, truth)),
                exact_text(cost_of(model, truth)) if file == POINT else None,
            )
    stated = None if claim.objective is None else number_text(claim.objective)
    for file, values in _vectors(claim).items():
        write(file, list(map(number_text, values.tolist())), stated if file == CLAIMED else None)


def exact_text(value: Exact) -> str:
    """Write a number as a decimal if it has one, and otherwise as a fraction."""
    if pow(10, places := value.denominator.bit_length(), value.denominator):
        return str(value)
    with localcontext(prec=len(str(value.numerator)) + places):
        return f"{Decimal(value.numerator) / value.denominator:f}"


def read_reproducer(folder: Path) -> Reproducer:
    """Read a report's files, and raise `CheckError` if they contradict each other."""
    model = read_model_file(folder / MPS)
    found = {file: _read(folder / file, model) for file in (POINT, DUAL, RAY, *_CLAIMS)}
    (witness, cost), (claimed, stated), dual, ray = (
        found[POINT],
        found[CLAIMED],
        found[DUAL][0],
        found[RAY][0],
    )
    if witness is None:
        evidence = Evidence() if dual is None else Evidence("infeasible", dual=dual)
    else:
        if cost_of(model, witness) != cost:
            message = f"the point's cost is {cost_of(model, witness)}, not {cost}"
            raise CheckError(message, Place(str(folder / POINT)))
        if breach := worst_breach(model, witness):
            raise CheckError(f"this point breaks a {breach.of} of {MPS}", Place(str(folder / POINT)))
        twin, points = read_model_file(folder / LP), [each for each in (witness, claimed) if each is not None]
        if (twin.columns, twin.maximise) != (model.columns, model.maximise) or any(
            _standing(twin, point) != _standing(model, point) for point in points
        ):
            raise CheckError(f"this is not the same model as {MPS}", Place(str(folder / LP)))
        is_bounded = dual is not None or bounds_hold_the_cost(model)
        evidence = Evidence(
            "unbounded" if ray else "bounded" if is_bounded else "feasible", witness, None, dual, ray
        )
    require_evidence(model, evidence)
    return Reproducer(
        model, evidence, {file: found[file][0] for file in _CLAIMS if (folder / file).exists()}, stated
    )


def _standing(model: Model, point: Exacts) -> tuple[Exact, Exact]:
    breach = worst_breach(model, point)
    return cost_of(model, point), breach.amount if breach else 0


def _read(path: Path, model: Model) -> tuple[Exacts | None, Exact | None]:
    """Return the values and the objective value, with `None` for what the file does not have."""
    if not path.exists():
        return None, None
    try:
        names = list(names_in(path.name, model))
        pairs = [line.rsplit(maxsplit=1) for line in path.read_text("utf-8").splitlines()]
        objective = pairs.pop(0)[1] if len(pairs) > len(names) and pairs[0][0] == _OBJECTIVE else None
        if [name for name, _ in pairs] != names:
            raise CheckError(f"its names are not those of {MPS}", Place(str(path)))
        if path.name in _CLAIMS and any(text in _NO_NUMBERS for _, text in pairs):
            return None, None
        stated = None if objective is None or objective in _NO_NUMBERS else _number(objective)
        return [_number(text) for _, text in pairs], stated
    except (ValueError, IndexError, ZeroDivisionError) as error:
        raise CheckError("not every line is a name and a number", Place(str(path))) from error


def _number(text: str) -> Exact:
    return int(text) if text.isdecimal() else Fraction(text)


def require_accusation(reproducer: Reproducer, failure: Finding) -> None:
    if not shows(reproducer, failure):
        raise CheckError(f"its files do not show the fault '{failure.kind}'")


def shows(reproducer: Reproducer, failure: Finding) -> bool:
    """Say whether the failure holds in exact arithmetic. A value such as `nan` needs no showing."""
    model, claims, point, witness = (
        reproducer.model,
        reproducer.claims,
        reproducer.claimed,
        reproducer.evidence.witness,
    )

    def is_beaten(cost: Exact) -> bool:
        return witness is not None and model.sign * (cost - cost_of(model, witness)) > 0

    if None in claims.values():
        return True
    match failure.kind:
        case "infeasible":
            return witness is not None
        case "unbounded":
            return reproducer.evidence.status in ("bounded", "optimal", "infeasible")
        case "violation":
            return point is not None and worst_breach(model, point) is not None
        case "cost":
            return point is not None and is_beaten(cost_of(model, point))
        case "objective":
            return point is not None and reproducer.stated not in (None, cost_of(model, point))
        case "bound":
            return any(map(is_beaten, claims.get(CLAIMED_BOUND) or ()))
        case "duals":
            duals = claims.get(CLAIMED_DUALS)
            return point is not None and duals is not None and worst_dual(model, point, duals) is not None
        case "ray" if (farkas := claims.get(CLAIMED_FARKAS)) is not None:
            return not dual_bound(model, farkas, with_cost=False) > 0
        case "ray":
            ray = claims.get(CLAIMED_RAY)
            return ray is not None and bool(gain_along(model, ray) <= 0 or worst_breach(cone_of(model), ray))
        case "crash" | "hang" | "error" | "gave-up" | "timeout":  # These claim nothing about the model.
            return True
        case _:
            assert_never(failure.kind)


@dataclass(frozen=True)
class FalseDual:
    """A dual or a reduced cost is not 0, although the point is not at the limit that it prices."""

    is_row: bool
    place: int
    dual: Exact
    is_lower: bool  # The dual's sign prices the lower limit, and not the upper one.
    limit: Limit  # It is infinite if there is none, so that the sign is wrong at any point.
    value: Exact  # The point gives the row or the column this value.


def worst_dual(model: Model, point: Exacts, duals: Exacts) -> FalseDual | None:
    """Find the plainest breach of complementary slackness. A far limit does not magnify a tiny dual."""
    priced = zip(model.cost.tolist(), combination(model, duals), strict=True)
    reduced = [exact(cost) - paid for cost, paid in priced]
    found = []
    for is_row, weights, values, lower, upper in (
        (True, duals, list(activities(model, point)), model.row_lower, model.row_upper),
        (False, reduced, point, model.lower, model.upper),
    ):
        for place, (weight, value) in enumerate(zip(weights, values, strict=True)):
            limit = float((lower if (is_lower := model.sign * weight > 0) else upper)[place])
            if weight and (math.isinf(limit) or exact(limit) != value):
                found.append(
                    FalseDual(
                        is_row, place, weight, is_lower, limit if math.isinf(limit) else exact(limit), value
                    )
                )
    # A false dual makes reduced costs false too, so a row is the better example unless its gap is far less.
    return max(found, key=lambda each: _gap(each) * (10 if each.is_row else 1), default=None)


def _gap(false: FalseDual) -> float:
    distance = math.inf if isinstance(false.limit, float) else abs(float(false.value - false.limit))
    return abs(float(false.dual)) * min(distance, max(1, abs(float(false.value))))


def combination(model: Model, multipliers: Exacts) -> Exacts:
    """Add up the rows, each times its multiplier, and return the coefficient of each column."""
    return list(activities(replace(model, matrix=model.matrix.T.tocsr()), multipliers))


def cone_of(model: Model) -> Model:
    """The points of this model are the directions in which no row or bound is ever met."""
    names = ("row_lower", "row_upper", "lower", "upper")
    limits = {name: np.where(np.isinf(getattr(model, name)), getattr(model, name), 0.0) for name in names}
    return replace(model, integer=np.zeros(model.columns, np.bool_), **limits)  # type: ignore[arg-type]
