"""One instance is solved by one solver, and the answer is judged and made into a record."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from sparktope.benchmarking.directory.instance_files import checked_path, models_of
from sparktope.benchmarking.directory.manifest import Instance
from sparktope.benchmarking.directory.settings import Limits, read_settings
from sparktope.benchmarking.runs.record import Judgement, Record
from sparktope.benchmarking.runs.solve_request import SolveRequest
from sparktope.benchmarking.runs.subjects import subject_of
from sparktope.benchmarking.runs.verdicts import verdict_on
from sparktope.judging.trials import Trials
from sparktope.models.model import Floats
from sparktope.models.solutions.solution import write_vector
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.job import Outcome
from sparktope.solvers.probe import probe
from sparktope.solvers.selection import choose_solvers
from sparktope.solvers.supervisor import never


@dataclass(frozen=True)
class Solved:
    record: Record
    values: Floats | None = None  # if the solver called a point optimal


def solve_instance(
    directory: Path,
    instance: Instance,
    solver: str | SolverConfig | None = None,
    *,
    limits: Limits | None = None,
    tolerance: float | None = None,
    exact: bool = False,
) -> Solved:
    """Solve one of a directory's instances, by default with HiGHS, or with glpsol if `exact`.

    The log is kept in the directory, but the record is not added to its results.
    """
    settings = read_settings(directory)
    [config] = choose_solvers([solver or ("glpsol" if exact else "highs")], settings.solvers, exact=exact)
    tolerance = settings.tolerance if tolerance is None else tolerance
    return solve_and_judge(
        SolveRequest(directory.absolute(), instance, probe(config), limits or settings.limits, tolerance)
    )


def solve_and_judge(request: SolveRequest, cancelled: Callable[[], bool] = never) -> Solved:
    """Raises `CheckError` if the instance's files are not the manifest's: that is no verdict on a solver."""
    directory, instance, model = request.directory, request.instance, request.model
    if (reason := _why_unavailable(request)) or model is None:
        return Solved(request.record(Judgement(verdict="unavailable", message=reason)))
    checked_path(directory, instance.files["solution"])
    log = request.kept_path("logs", ".log")
    subject = subject_of(directory, instance, model, request.permutation)
    with Trials(
        request.solver, model.format, request.limits.memory, warm=False, log=directory / log
    ) as trials:
        trials.cancelled = cancelled
        trial = trials.run(subject, request.limits.time)
    checked_path(directory, model.file)  # It may have changed under the solver.

    judgement, outcome = verdict_on(subject, trial, request.tolerance), trial.outcome
    is_measured = judgement.distance is not None or judgement.row_violation is not None
    values = trial.claim.values if is_measured else None
    vector = None
    if values is not None and judgement.verdict != "correct":
        vector = request.kept_path("vectors", ".sol.gz")
        write_vector(directory / vector, values)
    if outcome.description.version:  # on a cluster, this machine's may not be the one that was probed
        request = replace(request, solver=replace(request.solver, description=outcome.description))
    record = request.record(judgement, log=log, vector=vector, **_measures(outcome))
    return Solved(record, values if judgement.claim else None)


def _why_unavailable(request: SolveRequest) -> str:
    """Say why the solver cannot take the instance, or nothing if it can."""
    if request.solver.missing:
        return request.solver.missing
    if request.instance.integer_columns and not request.solver.description.integers:
        return "it takes no integer columns"
    if request.model is None:
        reads, has = request.solver.description.formats, models_of(request.instance)
        return f"it reads {' or '.join(reads)}, and the directory's formats are {' and '.join(has)}"
    return ""


def _measures(outcome: Outcome) -> dict[str, object]:
    if outcome.ending == "unavailable":
        return {}
    seconds, read = outcome.seconds or 0.0, outcome.read_seconds
    return {
        "seconds": round(seconds, 6),
        "read_seconds": None if read is None else round(read, 6),
        "solve_seconds": None if read is None else round(max(0, seconds - read), 6),
        "peak_memory": outcome.peak_memory,
        "iterations": outcome.iterations,
        "nodes": outcome.nodes,
        "solved_in_presolve": outcome.solved_in_presolve,
    }
