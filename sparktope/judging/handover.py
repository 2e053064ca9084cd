"""The file that a solver gets, and the way back from its answer to a result in the model's own terms."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sparktope.errors import InputError
from sparktope.files import human_bytes
from sparktope.models.model import Floats, Numbers
from sparktope.models.result import Result
from sparktope.models.solutions.solution import read_solution, vector_by_name
from sparktope.models.status import NO_OPTIMUM
from sparktope.models.writing import WrittenRows
from sparktope.solvers.job import Outcome, unpacked
from sparktope.solvers.plugin import Size


@dataclass(frozen=True)
class Handover:
    file: Path
    size: Size  # The solver must read so much. The number of columns is always given.
    has_integers: bool = False
    order: Numbers | None = None  # In a shuffled file, this has the model's column at each position.
    names: Sequence[str] | None = None  # The columns have these names, unless they are x0, x1, and so on.
    rows: WrittenRows | None = None  # Without them, the solver is not asked for duals or rays.
    # An objective value of the model is `sign` times the file's, plus `offset`.
    sign: int = 1
    offset: float = 0

    def result_of(self, outcome: Outcome) -> Result:
        try:
            return self.in_the_model(self._as_said(outcome))
        except InputError as error:
            line = f", line {error.place.line}" if error.place and error.place.line else ""
            return Result("error", message=f"its solution{line}: {error.message}")

    def _as_said(self, outcome: Outcome) -> Result:
        assert outcome.ending is not None and outcome.ending != "described"
        status, message = outcome.ending, outcome.message
        if status == "timeout":
            status, message = "hang" if outcome.overran else status, message or "stopped at the time limit"
        elif status == "memout":
            message = message or f"out of memory at {human_bytes(outcome.peak_memory)}"
        said = Result(status, message=message)
        if status == "optimal":  # A solution file may state another status.
            said = self._point(outcome)
        elif outcome.has_vector:
            with suppress(InputError):  # The status stands, whatever the solver left behind.
                said = replace(self._point(outcome), status=status, message=message, states_status=True)
        if not outcome.file:
            said = replace(said, objective=outcome.objective, objective_slack=outcome.objective_slack)
        if outcome.bound is not None:
            said = replace(said, bound=outcome.bound, bound_slack=outcome.bound_slack)
        if self.rows and outcome.duals is not None and said.status == "optimal" and not self.has_integers:
            said = replace(said, duals=self._by_row(outcome.duals, outcome.row_names, "duals"))
        if self.rows and outcome.ray is not None and said.status in NO_OPTIMUM:
            if said.status == "infeasible":
                return replace(
                    said, ray=self._by_row(outcome.ray, outcome.row_names, "multipliers in its ray")
                )
            return replace(said, ray=self._by_column(np.array(outcome.ray), "\n".join(outcome.ray_names)))
        return said

    def _point(self, outcome: Outcome) -> Result:
        if outcome.file:
            rows = self.rows.names if self.rows else None
            said = read_solution(outcome.file, self.size.columns or 0, self.order, self.names, rows)
            return replace(said, duals=None) if self.has_integers else said  # CBC lists its last LP's.
        assert outcome.values is not None
        names = None if outcome.names is None else unpacked(outcome.names).decode()
        return Result(values=self._by_column(np.frombuffer(unpacked(outcome.values)), names))

    def _by_column(self, values: Floats, names: str | None) -> Floats:
        """The names are one to a line. Without them, the values are in the file's order."""
        columns = self.size.columns or 0
        if not names and len(values):
            if len(values) != columns:
                raise InputError(f"it gave {len(values)} values without names for {columns} columns")
            order = range(columns) if self.order is None else self.order.tolist()
            names = "\n".join(self.names or map("x{}".format, order))
        return vector_by_name(names or "", values, columns, self.names)

    def _by_row(self, values: Sequence[float], names: Sequence[str], what: str) -> Floats:
        """Put the values in the order of the file's rows. A row that is not named has 0."""
        assert self.rows
        rows = self.rows.names
        if len(values) != len(names or rows):
            raise InputError(f"it gave {len(values)} {what} for {len(names or rows)} rows")
        by_name = dict(zip(names or rows, values, strict=True))
        for name in sorted(name for name in by_name.keys() - set(rows) if by_name[name])[:1]:
            raise InputError(f"it gave {what} for '{name}', which is not a row")
        return np.array([by_name.get(name, 0) for name in rows], np.float64)

    def in_the_model(self, said: Result) -> Result:
        """Convert a result from the file's sense and rows to the model's."""
        objective, bound = (
            None if each is None else self.sign * each + self.offset for each in (said.objective, said.bound)
        )
        said = replace(said, objective=objective, bound=bound)
        if not self.rows or (said.duals is None and (said.ray is None or said.status != "infeasible")):
            return said
        by_model_row = self.rows.by_model_row
        said = replace(said, dual_slack=by_model_row(np.broadcast_to(said.dual_slack, len(self.rows.names))))
        if said.status == "infeasible":
            return replace(said, duals=None, ray=None if said.ray is None else by_model_row(said.ray))
        return said if said.duals is None else replace(said, duals=self.sign * by_model_row(said.duals))
