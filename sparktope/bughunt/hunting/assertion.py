"""A hunt as one line of a test suite."""

import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from sparktope.bughunt.generating.draw import Kind, Numbers, require_choice
from sparktope.bughunt.hunting.finds import Find
from sparktope.bughunt.hunting.hunt import DEFAULT_MEMORY, default_time_limit, first_solves, require_positive
from sparktope.bughunt.hunting.summary import FAILURES, too_little_judged, what_it_does
from sparktope.bughunt.hunting.work import Followed, Pursuit, Setup, Tally, follow, try_seeds
from sparktope.errors import CompilerBugError
from sparktope.judging.trials import Trials
from sparktope.pages.table import counted
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Options, Promise
from sparktope.solvers.plugins.function import SolverFunction
from sparktope.solvers.probe import usable_solver

SHRINK_SECONDS = 120  # It is so long that the shrinker nearly always ends first, and so at the same model.
TIME_LIMIT_FACTOR = 3  # A busy machine must not change which models get an answer.

_log = logging.getLogger(__name__)


def assert_correct(
    solver: str | SolverConfig | SolverFunction,
    *,
    models: int = 200,
    seed: int = 0,
    kind: Kind | None = None,
    numbers: Numbers = "moderate",
    promise: float | Promise | None = None,
    options: Options | None = None,
    time_limit: float | None = None,
) -> None:
    """Raise `AssertionError`, with a shrunk model, if the solver has a fault on so many drawn models.

    The same arguments give the same models in the same order, and it stops at the first fault. It also fails
    if the solver answers too few of them. `promise` is the tolerance that the solver keeps to.
    """
    __tracebackhide__ = True  # This makes pytest show the test's own line.
    require_positive(models=models, time_limit=time_limit)
    require_choice("lp" if kind is None else kind, seed, numbers)
    found = usable_solver(solver, options, promise)
    with (
        Trials(found, memory_limit=DEFAULT_MEMORY) as trials,
        TemporaryDirectory(prefix="sparktope-") as folder,
    ):
        drawn_kind, starting = first_solves(trials, kind, strict=False)
        seconds = time_limit or TIME_LIMIT_FACTOR * default_time_limit(starting)
        setup = Setup(found, drawn_kind, False, seconds, DEFAULT_MEMORY, "", numbers)
        tally, unconfirmed = Tally(), 0
        for followed in _followed(setup, range(seed, seed + models), Path(folder), tally, trials):
            if find := followed.find:
                given = {"promise": promise, "options": options, "time_limit": time_limit}
                raise AssertionError(_message(find, tally, _repeating_line(solver, find, given)))
            if followed.state == "unfinished":
                lead = followed.lead
                raise AssertionError(
                    f"with seed {lead.seed} it {FAILURES[lead.failure]}, but a repeat timed out"
                )
            unconfirmed += 1
    if reason := too_little_judged(tally, unconfirmed, has_drawn_all=True):
        examples = [f"\n    {ending}: {example}" for ending, example in tally.examples.items()]
        raise AssertionError(f"too little was checked: {reason}" + "".join(examples))
    for doubt in tally.gravest_doubts.values():
        _log.warning("this answer is doubtful: %s", doubt.words)


def _followed(setup: Setup, seeds: range, folder: Path, tally: Tally, trials: Trials) -> Iterator[Followed]:
    """Follow each lead as it comes, and at the end the gravest doubts, so that no clock decides the order."""

    def pursuits() -> Iterator[Pursuit]:
        for seed in seeds:
            tried = try_seeds(setup, range(seed, seed + 1), [], math.inf, trials)
            _require_none(tried.tally.own_errors)
            tally.add(tried.tally)
            yield from (Pursuit(lead, folder, SHRINK_SECONDS) for lead, _ in tried.leads)
        for doubt in tally.gravest_doubts.values():
            yield Pursuit(doubt.lead, folder, SHRINK_SECONDS, is_doubt=True)

    for pursuit in pursuits():
        followed = follow(setup, pursuit, trials)
        _require_none(followed.own_errors)
        if followed.find or not pursuit.is_doubt:
            yield followed


def _require_none(own_errors: Sequence[str]) -> None:
    if own_errors:
        raise CompilerBugError(f"this is a bug in Sparktope, and not in the solver. {own_errors[0]}")


def _message(find: Find, tally: Tally, repeating_line: str) -> str:
    """Quote the find's report up to the lines that need its files, which are about to be deleted."""
    account = find.readme.read_text().partition("\n## To see it")[0].splitlines()[2:]
    report = "\n".join(line for line in account if not line.startswith("- Files:")).strip()
    title = f"{find.solver} {what_it_does(find)}, after {counted(tally.models.total(), 'model')}."
    files = "For the files that are named above, give the same arguments and a folder to `sparktope.hunt`."
    return f"{title}\n\n{report}\n\n{files} This line repeats it:\n\n    {repeating_line}"


def _repeating_line(solver: object, find: Find, given: Mapping[str, object]) -> str:
    name = repr(solver) if isinstance(solver, str) else getattr(solver, "__name__", "")
    arguments = {"models": 1, "seed": find.seed, "kind": find.kind, "numbers": find.numbers, **given}
    words = [f"{key}={value!r}" for key, value in arguments.items() if value not in (None, "moderate")]
    return f"sparktope.assert_correct({'solve' if name in ('', '<lambda>') else name}, {', '.join(words)})"
