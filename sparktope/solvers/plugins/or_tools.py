"""GLOP and PDLP are called alike. Options are the fields of their parameters, and a dot reaches into one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from sparktope.solvers.plugin import (
    Answer,
    Clock,
    OptionError,
    Options,
    Plugin,
    Size,
    Snippet,
    SolverError,
    Task,
    ending_message,
)
from sparktope.solvers.plugins import obligations, snippets

_MODULES = (  # These are imported before the clock starts.
    "ortools.linear_solver.python.model_builder_helper",
    "ortools.linear_solver.linear_solver_pb2",
    "ortools.glop.parameters_pb2",
    "ortools.pdlp.solvers_pb2",
    "ortools.pdlp.solve_log_pb2",
    "google.protobuf.json_format",
)


def plugin_for(
    name: str, parameters_of: Callable[[Options], Any], solve: Callable[[Task, Clock], Answer], **more: Any
) -> Plugin:
    formats = ("mps.gz", "mps")  # OR-Tools reads another dialect of LP files.
    lines = partial(_snippet, name, parameters_of)
    return Plugin(_version, solve, formats, "pip install ortools", reads_sense=True, snippet=lines, **more)


def _version() -> str:
    for module in _MODULES:
        import_module(module)
    return str(import_module("ortools").__version__)


def filled(message: Any, options: Options) -> Any:
    json_format = import_module("google.protobuf.json_format")
    for name, value in options.items():
        nested: Any = value
        for part in reversed(name.split(".")):
            nested = {part: nested}
        try:
            json_format.ParseDict(nested, message)
        except (json_format.ParseError, TypeError, ValueError) as error:
            raise OptionError(f"option '{name}': {str(error).splitlines()[0]}") from error
    return message


def run(solver_name: str, parameters: Any, task: Task, clock: Clock) -> tuple[Any, Any]:
    """Read the model and solve it, and return the model and the solver."""
    from ortools.linear_solver.python import model_builder_helper

    model = model_builder_helper.ModelBuilderHelper()
    if not model.import_from_mps_file(str(task.model)):
        raise SolverError("OR-Tools could not read the file")
    clock.read(Size(model.num_constraints(), model.num_variables()))
    solver = model_builder_helper.ModelSolverHelper(solver_name)
    solver.set_solver_specific_parameters(str(parameters))  # It takes protobuf's text format.
    solver.enable_output(True)
    solver.set_time_limit_in_seconds(clock.remaining)
    solver.solve(model)
    clock.stop()

    ending = solver.status().name
    if task.options and "INVALID" in ending + solver.status_string():
        raise OptionError(f"OR-Tools: {solver.status_string() or ending}")
    if "INVALID" in ending:
        raise SolverError(f"OR-Tools ended with the status {ending} {solver.status_string()}".strip())
    return model, solver


def completed(answer: Answer, name: str, words: str, task: Task, model: Any, solver: Any) -> Answer:
    """Add the message, and any point and duals, which have our signs. GLOP withholds an imprecise point."""
    answer = replace(answer, message=ending_message(name, answer.status, words))
    if not obligations.owes_a_point(answer.status, task):
        return answer
    response = solver.response()
    if task.wants_certificates and answer.status == "optimal":
        answer = replace(answer, duals=list(response.dual_value), row_names=row_names(model))
    return replace(
        answer,
        objective=response.objective_value,
        names=[model.var_name(column) for column in range(len(response.variable_value))],
        values=list(response.variable_value),
    )


def row_names(model: Any) -> list[str]:
    """The rows need naming, since OR-Tools keeps the free rows that other readers drop."""
    return list(map(model.constraint_name, range(model.num_constraints())))


def _snippet(solver: str, parameters_of: Callable[[Options], Any], task: Task) -> Snippet:
    text = " ".join(str(parameters_of(task.options)).split())
    lines = [
        "from ortools.linear_solver.python import model_builder",
        "model = model_builder.Model()",
        f"model.import_from_mps_file({task.model.name!r})",
        f"solver = model_builder.Solver({solver!r})",
        *([f"solver.set_solver_specific_parameters({text!r})"] if text else []),
        f"solver.set_time_limit_in_seconds({task.time_limit:g})",
        "solver.enable_output(True)",
        "print(solver.solve(model).name, solver.objective_value)",
    ]
    point = ["print({column.name: solver.value(column) for column in model.get_variables()})"]
    if task.wants_certificates:  # Only the whole response has a ray, which takes the place of the solution.
        point += ["print(solver._Solver__solve_helper.response())"]
    return snippets.python_snippet(lines, point)
