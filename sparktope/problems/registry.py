"""Finding a problem by name, among ours and those that other packages register."""

from importlib.metadata import EntryPoint, entry_points

from sparktope.errors import InputError, Place, nearest
from sparktope.problems.problem import Problem

GROUP = "sparktope.problems"

# Loaded on demand like anyone else's, so that networkx is imported only for the graph problems.
_BUILT_IN = {
    "makespan": "sparktope.problems.makespan:MAKESPAN",
    "makespan-array": "sparktope.problems.makespan:MAKESPAN_ARRAY",
    "matching": "sparktope.problems.matching:MATCHING",
    "maximum-matching": "sparktope.problems.matching:MAXIMUM_MATCHING",
    "spanning-tree": "sparktope.problems.spanning_tree:SPANNING_TREE",
    "tsp": "sparktope.problems.tsp:TSP",
}


def problem_names() -> list[str]:
    """Every name that `find_problem` knows."""
    return sorted(_entry_points())


def find_problem(name: str, place: Place | None = None) -> Problem:
    """The problem of that name. `place` is where the user named it."""
    points = _entry_points()
    if name not in points:
        raise InputError(f"there is no problem '{name}'", place, nearest(name, sorted(points)))
    point = points[name]
    hint = f"the entry point '{name}' in the group {GROUP} must name a sparktope.problems.problem.Problem"
    try:
        problem = point.load()
    except Exception as error:  # importing someone else's module can raise anything
        raise InputError(f"cannot load {point.value}: {error!r}", place, hint) from error
    if not isinstance(problem, Problem):
        raise InputError(f"{point.value} is a {type(problem).__name__}, not a Problem", place, hint)
    return problem


def _entry_points() -> dict[str, EntryPoint]:
    """Ours come last and so win: installing a package never changes what a shipped suite means."""
    ours = [EntryPoint(name, value, GROUP) for name, value in _BUILT_IN.items()]
    return {point.name: point for point in [*entry_points(group=GROUP), *ours]}
