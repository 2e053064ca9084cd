"""What other solvers make of the small LP. Whatever they say is reported, even if it is wrong too."""

from collections.abc import Iterator

from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import Solver, probe
from sparktope.triage.failure import Failure
from sparktope.triage.feasible_lp import FeasibleLp
from sparktope.triage.trials import Trial, Trials

SECONDS = 10
MOST_ROWS_TO_SOLVE_EXACTLY = 3000

_EXACT = (SolverConfig("glpsol --exact", "glpsol", {"exact": True}), SolverConfig("qsopt-ex"))
_FLOATING = tuple(map(SolverConfig, ("highs", "clp", "scip", "glop", "glpsol")))


def second_opinions(failure: Failure, lp: FeasibleLp) -> Iterator[tuple[Solver, Trial]]:
    """From an exact solver and from a floating-point one, as far as any is installed."""
    for choices in (_EXACT, _FLOATING) if lp.rows <= MOST_ROWS_TO_SOLVE_EXACTLY else (_FLOATING,):
        others = (
            probe(config) for config in choices if (config.plugin or config.name) != failure.solver.plugin
        )
        if solver := next((each for each in others if not each.missing), None):
            with Trials(failure, solver, warm=False) as trials:
                yield solver, trials.solve(lp, SECONDS)
