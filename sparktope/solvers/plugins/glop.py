"""GLOP, the simplex solver of OR-Tools."""

from dataclasses import replace

from sparktope.solvers.log import last_logged_number, logged
from sparktope.solvers.options import refuse_time_limit
from sparktope.solvers.plugin import Answer, Clock, Plugin, Task
from sparktope.solvers.plugins import or_tools


def solve(task: Task, clock: Clock) -> Answer:
    from ortools.glop.parameters_pb2 import GlopParameters

    refuse_time_limit(task.options, "max_time_in_seconds")
    answer = or_tools.solve_with("glop", or_tools.parameter_text(GlopParameters(), task.options), task, clock)
    return replace(
        answer,
        iterations=last_logged_number(r"^iterations: (\d+)"),
        solved_in_presolve=answer.status == "optimal" and logged("Presolved problem: 0 rows, 0 columns"),
    )


PLUGIN = Plugin(or_tools.version, solve, or_tools.FORMATS, or_tools.INSTALL)
