"""From the way that a solver's process ended to what the solver said of the model."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from sparktope.errors import InputError
from sparktope.files import human_bytes
from sparktope.models.model import Numbers
from sparktope.models.solutions.solution import Solution, Vector, read_solution, vector_by_name
from sparktope.solvers.job import NAMES_FILE, VALUES_FILE, Outcome


@dataclass(frozen=True)
class NoAnswer:
    """In a "hang" it knew its time limit, and ran on until it was killed."""

    status: Literal["timeout", "hang", "memout", "unavailable", "rejected", "error", "crashed"]
    message: str


Claim = Solution | NoAnswer


def claim_of(
    outcome: Outcome,
    scratch: Path,
    columns: int,
    order: Numbers | None = None,
    names: Sequence[str] | None = None,
) -> Claim:
    """`order` is that of the columns in the solver's file, and `names` are theirs, if not x0, x1, ..."""

    def in_its_file() -> Solution:
        assert outcome.file
        return read_solution(outcome.file, columns, order, names)

    def handed_over() -> Vector:
        numbers = np.fromfile(scratch / VALUES_FILE)
        if outcome.has_names:
            return vector_by_name((scratch / NAMES_FILE).read_text(), numbers, columns, names)
        listed = names or map("x{}".format, range(columns) if order is None else order.tolist())
        return vector_by_name("\n".join(listed), numbers, columns, names)

    match outcome.ending:
        case "optimal":
            try:
                if outcome.file:
                    return in_its_file()
                return Solution(handed_over(), "optimal", outcome.objective, "", outcome.objective_slack)
            except InputError as error:
                line = f", line {error.place.line}" if error.place and error.place.line else ""
                return NoAnswer("error", f"its solution{line}: {error.message}")
        case "gave-up" | "stopped" | "infeasible" | "unbounded" | "infeasible-or-unbounded" as status:
            if outcome.has_vector:
                with suppress(InputError):  # the ending stands, whatever it left behind
                    last = in_its_file() if outcome.file else Solution(handed_over())
                    return Solution(last.values, status, message=outcome.message, has_values=last.has_values)
            return Solution(np.zeros(columns), status, message=outcome.message, has_values=False)
        case "timeout":
            message = outcome.message or "stopped at the time limit"
            return NoAnswer("hang" if outcome.overran else "timeout", message)
        case "memout":
            return NoAnswer(
                "memout", outcome.message or f"out of memory at {human_bytes(outcome.peak_memory)}"
            )
        case "unavailable" | "rejected" | "crashed" as ending:
            return NoAnswer(ending, outcome.message)
    return NoAnswer("error", outcome.message)
