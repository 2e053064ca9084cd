"""From the way that a solver's process ended to what the solver said of the LP."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from sparktope.errors import InputError
from sparktope.files import human_bytes
from sparktope.lp.solutions.solution import Solution, Vector, read_solution, vector_by_name
from sparktope.models.model import Numbers
from sparktope.runs.record import Blame, Judgement
from sparktope.solvers.job import NAMES_FILE, VALUES_FILE, Outcome


def claim_of(outcome: Outcome, scratch: Path, columns: int, order: Numbers | None) -> Solution | Judgement:
    """What the solver says; or the verdict, if it says nothing. `order` is that of its LP's columns."""
    match outcome.ending:
        case "optimal":
            try:
                if outcome.file:
                    return read_solution(outcome.file, columns, order)
                values = _vector(outcome, scratch, columns, order)
            except InputError as error:
                line = f", line {error.place.line}" if error.place and error.place.line else ""
                return Judgement(verdict="error", message=f"its solution{line}: {error.message}")
            return Solution(values, objective=outcome.objective, objective_slack=outcome.objective_slack)
        case "gave-up" | "stopped" | "infeasible" | "unbounded" as status:
            last = None
            if outcome.has_vector:
                with suppress(InputError):  # the ending stands, whatever it left behind
                    last = _vector(outcome, scratch, columns, order)
            values = np.zeros(columns) if last is None else last
            return Solution(values, status, message=outcome.message, has_values=last is not None)
        case "timeout":
            return Judgement(verdict="timeout", message=outcome.message or "stopped at the time limit")
        case "memout":
            message = outcome.message or f"out of memory at {human_bytes(outcome.peak_memory)}"
            return Judgement(verdict="memout", message=message)
        case "unavailable":
            return Judgement(verdict="unavailable", message=outcome.message)
    blame: Blame | None = "solver" if outcome.ending == "crashed" else None
    return Judgement(verdict="error", blame=blame, message=outcome.message)


def _vector(outcome: Outcome, scratch: Path, columns: int, order: Numbers | None) -> Vector:
    if outcome.file:
        solution = read_solution(outcome.file, columns, order)
        if not solution.has_values:
            raise InputError("it has no values")
        return solution.values
    numbers = np.fromfile(scratch / VALUES_FILE)
    if outcome.has_names:
        return vector_by_name((scratch / NAMES_FILE).read_text(), numbers, columns)
    names = "\n".join(map("x{}".format, range(columns) if order is None else order.tolist()))
    return vector_by_name(names, numbers, columns)
