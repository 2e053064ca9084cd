"""From the way that a solver's process ended to what the solver said of the model."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from sparktope.errors import InputError
from sparktope.files import human_bytes
from sparktope.models.model import Numbers
from sparktope.models.result import Result
from sparktope.models.solutions.solution import Vector, read_solution, vector_by_name
from sparktope.solvers.job import NAMES_FILE, VALUES_FILE, Outcome


def claim_of(
    outcome: Outcome,
    scratch: Path,
    columns: int,
    order: Numbers | None = None,
    names: Sequence[str] | None = None,
) -> Result:
    """`order` is that of the columns in the solver's file, and `names` are theirs, if not x0, x1, ..."""

    def in_its_file() -> Result:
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
                return Result(
                    "optimal",
                    handed_over(),
                    objective=outcome.objective,
                    objective_slack=outcome.objective_slack,
                )
            except InputError as error:
                line = f", line {error.place.line}" if error.place and error.place.line else ""
                return Result("error", message=f"its solution{line}: {error.message}")
        case "gave-up" | "stopped" | "infeasible" | "unbounded" | "infeasible-or-unbounded" as status:
            if outcome.has_vector:
                with suppress(InputError):  # the ending stands, whatever it left behind
                    last = in_its_file() if outcome.file else Result(values=handed_over())
                    return Result(status, last.values, outcome.message)
            return Result(status, message=outcome.message)
        case "timeout":
            message = outcome.message or "stopped at the time limit"
            return Result("hang" if outcome.overran else "timeout", message=message)
        case "memout":
            return Result(
                "memout", message=outcome.message or f"out of memory at {human_bytes(outcome.peak_memory)}"
            )
        case "unavailable" | "rejected" | "crashed" as ending:
            return Result(ending, message=outcome.message)
    return Result("error", message=outcome.message)
