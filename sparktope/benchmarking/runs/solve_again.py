"""A stored result leads back to its solver, so that the solve can be repeated without storing it again."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sparktope.benchmarking.directory.manifest import read_manifest
from sparktope.benchmarking.directory.settings import Limits, known_solvers
from sparktope.benchmarking.runs.record import Record, digest
from sparktope.benchmarking.runs.solve import solve_and_judge
from sparktope.benchmarking.runs.solve_request import SolveRequest
from sparktope.benchmarking.runs.store import RESULTS
from sparktope.errors import InputError, Place
from sparktope.solvers.config import SolverConfig, plugin_of
from sparktope.solvers.probe import Solver, probe
from sparktope.solvers.selection import RUN_AGAIN, choose_solvers, trusted_options
from sparktope.solvers.system import require_posix


def solver_of(directory: Path, record: Record) -> Solver:
    """A run may have been given a promise or a gap in place of the solver's, which only its results tell."""
    solver = probe(config := _config_of(directory, record))
    own, promised = solver.description.promise, record.promise
    if solver.missing or not promised:
        return solver
    if promised.primal == promised.dual and (own.primal, own.dual) != (promised.primal, promised.dual):
        config = replace(config, promise=promised.primal)
    if record.formulation == "mip" and own.relative_integer_gap != promised.relative_integer_gap:
        config = replace(config, gap=promised.relative_integer_gap)
    return solver if config == solver.config else probe(config)


def _config_of(directory: Path, record: Record) -> SolverConfig:
    """Results may come from anyone, so a command is taken only from what was set up in this directory."""
    known = {config.name.lower(): config for config in known_solvers(directory)}
    config = known.get(record.solver.lower())
    if config is None or plugin_of(config) != record.plugin:
        if record.plugin in ("command", "function"):
            raise InputError(
                f"this directory knows no {record.plugin} '{record.solver}', "
                "and none is ever taken from a result",
                Place(str(directory)),
                f"{RUN_AGAIN}, giving --{record.plugin} and --name",
            )
        [config] = choose_solvers([SolverConfig(record.solver, record.plugin)])
    options = trusted_options(config.options, record.options, Place(str(directory / RESULTS)))
    return replace(config, options=options, accuracy=record.accuracy)


class StoredSolves:
    """This repeats some of a directory's solves. It first refuses a solver that is gone or changed."""

    def __init__(self, directory: Path, records: Sequence[Record]) -> None:
        require_posix()
        self._directory = directory
        self._instances = {each.name: each for each in read_manifest(directory).instances}
        self._solvers: dict[str, Solver] = {}
        for record in records:
            request = self._request(record)
            self._require_same(
                record, request.solver.missing, request.solver.description.version, request.command
            )

    def solve_again(self, record: Record) -> Record:
        # Under another name, its log and its vector lie beside the stored ones.
        request = self._request(record)
        config = replace(request.solver.config, name=f"{record.solver[:140]}.again", plugin=record.plugin)
        request = replace(request, solver=replace(request.solver, config=config))
        fresh = solve_and_judge(request).record
        missing = fresh.message if fresh.verdict == "unavailable" else ""
        self._require_same(record, missing, fresh.solver_version, fresh.command)
        return fresh.model_copy(update={"solver": record.solver})

    def _request(self, record: Record) -> SolveRequest:
        key = digest(record.solver, record.plugin, record.options, record.accuracy, repr(record.promise))
        if key not in self._solvers:
            self._solvers[key] = solver_of(self._directory, record)
        return SolveRequest(
            self._directory.absolute(),
            self._instances[record.instance],
            self._solvers[key],
            Limits(record.time_limit, record.memory_limit),
            record.tolerance,
            record.repeat,
            permutation=record.permutation,
        )

    def _require_same(self, record: Record, missing: str, version: str, command: Sequence[str]) -> None:
        """A new build in the place of the old one would be timed against itself, and always pass."""
        place = Place(str(self._directory))
        if missing:
            raise InputError(
                f"'{record.solver}' cannot be run again: {missing}", place, "put that build back"
            )
        for was, now in ((" ".join(record.command), " ".join(command)), (record.solver_version, version)):
            if was != now:
                raise InputError(
                    f"'{record.solver}' has changed since its result on {record.instance}, "
                    f"from '{was}' to '{now}'",
                    place,
                    "keep each build in a place of its own; if this is the one that you mean, renew its "
                    f"results with 'sparktope-bench run {self._directory} --solver {record.solver}'",
                )
