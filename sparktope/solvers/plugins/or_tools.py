"""What GLOP and PDLP share. Options are the fields of their parameter messages; a dot reaches inside one."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from sparktope.solvers.plugin import Answer, Clock, Option, OptionError, Size, SolverError, Status, Task

FORMATS = ("mps.gz", "mps")  # OR-Tools reads another LP dialect
INSTALL = "pip install ortools"

_MODULES = (  # imported before the clock starts
    "ortools.linear_solver.python.model_builder_helper",
    "ortools.glop.parameters_pb2",
    "ortools.pdlp.solvers_pb2",
    "google.protobuf.json_format",
)
_STATUSES: dict[str, Status] = {"OPTIMAL": "optimal", "INFEASIBLE": "infeasible", "UNBOUNDED": "unbounded"}


def version() -> str:
    for module in _MODULES:
        import_module(module)
    return str(import_module("ortools").__version__)


def parameter_text(message: Any, options: Mapping[str, Option]) -> str:
    json_format = import_module("google.protobuf.json_format")
    for name, value in options.items():
        nested: Any = value
        for part in reversed(name.split(".")):
            nested = {part: nested}
        try:
            json_format.ParseDict(nested, message)
        except (json_format.ParseError, TypeError, ValueError) as error:
            raise OptionError(f"option '{name}': {str(error).splitlines()[0]}") from error
    return str(message)  # protobuf's text format


def solve_with(solver_name: str, parameters: str, task: Task, clock: Clock) -> Answer:
    from ortools.linear_solver.python import model_builder_helper

    model = model_builder_helper.ModelBuilderHelper()
    if not model.import_from_mps_file(str(task.model)):
        raise SolverError("OR-Tools could not read the file")
    clock.read(Size(model.num_constraints(), model.num_variables()))
    solver = model_builder_helper.ModelSolverHelper(solver_name)
    solver.set_solver_specific_parameters(parameters)
    solver.enable_output(True)
    allowed = clock.remaining
    solver.set_time_limit_in_seconds(allowed)
    solver.solve(model)
    clock.stop()

    ending = solver.status().name
    if task.options and "INVALID" in ending + solver.status_string():
        raise OptionError(f"OR-Tools: {solver.status_string() or ending}")
    if ending == "OPTIMAL":
        names = [model.var_name(column) for column in range(model.num_variables())]
        return Answer("optimal", solver.objective_value(), names, solver.variable_values().tolist())
    if ending in _STATUSES:
        return Answer(_STATUSES[ending])
    # There is no status for a time-out. GLOP stops early if a step as long as its longest would overrun.
    if clock.ran_out or (ending in ("FEASIBLE", "NOT_SOLVED") and clock.remaining < allowed / 2):
        return Answer("timeout")
    raise SolverError(f"OR-Tools ended with the status {ending} {solver.status_string()}".strip())
