"""Giving the finds that a folder already has to a solver, whichever solver they were found in."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sparktope.bughunt.hunting.finds import RECORD, Find, Folder
from sparktope.bughunt.hunting.work import Setup, own_errors_kept
from sparktope.bughunt.shrinking.folder import as_given
from sparktope.bughunt.shrinking.reduce import HANG_FACTOR, SECONDS_FOR_THE_OPTIMUM
from sparktope.bughunt.shrinking.reproducer import read_reproducer
from sparktope.bughunt.shrinking.simplex import solved_exactly
from sparktope.errors import CheckError, InputError, Place
from sparktope.judging.trials import Trial, Trials
from sparktope.models.status import CLAIMS
from sparktope.solvers.plugin import Options
from sparktope.solvers.selection import trusted_options

# A fault that comes half of the time slips through so many solves once in 4,000 times. A crash may depend on
# the process, or on an earlier solve in it, so its solves are spread over several.
SOLVES_TO_MEND, PROCESSES_FOR_A_CRASH = 12, 6
_ORDERLY = {
    "crash": ("gave-up", "stopped"),
    "error": ("gave-up", "stopped"),
    "hang": ("gave-up", "stopped", "timeout"),
}

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Replayed:
    find: Find
    passes: bool | None  # It is `None` if there was no answer to judge.
    is_back: bool  # The solver fails on it, and was last known to pass.
    is_declined: bool  # The solver does not take its model.


def replay_finds(
    setup: Setup, folder: Folder, trials: Trials, own_errors: list[str], *, thorough: bool
) -> Iterator[Replayed]:
    """Try every find, and note in the folder how each fares.

    Unless it is `thorough`, a find that the solver has passed before gets only one solve.
    """
    solver = setup.solver.config.name
    for find in list(folder.contents.finds):
        passed, passes, is_declined = find.is_passed_by(solver), None, False
        with own_errors_kept(own_errors, f"On {find.name}"):
            try:
                trial = _worst_trial(setup, folder, find, trials, repeatedly=thorough or not passed)
                is_declined = trial is None or trial.claim.status == "unavailable"
                passes = None if trial is None else _passes(find, trial, find.solver == solver)
            except (InputError, CheckError) as error:
                _log.warning("%s cannot be tried: %s", find.name, str(error).splitlines()[0])
        if passes is not None and find.solver == solver:
            find = replace(find, mended=passes)
        elif passes is not None:
            find = replace(find, passed_by=find.passed_by | {solver: passes})
        folder.update(find)
        yield Replayed(find, passes, passed and passes is False, is_declined)


def _passes(find: Find, trial: Trial, is_own: bool) -> bool | None:
    """A solver can mend its own find by declining the model, or by ending in good order where it did not."""
    if trial.faults:
        return False
    if is_own and trial.claim.status in ("unavailable", *_ORDERLY.get(find.failure, ())):
        return True
    if trial.claim.status not in CLAIMS:
        _log.warning("%s gets no answer: %s", find.name, trial.claim.message or trial.claim.status)
        return None
    for doubt in trial.doubts:
        _log.warning("the answer to %s is no fault, but it is doubtful: %s", find.name, doubt.evidence)
    return True


def _worst_trial(
    setup: Setup, folder: Folder, find: Find, trials: Trials, *, repeatedly: bool
) -> Trial | None:
    """Solve the find's model until a solve is not clean, since one clean solve may be luck."""
    case, options = read_reproducer(find.readme.parent), _options(setup, folder, find)
    model, evidence = case.model, case.evidence
    is_foreign = find.solver != setup.solver.config.name and not setup.takes(find.kind)
    if model.has_integers and not setup.solver.description.integers:
        return None
    if is_foreign and (model.has_integers or setup.kind != "lp"):
        return None

    def solve(trials: Trials) -> Trial:
        trial = trials.solve(model, evidence, setup.time_limit, options)
        if trial.claim.status == "hang":  # It may only be slow, or the machine busy.
            trial = trials.solve(model, evidence, HANG_FACTOR * setup.time_limit, options)
        if trial.faults and not trial.claim.states_status:  # That claims nothing if there is no optimum.
            truth = solved_exactly(model, evidence.witness, SECONDS_FOR_THE_OPTIMUM)
            if truth and truth.status != "optimal":
                return trial.rejudged(truth)
        return trial

    def solves(trials: Trials, count: int) -> Iterator[Trial]:
        return (solve(trials) for _ in range(count))

    def attempts() -> Iterator[Trial]:
        if not repeatedly or find.failure != "crash" or setup.solver.config.command:
            yield from solves(trials, SOLVES_TO_MEND if repeatedly else 1)
            return
        for _ in range(PROCESSES_FOR_A_CRASH):
            with Trials(setup.solver, memory_limit=setup.memory_limit) as fresh:
                done = list(solves(fresh, SOLVES_TO_MEND // PROCESSES_FOR_A_CRASH))
            yield from done

    for trial in attempts():
        if trial.faults or trial.claim.status not in (*CLAIMS, *_ORDERLY.get(find.failure, ())):
            break
    return trial


def _options(setup: Setup, folder: Folder, find: Find) -> Options:
    """The find's options win over the user's only if the user gives the same as when it was found."""
    config = setup.solver.config
    if find.solver != config.name or config.command:
        return setup.options_with(find.options)
    options = trusted_options(config.options, find.options, Place(str(folder.path / RECORD)))
    return options if as_given(config.options) == find.given else {**options, **config.options}
