"""PDLP, the first-order solver of OR-Tools."""

from dataclasses import replace

from sparktope.solvers.log import last_logged_number
from sparktope.solvers.options import refuse_time_limit
from sparktope.solvers.plugin import Answer, Clock, Plugin, Task
from sparktope.solvers.plugins import or_tools


def solve(task: Task, clock: Clock) -> Answer:
    from ortools.pdlp.solvers_pb2 import PrimalDualHybridGradientParams

    refuse_time_limit(task.options, "termination_criteria.time_sec_limit")
    parameters = or_tools.parameter_text(PrimalDualHybridGradientParams(num_threads=1), task.options)
    answer = or_tools.solve_with("pdlp", parameters, task, clock)
    iterations = last_logged_number(r"Final solution stats:\n.*\n\D*(\d+)")
    return replace(answer, iterations=iterations)


PLUGIN = Plugin(or_tools.version, solve, or_tools.FORMATS, or_tools.INSTALL)
