"""`sparktope compile` and `sparktope solve` work on one program and one input, with no suite."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import get_args

from sparktope.benchmarking.building.compiled_size import CompiledSize, compile_and_run, mip_bytes
from sparktope.benchmarking.building.mips import proven_point, searched, write_mip, write_point
from sparktope.benchmarking.building.writing import prove_instances
from sparktope.benchmarking.directory.names import (
    DEFAULT_GRADE,
    MAX_GRADE,
    WEIGHTED,
    FormulationName,
    InstanceObjective,
    ObjectiveName,
)
from sparktope.benchmarking.suite.size_plan import NamedText, SizePlan, Steps
from sparktope.compiler.lang.load import program_params
from sparktope.compiler.lang.values import Values
from sparktope.errors import InputError, nearest
from sparktope.files import read_text, require_replaceable, require_space
from sparktope.staircase.parallel import thread_count
from sparktope.staircase.writing.dialects import NamedObjective, dialect_of, estimated_bytes
from sparktope.staircase.writing.sink import is_gzipped
from sparktope.staircase.writing.write import write_models, write_reference

_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class ModelOptions:
    """These options say which model to make. A phase's window is its first and last step, or None."""

    formulation: FormulationName = "stepwise"
    objective: ObjectiveName = "free"
    grade: int | None = None  # of the graded objective; 16 if left out
    weight: float = 0
    steps: Steps = "auto"
    phases: Mapping[str, tuple[int | None, int | None]] = field(default_factory=dict)
    seed: int = 0
    max_gates: int | None = None
    problem: str | None = None  # whose oracle judges the outputs
    max_states: int | None = None  # that the search for a MIP's optimum may hold

    def __post_init__(self) -> None:
        for name, known in (
            (self.formulation, get_args(FormulationName)),
            (self.objective, get_args(ObjectiveName)),
        ):
            if name not in known:
                raise InputError(f"'{name}' is no formulation or objective", hint=nearest(name, known))
        if not isinstance(self.steps, int) and self.steps not in ("auto", "observed"):
            raise InputError(f"{self.steps!r} is not a step bound", hint="give an int, 'auto' or 'observed'")
        if self.formulation != "stepwise" and (self.steps != "auto" or self.phases):
            kind = "MIP" if self.formulation == "mip" else "circuit"
            _log.warning("a %s has no step bound or phases, so they are ignored", kind)
        if self.formulation == "mip" and (self.objective != "free" or self.weight):
            _log.warning("a MIP's objective is its program's cost, so no other objective or weight applies")
        if self.max_states is not None and (type(self.max_states) is not int or self.max_states < 1):
            raise InputError(f"{self.max_states!r} is not a number of states", hint="give an int above 0")
        if self.weight and self.objective not in WEIGHTED:
            raise InputError(
                f"the {self.objective} objective takes no weight",
                hint="drop the weight, or use free or fixed",
            )
        if self.grade is not None and self.objective != "graded":
            raise InputError(
                f"the {self.objective} objective has no grade", hint="drop the grade, or use graded"
            )
        if self.grade is not None and (type(self.grade) is not int or not 1 <= self.grade <= MAX_GRADE):
            raise InputError(
                f"{self.grade!r} is not a grade", hint=f"give a number of bits from 1 to {MAX_GRADE}"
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
    grade: int | None
    amplification_bits: float | None  # None for a MIP, or if no optimum is known
    integer_columns: int = 0


def compile_files(
    program: Path, inputs: Path, params: Mapping[str, int | str], options: ModelOptions, progress: bool
) -> CompiledSize:
    def text(path: Path) -> NamedText:
        name = re.sub(r"\W", "_", path.stem, flags=re.ASCII)[:60] or "_"
        return NamedText(name, read_text(path), str(path))

    code, given = text(program), text(inputs)
    shared = {
        key: getattr(options, key)
        for key in ("formulation", "steps", "phases", "problem", "max_gates", "max_states")
    }
    size = SizePlan(code.name, "", code, program_params(code.text, code.origin, params), (given,), **shared)
    grades, formats = [options.grade or DEFAULT_GRADE], ("lp", "mps")
    objective: InstanceObjective = "cost" if options.formulation == "mip" else options.objective
    instances = size.instances_of(
        given, objective, formats, grades=grades, weight=options.weight, seed=options.seed
    )
    return searched(compile_and_run(replace(size, instances=tuple(instances))), progress)


def compile_program(
    program: str | Path,
    inputs: str | Path,
    params: Mapping[str, int | str],
    output: str | Path,
    options: ModelOptions | None = None,
    *,
    reference: str | Path | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> Compiled:
    """Write the model of a program and an input file, and perhaps its reference. The name sets the format."""
    options, path, jobs = options or ModelOptions(), Path(output), thread_count(jobs)
    dialect = dialect_of(path)
    if reference and Path(reference).resolve() in {Path(each).resolve() for each in (program, inputs, path)}:
        raise InputError(
            f"the reference would overwrite {reference}", hint="give it a name of its own, ending in .sol"
        )
    require_replaceable(Path(reference or path))
    size = compile_files(Path(program), Path(inputs), params, options, progress)
    if options.formulation == "mip":
        return _write_mip(size, path, reference)
    if reference:
        size.require_optima()
    (given,), matrix = size.plan.inputs, size.formulation.matrix
    require_space(path.parent, estimated_bytes(matrix, dialect, is_gzipped(path)))
    [lp] = prove_instances(size, size.plan.instances, jobs)
    goal, run = lp.goal, size.runs[given.name]
    write_models(matrix, {path: NamedObjective(size.plan.run_name(given), goal.objective)}, jobs)
    if reference and goal.optimum is not None:
        write_reference(Path(reference), lp.proof.point, goal.optimum, jobs)
    bound = size.bound.steps if size.bound else None
    return Compiled(
        matrix.rows,
        matrix.columns,
        matrix.nonzeros,
        goal.optimum,
        run.outputs,
        run.steps,
        bound,
        lp.plan.grade,
        goal.amplification_bits,
    )


def _write_mip(size: CompiledSize, path: Path, reference: str | Path | None) -> Compiled:
    (given,) = size.plan.inputs
    model, run, (point, optimum) = size.mip(given).model, size.runs[given.name], proven_point(size, given)
    require_space(path.parent, mip_bytes(model))
    write_mip(path, model, size.plan.run_name(given))
    if reference:
        write_point(Path(reference), point, optimum)
    counts, integers = (model.rows, model.columns, model.nonzeros), int(model.integer.sum())
    return Compiled(*counts, optimum, run.outputs, run.steps, None, None, None, integers)
