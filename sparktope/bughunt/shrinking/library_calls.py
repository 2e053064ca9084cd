"""The snippets for solvers that are Python libraries. The last line of each prints the point."""

from contextlib import suppress
from typing import NamedTuple

from sparktope.solvers.options import as_word
from sparktope.solvers.plugin import Option, Options
from sparktope.solvers.plugins.or_tools import filled


class Call(NamedTuple):
    model: str  # the name of its file
    options: Options
    seconds: float
    has_integers: bool


def _highs(call: Call) -> list[str]:
    settings = _settings(call, "threads", "time_limit")
    return [
        "import highspy",
        "highs = highspy.Highs()",
        *(f"highs.setOptionValue({name!r}, {as_word(value)!r})" for name, value in settings),
        f"highs.readModel({call.model!r})",
        "highs.run()",
        "print(highs.getModelStatus().name, highs.getInfo().objective_function_value)",
        *["print('bound', highs.getInfo().mip_dual_bound)"] * call.has_integers,
        "print(dict(zip(highs.allVariableNames(), highs.getSolution().col_value)))",
    ]


def _scip(call: Call) -> list[str]:
    settings = _settings(call, "lp/threads", "limits/time")
    return [
        "import pyscipopt",
        "model = pyscipopt.Model()",
        *(f"model.setParam({name!r}, {value!r})" for name, value in settings),
        f"model.readProblem({call.model!r})",
        "model.optimize()",
        "best = model.getBestSol() if model.getNSols() else None",
        "print(model.getStatus(), best and model.getSolObjVal(best))",
        *["print('bound', model.getDualbound())"] * call.has_integers,
        "print(best and {column.name: best[column] for column in model.getVars()})",
    ]


def _cplex(call: Call) -> list[str]:
    settings = _settings(call, "threads", "timelimit")
    return [
        "from operator import attrgetter",
        "import cplex",
        "model = cplex.Cplex()",
        *(f"attrgetter({name!r})(model.parameters).set({value!r})" for name, value in settings),
        f"model.read({call.model!r})",
        "model.solve()",
        "found, has_point = model.solution, model.solution.get_solution_type() > 0",
        "print(found.get_status_string(), has_point and found.get_objective_value())",
        *["print('bound', has_point and found.MIP.get_best_objective())"] * call.has_integers,
        "print(has_point and dict(zip(model.variables.get_names(), found.get_values())))",
    ]


def _gurobi(call: Call) -> list[str]:
    return [
        "import gurobipy",
        f"model = gurobipy.read({call.model!r})",
        *(f"model.setParam({name!r}, {value!r})" for name, value in _settings(call, "Threads", "TimeLimit")),
        "model.optimize()",
        "print('status', model.Status, model.ObjVal if model.SolCount else None)",
        *["print('bound', getattr(model, 'ObjBound', None))"] * call.has_integers,
        "print({column.VarName: column.X for column in model.getVars() if model.SolCount})",
    ]


def _glop(call: Call) -> list[str]:
    from ortools.glop.parameters_pb2 import GlopParameters

    return _or_tools("glop", GlopParameters(), call)


def _pdlp(call: Call) -> list[str]:
    from ortools.pdlp.solvers_pb2 import PrimalDualHybridGradientParams

    return _or_tools("pdlp", PrimalDualHybridGradientParams(num_threads=1), call)


def _or_tools(solver: str, defaults: object, call: Call) -> list[str]:
    parameters = " ".join(str(filled(defaults, call.options)).split())
    return [
        "from ortools.linear_solver.python import model_builder",
        "model = model_builder.Model()",
        f"model.import_from_mps_file({call.model!r})",
        f"solver = model_builder.Solver({solver!r})",
        *([f"solver.set_solver_specific_parameters({parameters!r})"] if parameters else []),
        f"solver.set_time_limit_in_seconds({call.seconds:g})",
        "solver.enable_output(True)",
        "print(solver.solve(model).name, solver.objective_value)",
        "print({column.name: solver.value(column) for column in model.get_variables()})",
    ]


def _clarabel(call: Call) -> list[str]:
    settings = _settings(call, "max_threads", "time_limit")
    return [
        "import clarabel",
        *_cone_program(call.model),
        "settings = clarabel.DefaultSettings()",
        *(f"setattr(settings, {name!r}, {value!r})" for name, value in settings),
        "cones = [clarabel.ZeroConeT(zeros), clarabel.NonnegativeConeT(len(b) - zeros)]",
        "P = sparse.csc_matrix((len(c), len(c)))",
        "solution = clarabel.DefaultSolver(P, c, A, b, cones, settings).solve()",
        "print(solution.status, solution.obj_val)",
        "print(solution.x)",
    ]


def _scs(call: Call) -> list[str]:
    settings = {name: _typed(value) for name, value in call.options.items()}
    return [
        "import scs",
        *_cone_program(call.model),
        f"settings = {settings | {'time_limit_secs': call.seconds}!r}",
        "solver = scs.SCS(dict(A=A, b=b, c=c), dict(z=zeros, l=len(b) - zeros), **settings)",
        "solution = solver.solve(warm_start=False)",
        "print(solution['info']['status'], solution['info']['pobj'])",
        "print(solution['x'].tolist())",
    ]


def _cone_program(model: str) -> list[str]:
    return [
        "import numpy as np",
        "from scipy import sparse",
        f"lp = np.load({model!r})",
        "c, low, high = lp['cost'], np.r_[lp['row_lower'], lp['lower']], np.r_[lp['row_upper'], lp['upper']]",
        f"rows = sparse.vstack([sparse.load_npz({model!r}), sparse.identity(len(c))], format='csr')",
        "if np.isinf(np.r_[low, high]).all():",
        "    rows, low, high = sparse.csr_array((1, len(c))), np.array([-np.inf]), np.ones(1)",
        "equal = low == high",
        "at_most, at_least = np.isfinite(high) & ~equal, np.isfinite(low) & ~equal",
        "A = sparse.csc_matrix(sparse.vstack([rows[equal], rows[at_most], -rows[at_least]]))",
        "b, zeros = np.r_[high[equal], high[at_most], -low[at_least]], int(equal.sum())",
    ]


def _settings(call: Call, threads: str, time_limit: str) -> list[tuple[str, Option]]:
    """What a plugin sets: one thread, then the options, then the limit."""
    settings = {threads: 1, **call.options, time_limit: call.seconds}
    return [(name, _typed(value)) for name, value in settings.items()]


def _typed(value: Option) -> Option:
    """A suite may give a switch or a number as text, and a whole number as a float."""
    if isinstance(value, str):
        with suppress(ValueError):
            return _typed(float(value))
        return {"on": True, "true": True, "off": False, "false": False}.get(value.lower(), value)
    if isinstance(value, float):
        largest = max(-1e300, min(1e300, value))  # `inf` is no literal
        return int(value) if abs(value) < 2**31 and value.is_integer() else largest
    return value


LIBRARIES = {
    "highs": _highs,
    "scip": _scip,
    "cplex": _cplex,
    "gurobi": _gurobi,
    "glop": _glop,
    "pdlp": _pdlp,
    "clarabel": _clarabel,
    "scs": _scs,
}
