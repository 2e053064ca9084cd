"""A few lines that run a solver on the small LP as its plugin does, but without Sparktope."""

import shlex
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sparktope.runs.machine import anonymous
from sparktope.solvers.config import SolverConfig, plugin_of
from sparktope.solvers.options import as_word
from sparktope.solvers.placeholders import filled
from sparktope.solvers.plugin import Option, Options
from sparktope.solvers.registry import BUILT_IN, load_plugin

_ANSWER = "answer.sol"


class Snippet(NamedTuple):
    language: str
    code: str


def options_in_force(config: SolverConfig) -> Options:
    """Someone else's plugin is never imported here, so what it makes of an accuracy is not known."""
    built_in = plugin_of(config) in BUILT_IN
    translate = load_plugin(plugin_of(config)).accuracy if built_in else None
    options = {**(translate(config.accuracy) if translate and config.accuracy else {}), **config.options}
    return {name: anonymous(value) if isinstance(value, str) else value for name, value in options.items()}


def snippet_for(config: SolverConfig, model: str, seconds: float, show_point: bool) -> Snippet | None:
    """`None` for someone else's plugin."""
    plugin, options = plugin_of(config), options_in_force(config)
    if config.command:
        known = {
            "model": model,
            "solution": _ANSWER,
            "time_limit": f"{seconds:g}",
            "accuracy": config.accuracy,
        }
        words = (Path(word).name if Path(word).is_absolute() else anonymous(word) for word in config.command)
        return _shell(filled(words, known))
    if plugin in _PROGRAMS:
        return _shell(_PROGRAMS[plugin](model, options))
    if plugin not in _LIBRARIES:
        return None
    *lines, point = _LIBRARIES[plugin](model, options)
    return Snippet("python", "\n".join([*lines, f"print({point})"] if show_point else lines))


def _shell(words: Sequence[str]) -> Snippet:
    return Snippet("sh", f"{shlex.join(words)}\ncat {_ANSWER}")


def _glpsol(model: str, options: Options) -> list[str]:
    flags = [[f"--{name}"] if value is True else [f"--{name}", str(value)] for name, value in options.items()]
    reading = ["--freemps" if ".mps" in model else "--lp", model]
    return ["glpsol", *reading, *(word for flag in flags for word in flag), "-w", _ANSWER]


def _clp(model: str, options: Options) -> list[str]:
    method = as_word(options.get("method", "auto"))
    action = {"auto": "-solve", "barrier": "-barrier"}.get(method, f"-{method}Simplex")
    flags = [word for name in options if name != "method" for word in (f"-{name}", as_word(options[name]))]
    return ["clp", *flags, "-import", model, action, "-solution", _ANSWER]


def _qsopt_ex(model: str, options: Options) -> list[str]:
    flags = [word for name in options if name != "S" for word in (f"-{name}", str(_typed(options[name])))]
    flags += ["-S"] if _typed(options.get("S", False)) else []
    return ["esolver", *flags, "-O", _ANSWER, *([] if ".mps" in model else ["-L"]), model]


# Each of these gives lines of Python that print the ending, and last an expression for the point.


def _highs(model: str, options: Options) -> list[str]:
    return [
        "import highspy",
        "highs = highspy.Highs()",
        *(f"highs.setOptionValue({name!r}, {as_word(value)!r})" for name, value in _set(options, "threads")),
        f"highs.readModel({model!r})",
        "highs.run()",
        "print(highs.getModelStatus().name, highs.getInfo().objective_function_value)",
        "dict(zip(highs.allVariableNames(), highs.getSolution().col_value))",
    ]


def _scip(model: str, options: Options) -> list[str]:
    return [
        "import pyscipopt",
        "model = pyscipopt.Model()",
        *(f"model.setParam({name!r}, {value!r})" for name, value in _set(options, "lp/threads")),
        f"model.readProblem({model!r})",
        "model.optimize()",
        "print(model.getStatus(), model.getPrimalbound())",
        "{column.name: model.getVal(column) for column in model.getVars()}",
    ]


def _cplex(model: str, options: Options) -> list[str]:
    return [
        "import cplex",
        "model = cplex.Cplex()",
        *(f"model.parameters.{name}.set({value!r})" for name, value in _set(options, "threads")),
        f"model.read({model!r})",
        "model.solve()",
        "found = model.solution",
        "print(found.get_status_string())",
        "found.get_objective_value(), dict(zip(model.variables.get_names(), found.get_values()))",
    ]


def _gurobi(model: str, options: Options) -> list[str]:
    return [
        "import gurobipy",
        f"model = gurobipy.read({model!r})",
        *(f"model.setParam({name!r}, {value!r})" for name, value in _set(options, "Threads")),
        "model.optimize()",
        "print('status', model.Status)",
        "model.ObjVal, {column.VarName: column.X for column in model.getVars()}",
    ]


def _glop(model: str, options: Options) -> list[str]:
    from ortools.glop.parameters_pb2 import GlopParameters

    return _or_tools("glop", model, GlopParameters(), options)


def _pdlp(model: str, options: Options) -> list[str]:
    from ortools.pdlp.solvers_pb2 import PrimalDualHybridGradientParams

    return _or_tools("pdlp", model, PrimalDualHybridGradientParams(num_threads=1), options)


def _or_tools(solver: str, model: str, defaults: object, options: Options) -> list[str]:
    from sparktope.solvers.plugins.or_tools import filled

    parameters = " ".join(str(filled(defaults, options)).split())
    return [
        "from ortools.linear_solver.python import model_builder",
        "model = model_builder.Model()",
        f"model.import_from_mps_file({model!r})",
        f"solver = model_builder.Solver({solver!r})",
        *([f"solver.set_solver_specific_parameters({parameters!r})"] if parameters else []),
        "solver.enable_output(True)",
        "print(solver.solve(model).name, solver.objective_value)",
        "{column.name: solver.value(column) for column in model.get_variables()}",
    ]


def _clarabel(model: str, options: Options) -> list[str]:
    return [
        "import clarabel",
        *_cone_program(model),
        "settings = clarabel.DefaultSettings()",
        *(f"settings.{name} = {value!r}" for name, value in _set(options, "max_threads")),
        "cones = [clarabel.ZeroConeT(zeros), clarabel.NonnegativeConeT(len(b) - zeros)]",
        "P = sparse.csc_matrix((len(c), len(c)))",
        "solution = clarabel.DefaultSolver(P, c, A, b, cones, settings).solve()",
        "print(solution.status, solution.obj_val)",
        "solution.x",
    ]


def _scs(model: str, options: Options) -> list[str]:
    settings = "".join(f", {name}={_typed(value)!r}" for name, value in options.items())
    return [
        "import scs",
        *_cone_program(model),
        f"solution = scs.SCS(dict(A=A, b=b, c=c), dict(z=zeros, l=len(b) - zeros){settings}).solve()",
        "print(solution['info']['status'], solution['info']['pobj'])",
        "solution['x'].tolist()",
    ]


def _cone_program(model: str) -> list[str]:
    return [
        "import numpy as np",
        "from scipy import sparse",
        f"lp = np.load({model!r})",
        "c, low, high = lp['cost'], np.r_[lp['row_lower'], lp['lower']], np.r_[lp['row_upper'], lp['upper']]",
        f"rows = sparse.vstack([sparse.load_npz({model!r}), sparse.identity(len(c))], format='csr')",
        "equal, at_least = low == high, np.isfinite(low) & (low < high)",
        "A = sparse.csc_matrix(sparse.vstack([rows[equal], rows[~equal], -rows[at_least]]))",
        "b, zeros = np.r_[high[equal], high[~equal], -low[at_least]], int(equal.sum())",
    ]


def _set(options: Options, threads: str) -> list[tuple[str, Option]]:
    """What a plugin sets: one thread, and then the options."""
    return [(name, _typed(value)) for name, value in {threads: 1, **options}.items()]


def _typed(value: Option) -> Option:
    """A suite may give a switch or a number as text, and a whole number as a float."""
    if isinstance(value, str):
        with suppress(ValueError):
            return _typed(float(value))
        return {"on": True, "true": True, "off": False, "false": False}.get(value.lower(), value)
    return int(value) if isinstance(value, float) and abs(value) < 2**31 and value.is_integer() else value


_PROGRAMS = {"glpsol": _glpsol, "clp": _clp, "qsopt-ex": _qsopt_ex}
_LIBRARIES = {
    "highs": _highs,
    "scip": _scip,
    "cplex": _cplex,
    "gurobi": _gurobi,
    "glop": _glop,
    "pdlp": _pdlp,
    "clarabel": _clarabel,
    "scs": _scs,
}
