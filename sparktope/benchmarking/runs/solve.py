"""Solving one instance with one solver, and judging the answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from sparktope.benchmarking.directory.instance_files import checked_path, models_of
from sparktope.benchmarking.directory.manifest import Instance
from sparktope.benchmarking.directory.settings import Limits, read_settings
from sparktope.benchmarking.runs.built_lp import BuiltLP
from sparktope.benchmarking.runs.record import Judgement, Record
from sparktope.benchmarking.runs.solve_request import SolveRequest
from sparktope.benchmarking.runs.verdicts import verdict_on
from sparktope.judging.trials import Trials
from sparktope.models.solutions.solution import Vector, write_vector
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.job import Outcome
from sparktope.solvers.probe import probe
from sparktope.solvers.selection import choose_solvers
from sparktope.solvers.supervisor import never


@dataclass(frozen=True)
class Solved:
    record: Record
    values: Vector | None = None  # if the solver called a point optimal


def solve_instance(
    directory: Path,
    instance: Instance,
    solver: str | SolverConfig | None = None,
    *,
    limits: Limits | None = None,
    tolerance: float | None = None,
    exact: bool = False,
) -> Solved:
    """Solve one of a directory's LPs, by default with HiGHS, or with glpsol if `exact`.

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
    if request.solver.missing or model is None:
        return Solved(request.record(Judgement(verdict="unavailable", message=_why_unavailable(request))))
    checked_path(directory, instance.files["solution"])
    log = request.kept_path("logs", ".log")
    lp = BuiltLP(directory, instance, model.file, model.format, request.permutation)
    with Trials(
        request.solver, model.format, request.limits.memory, warm=False, log=directory / log
    ) as trials:
        trials.cancelled = cancelled
        trial = trials.run(lp, request.limits.time)
    checked_path(directory, model.file)  # It may have changed under the solver.

    judgement, outcome = verdict_on(lp, trial, request.tolerance), trial.outcome
    values = None if judgement.distance is None else trial.claim.values
    vector = None
    if values is not None and judgement.verdict != "correct":
        vector = request.kept_path("vectors", ".sol.gz")
        write_vector(directory / vector, values)
    if outcome.description.version:  # on a cluster, this machine's may not be the one that was probed
        request = replace(request, solver=replace(request.solver, description=outcome.description))
    record = request.record(judgement, log=log, vector=vector, **_measures(outcome))
    return Solved(record, values if judgement.claim else None)


def _why_unavailable(request: SolveRequest) -> str:
    reads, has = request.solver.description.formats, models_of(request.instance)
    return (
        request.solver.missing
        or f"it reads {' or '.join(reads)}, and the directory's formats are {' and '.join(has)}"
    )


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
        "solved_in_presolve": outcome.solved_in_presolve,
    }
