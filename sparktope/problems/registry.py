"""Problems are found by name here, among ours and those that other packages register."""

from importlib.metadata import EntryPoint, entry_points

from sparktope.errors import InputError, Place, nearest
from sparktope.problems.problem import Problem

GROUP = "sparktope.problems"

# Loaded on demand like anyone else's, so that networkx is imported only for the graph problems.
_BUILT_IN = {
    "crc32": "sparktope.problems.crc32:CRC32",
    "edit-distance": "sparktope.problems.edit_distance:EDIT_DISTANCE",
    "knapsack": "sparktope.problems.knapsack:KNAPSACK",
    "lot-sizing": "sparktope.problems.lot_sizing:LOT_SIZING",
    "makespan": "sparktope.problems.makespan:MAKESPAN",
    "makespan-any": "sparktope.problems.makespan:MAKESPAN_ANY",
    "makespan-array": "sparktope.problems.makespan:MAKESPAN_ARRAY",
    "matching": "sparktope.problems.matching:MATCHING",
    "maximum-matching": "sparktope.problems.matching:MAXIMUM_MATCHING",
    "modular-power": "sparktope.problems.modular_power:MODULAR_POWER",
    "shortest-paths": "sparktope.problems.shortest_paths:SHORTEST_PATHS",
    "spanning-tree": "sparktope.problems.spanning_tree:SPANNING_TREE",
    "spin-glass": "sparktope.problems.spin_glass:SPIN_GLASS",
    "tardiness": "sparktope.problems.tardiness:TARDINESS",
    "tour": "sparktope.problems.tsp:TOUR",
    "tsp": "sparktope.problems.tsp:TSP",
}


def problem_names() -> list[str]:
    """List every name that `find_problem` knows."""
    return sorted({*_BUILT_IN, *entry_points(group=GROUP).names})


def find_problem(name: str, place: Place | None = None) -> Problem:
    """Load the problem of that name. `place` is where the user named it."""
    if (point := _entry_point(name)) is None:
        raise InputError(f"there is no problem '{name}'", place, nearest(name, problem_names()))
    hint = f"the entry point '{name}' in the group {GROUP} must name a sparktope.problems.problem.Problem"
    try:
        problem = point.load()
    except Exception as error:  # importing someone else's module can raise anything
        raise InputError(f"cannot load {point.value}: {error!r}", place, hint) from error
    if not isinstance(problem, Problem):
        raise InputError(f"{point.value} is a {type(problem).__name__}, not a Problem", place, hint)
    return problem


def _entry_point(name: str) -> EntryPoint | None:
    """Our own problems come first, so that installing a package never changes what a shipped suite means."""
    if name in _BUILT_IN:
        return EntryPoint(name, _BUILT_IN[name], GROUP)
    return next(iter(entry_points(group=GROUP, name=name)), None)
