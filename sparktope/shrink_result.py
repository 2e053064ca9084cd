"""`shrink` repeats a benchmark run's stored failure and shrinks its model, so it joins the two jobs."""

from pathlib import Path

from sparktope.benchmarking.runs.failure import stored_failure
from sparktope.benchmarking.runs.record import Record
from sparktope.bughunt.shrinking.folder import DEFAULT_BUDGET, Request
from sparktope.bughunt.shrinking.folder import Shrunk as Shrunk
from sparktope.bughunt.shrinking.predicate import FICKLE, SLOW
from sparktope.bughunt.shrinking.readme import code
from sparktope.bughunt.shrinking.reduce import RUNS_TO_CONFIRM
from sparktope.errors import CheckError
from sparktope.judging.findings import Finding
from sparktope.judging.trials import Trial, Trials
from sparktope.machine import anonymous


def shrink(
    directory: str | Path,
    instance: str,
    solver: str,
    out: str | Path,
    *,
    budget: float = DEFAULT_BUDGET,
    time_limit: float | None = None,
    progress: bool = False,
) -> Shrunk:
    """Shrink an instance on which a stored result is a failure or is doubtful, into a new or empty folder.

    `time_limit` is for each solve, in place of the result's.
    After `budget` seconds, or a `KeyboardInterrupt`, the smallest so far is written.
    """
    request = Request(out, budget, time_limit, progress)
    stored = stored_failure(Path(directory), instance, solver)
    record = stored.record
    limit = time_limit or min(record.time_limit, 60 + 10 * (record.seconds or 0))
    may_have_crashed = record.blame == "solver" and not record.claim and record.verdict != "correct"
    # Some solvers fail only in a process of their own, and a crash may come only some of the time.
    for warm in (True, *[False] * (RUNS_TO_CONFIRM if may_have_crashed else 1)):
        with Trials(stored.solver, record.file_format, record.memory_limit, warm) as trials:
            first = trials.solve(stored.model, stored.evidence, limit)
            if failure := _as_stored(record, first):
                return request.fulfil(trials, first, failure, limit, _origin(record), shuffle=stored.shuffle)
    raise _not_repeated(record, first)


def _as_stored(record: Record, trial: Trial) -> Finding | None:
    """Return the trial's failure if it is of the kind that the stored result has."""
    if record.doubtful and record.blame != "gave-up":  # The shrinker tries to make a plain fault of it.
        return next(iter(trial.faults or trial.doubts), None)
    false_bounds = [each for each in trial.faults if each.kind == "bound"]
    if false_bounds and record.blame == "solver" and record.verdict in ("correct", "timeout", "error"):
        return false_bounds[0]
    if record.verdict == "timeout" and record.blame is None:
        return next((each for each in trial.failures if each.kind in SLOW), None)
    stored = (record.claim,) if record.claim else ("gave-up",) if record.blame == "gave-up" else FICKLE
    alike = (each for each in trial.failures if ("optimal" if each.is_in_the_point else each.kind) in stored)
    return next(alike, None)


def _origin(record: Record) -> str:
    shuffle = f", shuffled with the seed {record.permutation}" if record.permutation else ""
    return f"{code(record.instance)} ({record.rows:,} \N{MULTIPLICATION SIGN} {record.columns:,}{shuffle})"


def _not_repeated(record: Record, trial: Trial) -> CheckError:
    claim, now = trial.claim, trial.claim.message
    if not now:
        now = f"it says '{claim.status}'" + ("" if trial.failures else ", and nothing is amiss")
    return CheckError(
        f"the failure of {record.solver} on {record.instance} does not repeat; this time: {anonymous(now)}",
        hint="it may have been mended, or depend on chance; 'sparktope-bench run --repeats N' shows which",
    )
