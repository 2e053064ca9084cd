"""What a reader must know before trusting or publishing a report."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from sparktope.benchmarking.directory.manifest import MANIFEST, Instance
from sparktope.benchmarking.report.merge import Merged, ResultsDirectory, Solve
from sparktope.benchmarking.runs.store import RESULTS
from sparktope.pages.table import counted, listed


def licence_warning(solves: Sequence[Solve]) -> str:
    names = sorted(
        {each.solver for each in solves if each.record.restricted and each.record.verdict != "unavailable"}
    )
    if not names:
        return ""
    return (
        f"This report has results from {listed(names)}. The licences bundled with Gurobi and CPLEX may "
        "forbid publishing it, and Gurobi's does. Read your licence before you share the report or its files."
    )


def missing(merged: Merged) -> list[str]:
    """A sentence for each gap in the results, and for each thing that weakens the comparison."""
    notes = [note for origin in merged.origins for note in _missing_from(origin)]
    return [*notes, *_not_solved(merged), *_not_alike(merged)]


def _not_solved(merged: Merged) -> Iterator[str]:
    attempted = {solve.lp for solve in merged.solves}
    if attempted and (untouched := [name for name in merged.lps if name not in attempted]):
        total = counted(len(merged.lps), "LP")
        yield f"No solver has been run on {len(untouched):,} of {total}: {listed(untouched, 4)}."
    by_solver: dict[str, list[Solve]] = defaultdict(list)
    for solve in merged.solves:
        by_solver[solve.solver].append(solve)
    for solver, solves in by_solver.items():
        own = {solve.lp for solve in solves}
        if skipped := [name for name in merged.lps if name in attempted and name not in own]:
            count = counted(len(skipped), "LP")
            yield f"{solver} has no result for {count} that others have: {listed(skipped, 4)}."
        refused = {each.lp: each.record.message for each in solves if each.record.verdict == "unavailable"}
        if refused:
            reason = next(iter(refused.values())).rstrip(".") or "no reason was given"
            count = counted(len(refused), "LP")
            yield f"{solver} was unavailable for {count}, left out of its figures: {reason}."


def _not_alike(merged: Merged) -> Iterator[str]:
    uses = Counter(lp.name if isinstance(lp, Instance) else lp.instance for lp in merged.lps.values())
    if shared := [name for name, count in uses.items() if count > 1]:
        yield f"Different LPs share a name, so each has its hash after an @: {listed(shared, 4)}."
    limits = {
        (each.lp, each.record.time_limit) for each in merged.solves if each.record.verdict != "unavailable"
    }
    if uneven := sorted(lp for lp, count in Counter(lp for lp, _ in limits).items() if count > 1):
        yield (
            f"The solvers had different time limits on {listed(uneven, 4)}. Each is charged its own, so a "
            "failure costs less under the shorter limit."
        )
    orders: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for each in merged.solves:
        if each.record.verdict != "unavailable":
            orders[each.lp][each.solver].add(each.record.permutation)
    if uneven := sorted(lp for lp, own in orders.items() if len(set(map(frozenset, own.values()))) > 1):
        yield (
            f"The solvers met different permutations of {listed(uneven, 4)}. Each is judged by its worst, "
            "so one that met more had more chances to fail."
        )


def _missing_from(origin: ResultsDirectory) -> Iterator[str]:
    if not origin.records:
        state = "holds no current result" if (origin.directory / RESULTS).is_file() else "is missing"
        yield f"{origin.label}: {RESULTS} {state}. 'sparktope-bench run' solves the LPs and fills it."
    elif origin.manifest is None:
        yield f"{origin.label}: without {MANIFEST}, step bounds, file sizes and LPs never run are unknown."
