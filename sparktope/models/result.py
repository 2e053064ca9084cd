"""What a solver said about a model, whether through a plugin, a solution file or a caller's vector."""

from dataclasses import dataclass, field

import numpy as np

from sparktope.models.model import Floats
from sparktope.models.status import Status


@dataclass(frozen=True)
class Result:
    """The vectors are in the model's order, and objective values are in its sense, with its constant.

    A dual is the rate at which the optimum changes with its row's side. A ray holds a multiplier for each row
    if the status is "infeasible", and is a direction otherwise. A slack is the error that printing explains.
    """

    status: Status = "optimal"
    values: Floats = field(default_factory=lambda: np.zeros(0), compare=False)  # It is empty without a point.
    message: str = ""  # It says in words why the status is not "optimal".
    objective: float | None = None  # This is the value that the solver states.
    bound: float | None = None  # The solver says that no feasible point is better than this.
    duals: Floats | None = field(default=None, compare=False)
    ray: Floats | None = field(default=None, compare=False)

    objective_slack: float = 0.0
    bound_slack: float = 0.0
    value_slack: float = 0.0  # It is the largest for any value.
    value_slacks: Floats | None = field(default=None, compare=False)  # It has one for each, if they differ.
    dual_slack: float | Floats = field(default=0.0, compare=False)  # It holds for the duals, or for the ray.
    rounded: bool = False  # The file shows that `value_slack` is real, whereas '0.5' may well be exact.
    states_status: bool = True  # It is false if "optimal" is only assumed.
    lists_values: bool = True  # It is false if what a file leaves out is not known to be 0.

    @property
    def has_values(self) -> bool:
        return len(self.values) > 0

    @property
    def printing(self) -> Floats | float:
        """This is the error in each value that printing explains."""
        return self.value_slack if self.value_slacks is None else self.value_slacks
