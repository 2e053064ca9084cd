"""Checking a small LP's files in rational arithmetic, with no code in common with what wrote them."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

from sparktope.errors import CheckError, Place

Exact = int | Fraction
OBJECTIVE = "obj"


@dataclass
class _Model:
    terms: dict[str, dict[str, Exact]] = field(default_factory=lambda: defaultdict(dict))  # by row; no zeros
    sides: dict[str, tuple[str, Exact]] = field(default_factory=dict)  # "=" or "<=", and the number
    bounds: dict[str, tuple[Exact, Exact]] = field(default_factory=dict)

    def add(self, row: str, column: str, coefficient: str) -> None:
        if _number(coefficient):
            self.terms[row][column] = _number(coefficient)


def exact_cost(lp_file: Path, mps_file: Path, solution: Path) -> Exact:
    """The cost of a point, if the two files hold one bounded LP and the point is feasible in it."""
    model = _read_mps(mps_file)
    if model != _read_lp(lp_file):
        raise CheckError(f"this is not the same LP as {mps_file.name}", Place(str(lp_file)))
    point = {name: _number(value) for name, value in map(str.split, solution.read_text().splitlines())}
    stated, place = point.pop("=obj="), Place(str(solution))
    if not set().union(*model.terms.values()) <= model.bounds.keys() == point.keys():
        raise CheckError("not every column has both bounds and a value", place)

    def activity(row: str) -> Exact:
        return sum(coefficient * point[column] for column, coefficient in model.terms[row].items())

    for column, (lower, upper) in model.bounds.items():
        if not lower <= point[column] <= upper:
            raise CheckError(f"column {column} is outside its bounds", place)
    for row, (sense, side) in model.sides.items():
        if (value := activity(row)) > side or (sense == "=" and value != side):
            raise CheckError(f"row {row} is violated", place)
    if activity(OBJECTIVE) != stated:
        raise CheckError(f"the point's cost is {activity(OBJECTIVE)}, not {stated}", place)
    return stated


@lru_cache(maxsize=1024)
def _number(text: str) -> Exact:
    number = Fraction(text)
    return number.numerator if number.denominator == 1 else number


def _read_mps(path: Path) -> _Model:
    model, section = _Model(), ""
    for line in path.read_text().splitlines():
        if not line.startswith(" "):
            section = line
            continue
        match section, *line.split():
            case "ROWS", "N", "obj":
                pass
            case "ROWS", "L" | "E" as sense, row:
                model.sides[row] = ("=" if sense == "E" else "<=", 0)
            case "COLUMNS", column, row, coefficient:
                model.add(row, column, coefficient)
            case "RHS", _, row, side:
                model.sides[row] = (model.sides[row][0], _number(side))
            case "BOUNDS", "UP" | "FX" as kind, _, column, bound:
                model.bounds[column] = (_number(bound) if kind == "FX" else 0, _number(bound))
            case _:
                raise CheckError("this line is not understood", Place(str(path), text=line))
    return model


def _read_lp(path: Path) -> _Model:
    model, row = _Model(), OBJECTIVE
    rows, _, bounds = path.read_text().partition("\nMinimize\n")[2].partition("\nBounds\n")
    words = iter(rows.replace("\nSubject To\n", " ").split())
    for word in words:
        if word.endswith(":"):
            row = word[:-1]
        elif word in ("=", "<="):
            model.sides[row] = (word, _number(next(words)))
        else:
            model.add(row, next(words), word)
    for line in bounds.removesuffix("End\n").splitlines():
        match line.split():
            case lower, "<=", column, "<=", upper:
                model.bounds[column] = (_number(lower), _number(upper))
            case column, "=", value:
                model.bounds[column] = (_number(value), _number(value))
            case _:
                raise CheckError("this line is not understood", Place(str(path), text=line))
    return model
