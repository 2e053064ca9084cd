"""The flags that choose a solver, for `run`, `shrink` and `hunt`."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from sparktope.errors import InputError

if TYPE_CHECKING:
    from sparktope.benchmarking.suite.solver_flags import SolverFlags
    from sparktope.solvers.config import SolverConfig

DESCRIBING_FLAGS = ("command", "format", "promise", "option", "name", "function", "gap", "switch")


def add_solver_flags(parser: ArgumentParser, *, several: bool = False) -> None:
    """With `several`, --solver takes a list of names, and so swallows any argument that follows it."""
    parser.add_argument(
        "--solver",
        action="extend",
        nargs="+" if several else 1,
        default=[],
        metavar="NAME",
        help="default: the suite's solvers" if several else "such as highs; the command 'solvers' lists them",
    )
    add = parser.add_argument_group("a solver of your own").add_argument
    add("--command", metavar="LINE", help="such as './solver {{model}} {{solution}}'; no shell is used")
    add("--function", metavar="MODULE:NAME", help="a Python function from a model to an Answer")
    add(
        "--switch",
        action="append",
        default=[],
        metavar="WORDS",
        help="one that a hunt may put in the command's {{switches}}, written like --switch=--no-presolve",
    )
    add("--format", help="that the command reads: mps (the default), lp, mps.gz or lp.gz")
    add("--promise", type=float, metavar="EPS", help="the tolerance that it keeps to (default: 1e-6)")
    add("--gap", type=float, metavar="GAP", help="the relative gap at which it ends a MIP (default: 1e-4)")
    add("--option", action="append", default=[], metavar="KEY=VALUE", help="for the one --solver's plugin")
    add("--name", help="what its results, and later commands, call it")


def solver_flags(arguments: Namespace) -> "SolverFlags":
    from sparktope.benchmarking.suite.solver_flags import SolverFlags

    return SolverFlags(arguments.solver, *(getattr(arguments, flag) for flag in DESCRIBING_FLAGS))


def one_solver(arguments: Namespace) -> "SolverConfig":
    """For a command that has no suite to take its solvers from."""
    from sparktope.solvers.selection import choose_solvers

    count = len(arguments.solver) + (arguments.command is not None) + (arguments.function is not None)
    if count != 1:
        message = "this command takes only one solver" if count else "name a solver"
        raise InputError(message, hint="give one of --solver NAME, --command LINE and --function MODULE:NAME")
    return choose_solvers(solver_flags(arguments).solvers_to_run((), ()))[0]
