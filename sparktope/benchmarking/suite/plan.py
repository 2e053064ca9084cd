"""From a suite file to all that a build needs: sizes with their texts, formats and settings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sparktope.benchmarking.directory.manifest import Globs, Metadata, matching
from sparktope.benchmarking.directory.names import WEIGHTED
from sparktope.benchmarking.directory.settings import Limits, Settings
from sparktope.benchmarking.suite import schema
from sparktope.benchmarking.suite.load import Spot, load_suite
from sparktope.benchmarking.suite.plan_sizes import FamilySize, plan_size, unused_grades
from sparktope.benchmarking.suite.plan_texts import SuiteTexts, safe_stem
from sparktope.benchmarking.suite.size_plan import SizePlan
from sparktope.compiler.formulations.objectives import check_weight
from sparktope.shipped_files import find_suite
from sparktope.solvers.config import SolverConfig

MAX_INSTANCES = 50_000
MAX_INSTANCE_NAME = 180  # leaves room for the suffixes


@dataclass(frozen=True)
class Plan:
    name: str
    sizes: tuple[SizePlan, ...]
    settings: Settings
    metadata: Metadata

    def instance_names(self) -> list[str]:
        return [instance.name for size in self.sizes for instance in size.instances]

    def select(self, only: Globs) -> list[SizePlan]:
        """The sizes, cut down to the instances whose names match a glob."""
        chosen = set(matching(self.instance_names(), only))
        cut = (
            replace(size, instances=tuple(each for each in size.instances if each.name in chosen))
            for size in self.sizes
        )
        return [size for size in cut if size.instances]


def default_directory(name: str) -> Path:
    return Path("out") / name


def plan_suite(path: str | Path) -> Plan:
    """Read and check a suite, given as a file or as a shipped suite's name. Nothing is written."""
    path = find_suite(path)
    suite, root = load_suite(path)
    dialects = [each.removesuffix(".gz") for each in suite.formats]
    _refuse_repeats(dialects, root / "formats", "give each of lp and mps once, plain or gzipped")
    settings = _settings(suite, root, path.parent.absolute())
    family_sizes = [
        each
        for index, family in enumerate(suite.families)
        for each in _family_sizes(family, root / "families" / index)
    ]
    _refuse_too_many(family_sizes)
    return Plan(
        name=suite.name or safe_stem(path.stem),
        sizes=_plan_sizes(family_sizes, SuiteTexts(path.parent), suite.formats),
        settings=settings,
        metadata=Metadata.model_validate(suite.metadata, from_attributes=True),
    )


def _family_sizes(family: schema.Family, spot: Spot) -> list[FamilySize]:
    family_sizes = [
        FamilySize(family, size, spot, spot / "sizes" / index) for index, size in enumerate(family.sizes)
    ]
    for each in family_sizes:
        _refuse_repeats(each.says("formulations").formulations, each.spot("formulations"), "remove one")
        _refuse_repeats(each.says("objectives").objectives, each.spot("objectives"), "remove one")
        if not each.is_graded and each.own.grades[1:]:
            raise unused_grades(each.spot("grades"))
    if "grades" in family.model_fields_set and not any(each.is_graded for each in family_sizes):
        raise unused_grades(spot / "grades")
    if family.weight is not None:
        with (spot / "weight").blamed():
            check_weight(family.weight)
        objectives = [name for each in family_sizes for name in each.says("objectives").objectives]
        if not set(objectives) & set(WEIGHTED):
            hint = "remove it, or add the fixed or free objective"
            raise (spot / "weight").error(f"the {objectives[0]} objective takes no weight", hint)
    return family_sizes


def _refuse_repeats(words: Sequence[str], spot: Spot, hint: str) -> None:
    seen: set[str] = set()
    for index, word in enumerate(words):
        if word.lower() in seen:
            raise (spot / index).error(f"'{word}' is given twice", hint)
        seen.add(word.lower())


def _refuse_too_many(family_sizes: Sequence[FamilySize]) -> None:
    counts = [each.instance_count() for each in family_sizes]
    if sum(counts) > MAX_INSTANCES:
        message = f"this suite expands to {sum(counts):,} instances, and the limit is {MAX_INSTANCES:,}"
        largest = family_sizes[counts.index(max(counts))]
        raise largest.spot("instances").error(message, "ask for fewer, or split the suite")


def _plan_sizes(
    family_sizes: Sequence[FamilySize], texts: SuiteTexts, formats: Sequence[str]
) -> tuple[SizePlan, ...]:
    sizes: list[SizePlan] = []
    owners: dict[str, Spot] = {}  # by name in lower case, since some file systems see no difference
    for each in family_sizes:
        spot = each.size_spot
        for size in plan_size(each, texts, formats):
            sizes.append(size)
            for name in (instance.name for instance in size.instances):
                if len(name) > MAX_INSTANCE_NAME:
                    message = f"the instance name '{name}' has more than {MAX_INSTANCE_NAME} characters"
                    raise spot.error(message, "shorten the names of the family, the parameters or the input")
                if earlier := owners.get(name.lower()):
                    message = (
                        f"the instance '{name}' comes from {earlier.keys} (line {earlier.place.line}) too"
                    )
                    raise spot.error(message, "remove one, or rename a family by more than letter case")
                owners[name.lower()] = spot
    return tuple(sizes)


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
        accuracy=suite.accuracy,
        permutations=suite.permutations,
    )


def _solver(solver: schema.Solver, spot: Spot, folder: Path) -> SolverConfig:
    config = SolverConfig(solver.name, place=spot.place, accuracy=solver.accuracy, promise=solver.promise)
    if solver.command:
        return replace(
            config, plugin="command", command=solver.command, formats=solver.formats, directory=folder
        )
    plugin = (solver.plugin or solver.name).lower()
    name = plugin if solver.name.lower() == plugin else solver.name
    return replace(config, name=name, plugin=plugin, options=solver.options)
