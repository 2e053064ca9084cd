"""Before a hunt draws anything: does the solver work at all, and are its old finds mended?"""

import logging
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from sparktope.bughunt.generating.draw import Kind
from sparktope.bughunt.hunting.finds import RECORD, Find, Folder
from sparktope.bughunt.hunting.plan import Plan
from sparktope.bughunt.shrinking.folder import read_case
from sparktope.errors import InputError, Place, SparktopeError
from sparktope.judging.trials import Trials
from sparktope.machine import anonymous
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model
from sparktope.solvers.plugin import CLAIMS, Option, Options
from sparktope.solvers.selection import trusted_options

TRIVIAL_SECONDS = 20

# Minimise -3 x0 - 2 x1, with x0 + x1 <= 4 and x0 <= 3.
_LP = Model(
    np.array([-3.0, -2]),
    csr_array(np.ones((1, 2))),
    np.array([-np.inf]),
    np.array([4.0]),
    np.zeros(2),
    np.array([3.0, 5]),
)
_TRIVIAL = {
    "lp": _LP,
    "mip": replace(_LP, row_upper=np.array([4.5]), integer=np.ones(2, np.bool_)),  # so they cannot be ignored
}
_OPTIMUM = Evidence("optimal", [3, 1], -11)

_log = logging.getLogger(__name__)


def require_working(trials: Trials, kind: Kind | None) -> float:
    """Gives the seconds that it needs for a trivial model, which are those for starting."""
    seconds = []
    for each in [kind] if kind else _TRIVIAL:
        trial = trials.solve(_TRIVIAL[each], _OPTIMUM, TRIVIAL_SECONDS)
        seconds.append(trial.seconds)
        if trial.faults or trial.claim.status != "optimal":
            cause = (trial.faults and trial.faults[0].evidence) or trial.claim.message
            last = "".join(f"\n    {line[:200]}" for line in trial.log.strip().splitlines()[-5:])
            raise InputError(
                f"{trials.solver.config.name} fails on a trivial {each.upper()}: "
                + (cause or f"it says '{trial.claim.status}'")
                + (f"\nit printed:{last}" if last else ""),
                hint="if it takes no integers, give --kind lp"
                if each == "mip"
                else "try it on a model from 'sparktope-bench sample'",
            )
    return min(seconds)


def as_given(options: Options) -> dict[str, Option]:
    return {name: anonymous(value) if isinstance(value, str) else value for name, value in options.items()}


def tried_again(plan: Plan, folder: Folder, trials: Trials) -> Iterator[Find]:
    """This solver's old finds. Only a clean answer shows that one is mended."""
    config = plan.solver.config
    for find in [find for find in folder.contents.finds if find.solver == config.name]:
        try:
            model, evidence = read_case(folder.path / find.name)
            options = trusted_options(config.options, find.options, Place(str(folder.path / RECORD)))
            if as_given(config.options) != find.given:
                options = {**options, **config.options}
            trial = trials.solve(model, evidence, plan.time_limit, options)
        except SparktopeError as error:
            if not (folder.path / find.name).exists():  # removing its folder is the way to forget a find
                folder.contents.finds.remove(find)
                continue
            _log.warning("%s cannot be tried again: %s", find.name, str(error).splitlines()[0])
            yield find
            continue
        if not trial.faults and trial.claim.status not in CLAIMS:
            _log.warning("%s now gets no answer, so it is not mended: %s", find.name, trial.claim.message)
        yield replace(find, mended=not trial.faults and trial.claim.status in CLAIMS)
