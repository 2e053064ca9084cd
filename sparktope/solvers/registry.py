"""Finding a plugin by name: built in, or through the entry point group `sparktope.solvers`."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from sparktope.solvers.plugin import Plugin, SolverError

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

BUILT_IN = (
    "highs",
    "glpsol",
    "clp",
    "cbc",
    "cbcbox",
    "scip",
    "glop",
    "pdlp",
    "clarabel",
    "scs",
    "qsopt-ex",
    "cplex",
    "gurobi",
)
ENTRY_POINTS = "sparktope.solvers"


def plugin_names() -> list[str]:
    """The names are in lower case. No plugin is imported to find them."""
    return [*BUILT_IN, *sorted(_entry_points().keys() - set(BUILT_IN))]


@cache
def load_plugin(name: str) -> Plugin:
    if name in BUILT_IN:
        plugin = import_module(f"sparktope.solvers.plugins.{name.replace('-', '_')}").PLUGIN
    elif entry_point := _entry_points().get(name):
        plugin = entry_point.load()
    else:
        raise ImportError(f"no installed package supplies the plugin '{name}'")
    if not isinstance(plugin, Plugin):
        raise SolverError(f"the entry point '{name}' is not a sparktope.solvers.plugin.Plugin")
    return plugin


def _entry_points() -> "dict[str, EntryPoint]":
    from importlib.metadata import entry_points  # slow to import, and most solves do without

    return {entry.name.lower(): entry for entry in entry_points(group=ENTRY_POINTS)}
