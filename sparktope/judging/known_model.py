"""Judging an answer to a model whose own answer is known, in the caller's process."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from sparktope.errors import InputError, Place, nearest
from sparktope.files import read_text
from sparktope.judging.findings import Finding
from sparktope.judging.handover import Handover
from sparktope.judging.judge import assess
from sparktope.judging.subject import ModelInMemory
from sparktope.models.evidence import Evidence, Exacts, exact
from sparktope.models.exact import bounds_hold_the_cost
from sparktope.models.model import Floats, KnownModel
from sparktope.models.reading import read_model_file
from sparktope.models.result import Result
from sparktope.models.solutions.solution import read_solution
from sparktope.models.writing import written_rows
from sparktope.solvers.answers import outcome_of, require_values
from sparktope.solvers.job import stated_promise
from sparktope.solvers.plugin import ARRAYS, Answer, Promise, Size, SolverError, Task

SAMPLE_ANSWERS = "sample.solu"
# These label the models in that file. The last serves for two statuses, and is read back as the weaker.
SAMPLE_LABELS: dict[Literal["optimal", "infeasible", "unbounded", "bounded", "feasible"], str] = {
    "optimal": "=opt=",
    "infeasible": "=inf=",
    "unbounded": "=unbd=",
    "bounded": "=best=",
    "feasible": "=best=",
}
_STATUSES = {label: status for status, label in SAMPLE_LABELS.items()}


def judge(model: KnownModel, answer: Answer, promise: float | Promise | None = None) -> list[Finding]:
    """Return the faults of an answer to a model from `draw_model` or `load_lp`, the gravest first.

    Each has a `kind` and its `evidence`. What is only doubtful is no fault. `promise` is the solver's primal
    and dual tolerance, by default 1e-6. An answer of the wrong type or length raises `InputError`.
    """
    if not isinstance(model, KnownModel):
        message = f"the model is a {type(model).__name__}, whose answer is not known"
        raise InputError(message, hint="give one from draw_model or load_lp")
    assessment = assess(_result(model, answer), known_subject(model), stated_promise(Promise(), promise))
    refuted = f"it says '{answer.status}', but the model is known to be {model.status}"
    return [replace(each, evidence=each.evidence or refuted) for each in assessment.faults]


def read_sampled(folder: Path, name: str) -> KnownModel:
    """Read a model that `sample` wrote. Its seed would give another model in another release."""
    lines = [line.split() for line in read_text(folder / SAMPLE_ANSWERS).splitlines()]
    labels = {words[1]: words[0] for words in lines if len(words) > 1 and words[0] in _STATUSES}
    if (name := name.removesuffix(".mps")) not in labels:
        message = f"there is no model '{name}'"
        raise InputError(message, Place(str(folder / SAMPLE_ANSWERS)), nearest(name, list(labels)))
    model, status = read_model_file(folder / f"{name}.mps"), _STATUSES[labels[name]]
    if status == "infeasible":
        return KnownModel(**vars(model), status=status, optimum=None, reference=None)
    if status == "feasible" and bounds_hold_the_cost(model):
        status = "bounded"
    point = read_solution(folder / f"{name}.sol", model.columns, names=model.column_names)
    ray, ray_file = None, folder / f"{name}.ray"
    if status == "unbounded" and ray_file.exists():
        ray = read_solution(ray_file, model.columns, names=model.column_names).values
    optimum = point.objective if status == "optimal" else None
    return KnownModel(**vars(model), status=status, optimum=optimum, reference=point.values, ray=ray)


def known_subject(model: KnownModel) -> ModelInMemory:
    def exactly(values: Floats | None) -> Exacts | None:
        return None if values is None else list(map(exact, values.tolist()))

    optimum = None if model.optimum is None else exact(model.optimum)
    ray = exactly(model.ray) if model.status == "unbounded" else None
    return ModelInMemory(model, Evidence(model.status, exactly(model.reference), optimum, ray=ray))


def _result(model: KnownModel, answer: Answer) -> Result:
    with TemporaryDirectory(prefix="sparktope-") as folder:
        scratch, size = Path(folder), Size(columns=model.columns)
        try:
            if isinstance(answer, Answer) and answer.file:
                answer = replace(answer, file=Path(answer.file).absolute())
            elif isinstance(answer, Answer) and answer.status == "optimal":
                require_values(answer)
            outcome = outcome_of(answer, Task(scratch, size, 0, scratch))
        except SolverError as error:
            raise InputError(str(error)) from None
        rows = written_rows(model, ARRAYS)
        handover = Handover(scratch, size, model.has_integers, None, model.column_names, rows)
        result = handover.result_of(outcome)
    if result.status == "error":
        raise InputError(result.message)
    return result
