"""One program and one input, with no suite: what `sparktope compile` and `sparktope solve` work on."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from sparktope.errors import InputError, nearest
from sparktope.files import read_text, require_replaceable, require_space
from sparktope.formulations.objectives import ObjectiveName
from sparktope.lang.constants import resolve_params
from sparktope.lang.values import Values
from sparktope.lp.dialects import dialect_of, estimated_bytes
from sparktope.lp.parallel import thread_count
from sparktope.lp.pieces import Model
from sparktope.lp.sink import is_gzipped
from sparktope.lp.write import write_models, write_reference
from sparktope.suite.certify import goal_of, proof_of
from sparktope.suite.group import FormulationName, Group, Source, Steps
from sparktope.suite.study import Study, require_optimum, study


@dataclass(frozen=True, kw_only=True)
class ModelOptions:
    """Which LP to make of a program. A phase's window is its first and last step; either may be None."""

    formulation: FormulationName = "stepwise"
    objective: ObjectiveName = "free"
    weight: float = 0
    steps: Steps = "auto"
    phases: Mapping[str, tuple[int | None, int | None]] = field(default_factory=dict)
    seed: int = 0
    max_gates: int | None = None
    problem: str | None = None  # whose oracle judges the outputs

    def __post_init__(self) -> None:
        for name, known in (
            (self.formulation, ("stepwise", "circuit")),
            (self.objective, ("fixed", "free", "planted")),
        ):
            if name not in known:
                raise InputError(f"'{name}' is no formulation or objective", hint=nearest(name, known))
        if not isinstance(self.steps, int) and self.steps not in ("auto", "observed"):
            raise InputError(f"{self.steps!r} is not a step bound", hint="give an int, 'auto' or 'observed'")
        if self.formulation == "circuit" and (self.steps != "auto" or self.phases):
            logging.getLogger(__name__).warning("a circuit has no step bound or phases, so they are ignored")
        if self.weight and self.objective == "planted":
            raise InputError(
                "the planted objective takes no weight", hint="drop the weight, or use free or fixed"
            )


@dataclass(frozen=True)
class Compiled:
    rows: int
    columns: int
    nonzeros: int
    optimum: int | float | None  # None for a "no" with free inputs and a weight, which has no known optimum
    outputs: Values
    steps: int
    step_bound: int | None


def study_files(program: Path, inputs: Path, params: Mapping[str, int | str], options: ModelOptions) -> Study:
    def source(path: Path) -> Source:
        return Source(re.sub(r"\W", "_", path.stem, flags=re.ASCII)[:60] or "_", read_text(path), str(path))

    code, case = source(program), source(inputs)
    shared = {key: value for key, value in vars(options).items() if key != "objective"}
    return study(
        Group(code.name, "", code, resolve_params(params), (case,), objectives=(options.objective,), **shared)
    )


def compile_program(
    program: str | Path,
    inputs: str | Path,
    params: Mapping[str, int | str],
    output: str | Path,
    options: ModelOptions | None = None,
    *,
    reference: str | Path | None = None,
    jobs: int | None = None,
) -> Compiled:
    """Write the LP of a program and an input file, and perhaps its reference. The name gives the format."""
    options, path, jobs = options or ModelOptions(), Path(output), thread_count(jobs)
    dialect = dialect_of(path)
    if reference and Path(reference).resolve() in {Path(each).resolve() for each in (program, inputs, path)}:
        raise InputError(
            f"the reference would overwrite {reference}", hint="give it a name of its own, ending in .sol"
        )
    require_replaceable(Path(reference or path))
    studied = study_files(Path(program), Path(inputs), params, options)
    (case,) = studied.group.cases
    if reference:
        require_optimum(studied, case, options.objective)
    formulation = studied.formulate()
    matrix, run = formulation.matrix, studied.runs[case.name]
    require_space(path.parent, estimated_bytes(matrix, dialect, is_gzipped(path)))
    proof = proof_of(studied, formulation, case, jobs)
    goal = goal_of(studied, formulation, proof, options.objective)
    write_models(matrix, {path: Model(studied.group.case_name(case), goal.objective)}, jobs)
    if reference and goal.optimum is not None:
        write_reference(Path(reference), proof.point, goal.optimum, jobs)
    bound = studied.bound.steps if studied.bound else None
    return Compiled(matrix.rows, matrix.columns, matrix.nonzeros, goal.optimum, run.outputs, run.steps, bound)
