"""A reproducer is the files that a bug report rests on. They are read back and checked exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

from sparktope.bughunt.shrinking.rational import bounds_hold_the_cost
from sparktope.errors import CheckError, Place
from sparktope.files import write_text
from sparktope.judging.findings import Finding
from sparktope.judging.subject import STEM
from sparktope.models.evidence import Evidence, Exact, Exacts
from sparktope.models.exact import Breach, cost_of, require_evidence, worst_breach
from sparktope.models.model import Model
from sparktope.models.reading.model_file import read_model_file
from sparktope.models.result import Result
from sparktope.models.writing import number_text, write_model

MPS, LP, POINT, DUAL, CLAIMED = f"{STEM}.mps", f"{STEM}.lp", "feasible.sol", "dual.txt", "claimed.sol"
_OBJECTIVE = "=obj="


@dataclass(frozen=True, eq=False)
class Reproducer:
    """This is what the files say, once they have been read back."""

    model: Model
    evidence: Evidence
    breach: Breach | None  # of a witness that is feasible only to a tolerance
    claimed: Exacts | None  # the solver's point, if that is what is wrong
    stated: Exact | None  # and the objective value that it gave


def write_reproducer(
    folder: Path, file_name: str, model: Model, evidence: Evidence, claim: Result | None
) -> None:
    for name in {MPS, LP, file_name}:
        write_model(folder / name, model, STEM)
    names = model.names_of_columns()
    if (witness := evidence.witness) is not None:
        _write_values(
            folder / POINT, names, list(map(exact_text, witness)), exact_text(cost_of(model, witness))
        )
    if evidence.dual is not None:
        _write_values(folder / DUAL, model.names_of_rows(), list(map(exact_text, evidence.dual)), None)
    if claim:
        stated = None if claim.objective is None else number_text(claim.objective)
        _write_values(folder / CLAIMED, names, list(map(number_text, claim.values.tolist())), stated)


def exact_text(value: Exact) -> str:
    """Write a number as a decimal if it has one, and otherwise as a fraction."""
    if pow(10, places := value.denominator.bit_length(), value.denominator):
        return str(value)
    with localcontext(prec=len(str(value.numerator)) + places):
        return f"{Decimal(value.numerator) / value.denominator:f}"


def _write_values(path: Path, names: Sequence[str], values: Sequence[str], objective: str | None) -> None:
    lines = [f"{name} {value}\n" for name, value in zip(names, values, strict=True)]
    write_text(path, "".join(lines if objective is None else [f"{_OBJECTIVE} {objective}\n", *lines]))


def read_reproducer(folder: Path) -> Reproducer:
    """Read a report's files, and raise `CheckError` if they contradict each other."""
    model = read_model_file(folder / MPS)
    witness, cost = _read_values(folder / POINT, model.names_of_columns())
    dual, _ = _read_values(folder / DUAL, model.names_of_rows())
    claimed, stated = _read_values(folder / CLAIMED, model.names_of_columns(), may_be_no_numbers=True)
    if witness is None:
        return Reproducer(model, Evidence(), None, claimed, stated)

    breach, twin = worst_breach(model, witness), read_model_file(folder / LP)
    if cost_of(model, witness) != cost:
        raise CheckError(
            f"the point's cost is {cost_of(model, witness)}, not {cost}", Place(str(folder / POINT))
        )
    if (twin.columns, twin.maximise) != (model.columns, model.maximise) or any(
        _standing(twin, point) != _standing(model, point) for point in (witness, claimed) if point is not None
    ):
        raise CheckError(f"this is not the same model as {MPS}", Place(str(folder / LP)))
    is_bounded = dual is not None or bounds_hold_the_cost(model)
    evidence = Evidence("bounded" if is_bounded else "feasible", witness, dual=dual)
    if breach is None:
        require_evidence(model, evidence)
    return Reproducer(model, evidence, breach, claimed, stated)


def _standing(model: Model, point: Exacts) -> tuple[Exact, Exact]:
    breach = worst_breach(model, point)
    return cost_of(model, point), breach.amount if breach else 0


def _read_values(
    path: Path, names: Sequence[str], *, may_be_no_numbers: bool = False
) -> tuple[Exacts | None, Exact | None]:
    """Return the values and the objective value, with `None` for what the file does not have."""
    if not path.exists():
        return None, None
    try:
        pairs = [line.rsplit(maxsplit=1) for line in path.read_text("utf-8").splitlines()]
        objective = pairs.pop(0)[1] if len(pairs) > len(names) and pairs[0][0] == _OBJECTIVE else None
        if [name for name, _ in pairs] != list(names):
            raise CheckError(f"its names are not those of {MPS}", Place(str(path)))
        if may_be_no_numbers and any(text in _NO_NUMBERS for _, text in pairs):
            return None, None
        stated = None if objective is None or objective in _NO_NUMBERS else _number(objective)
        return [_number(text) for _, text in pairs], stated
    except (ValueError, IndexError, ZeroDivisionError) as error:
        raise CheckError("not every line is a name and a number", Place(str(path))) from error


_NO_NUMBERS = ("nan", "inf", "-inf")


def _number(text: str) -> Exact:
    return int(text) if text.isdecimal() else Fraction(text)


def require_accusation(reproducer: Reproducer, failure: Finding) -> None:
    """Raise `CheckError` unless the files show the failure. A point that holds `nan` needs no showing."""
    model, witness, claimed = reproducer.model, reproducer.evidence.witness, reproducer.claimed
    match failure.kind:
        case "infeasible" | "unbounded":
            holds = witness is not None and (
                failure.kind == "infeasible" or reproducer.evidence.status == "bounded"
            )
        case "violation" if claimed is not None:
            holds = worst_breach(model, claimed) is not None
        case "cost" if claimed is not None:
            holds = (
                witness is not None and model.sign * (cost_of(model, claimed) - cost_of(model, witness)) > 0
            )
        case "objective" if claimed is not None:
            holds = reproducer.stated not in (None, cost_of(model, claimed))
        case _:
            holds = True
    if not holds:
        raise CheckError(f"its files do not show the fault '{failure.kind}'")
