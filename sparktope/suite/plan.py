"""From a suite file to all that a build needs: groups of LPs with their texts, formats and settings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sparktope.formulations.objectives import check_weight
from sparktope.suite import schema
from sparktope.suite.group import Group
from sparktope.suite.load import Spot, load_suite
from sparktope.suite.manifest import Metadata
from sparktope.suite.plan_sizes import Rung, groups_of
from sparktope.suite.plan_sources import Sources, safe_stem
from sparktope.suite.settings import Limits, Settings, SolverConfig
from sparktope.suite.shipped import find_suite

MAX_INSTANCES = 50_000
MAX_INSTANCE_NAME = 180  # leaves room for the suffixes


@dataclass(frozen=True)
class Plan:
    name: str
    groups: tuple[Group, ...]
    formats: tuple[str, ...]
    settings: Settings
    metadata: Metadata


def plan_suite(path: str | Path) -> Plan:
    """Read and check a suite, given as a file or as a shipped suite's name. Nothing is written."""
    path = find_suite(path)
    suite, root = load_suite(path)
    dialects = [each.removesuffix(".gz") for each in suite.formats]
    _refuse_repeats(dialects, root / "formats", "give each of lp and mps once, plain or gzipped")
    settings = _settings(suite, root, path.parent.absolute())
    rungs = [
        rung
        for index, family in enumerate(suite.families)
        for rung in _rungs(family, root / "families" / index)
    ]
    _refuse_too_many(rungs)
    return Plan(
        name=suite.name or safe_stem(path.stem),
        groups=_groups(rungs, Sources(path.parent)),
        formats=suite.formats,
        settings=settings,
        metadata=Metadata.model_validate(suite.metadata, from_attributes=True),
    )


def _rungs(family: schema.Family, spot: Spot) -> list[Rung]:
    rungs = [Rung(family, size, spot, spot / "sizes" / index) for index, size in enumerate(family.sizes)]
    for rung in rungs:
        _refuse_repeats(rung.says("formulations").formulations, rung.spot("formulations"), "remove one")
        _refuse_repeats(rung.says("objectives").objectives, rung.spot("objectives"), "remove one")
    if family.weight is not None:
        with (spot / "weight").blamed():
            check_weight(family.weight)
        if all(rung.says("objectives").objectives == ("planted",) for rung in rungs):
            hint = "remove it, or add the fixed or free objective"
            raise (spot / "weight").error("the planted objective takes no weight", hint)
    return rungs


def _refuse_repeats(words: Sequence[str], spot: Spot, hint: str) -> None:
    seen: set[str] = set()
    for index, word in enumerate(words):
        if word.lower() in seen:
            raise (spot / index).error(f"'{word}' is given twice", hint)
        seen.add(word.lower())


def _refuse_too_many(rungs: Sequence[Rung]) -> None:
    counts = [rung.instance_count() for rung in rungs]
    if sum(counts) > MAX_INSTANCES:
        message = f"this suite expands to {sum(counts):,} instances, and the limit is {MAX_INSTANCES:,}"
        largest = rungs[counts.index(max(counts))]
        raise largest.spot("instances").error(message, "ask for fewer, or split the suite")


def _groups(rungs: Sequence[Rung], sources: Sources) -> tuple[Group, ...]:
    groups: list[Group] = []
    owners: dict[str, Spot] = {}  # by name in lower case, since some file systems see no difference
    for rung in rungs:
        spot = rung.size_spot
        for group in groups_of(rung, sources):
            groups.append(group)
            for name in group.instance_names():
                if len(name) > MAX_INSTANCE_NAME:
                    message = f"the instance name '{name}' has more than {MAX_INSTANCE_NAME} characters"
                    raise spot.error(message, "shorten the names of the family, the parameters or the input")
                if earlier := owners.get(name.lower()):
                    message = (
                        f"the instance '{name}' comes from {earlier.keys} (line {earlier.place.line}) too"
                    )
                    raise spot.error(message, "remove one, or rename a family by more than letter case")
                owners[name.lower()] = spot
    return tuple(groups)


def _settings(suite: schema.Suite, root: Spot, folder: Path) -> Settings:
    names = [solver.name for solver in suite.solvers]
    _refuse_repeats(names, root / "solvers", "give each configuration a name of its own, and a 'plugin'")
    solvers = [
        _solver(solver, root / "solvers" / index, folder) for index, solver in enumerate(suite.solvers)
    ]
    return Settings(
        solvers=tuple(solvers) or Settings.solvers,
        limits=Limits(suite.limits.time or Limits.time, suite.limits.memory),
        tolerance=suite.tolerance or Settings.tolerance,
        repeats=suite.repeats,
    )


def _solver(solver: schema.Solver, spot: Spot, folder: Path) -> SolverConfig:
    config = SolverConfig(solver.name, place=spot.place)
    if solver.command:
        return replace(
            config, plugin="command", command=solver.command, formats=solver.formats, directory=folder
        )
    plugin = (solver.plugin or solver.name).lower()
    name = plugin if solver.name.lower() == plugin else solver.name
    return replace(config, name=name, plugin=plugin, options=solver.options)
