"""A suite file is expanded into a plan, which has every size with its program, inputs and instances."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Literal

from sparktope.benchmarking.directory.manifest import Globs, Metadata, matching
from sparktope.benchmarking.directory.names import MAX_GRADE, WEIGHTED, FormulationName, InstanceObjective
from sparktope.benchmarking.directory.settings import Limits, Settings
from sparktope.benchmarking.suite import schema
from sparktope.benchmarking.suite.load import Spot, load_suite
from sparktope.benchmarking.suite.plan_texts import SuiteTexts, safe_stem
from sparktope.benchmarking.suite.schema import Family, Overridable, Size
from sparktope.benchmarking.suite.size_plan import NamedText, SizePlan
from sparktope.compiler.formulations.objectives import check_weight
from sparktope.compiler.lang.constants import evaluate
from sparktope.compiler.lang.load import program_params
from sparktope.errors import InputError
from sparktope.problems.registry import find_problem
from sparktope.shipped_files import find_suite
from sparktope.solvers.config import SolverConfig

Params = Mapping[str, int]
_IDENTIFIER = r"[A-Za-z_][A-Za-z0-9_]*"


@dataclass(frozen=True)
class FamilySize:
    """This pairs a family with one of its sizes, whose keys override the family's."""

    family: Family
    own: Size
    family_spot: Spot
    size_spot: Spot

    @property
    def own_params(self) -> dict[str, int | str]:
        """Where no objective takes grades, `grades` can still name a parameter, as it could in 0.1.0."""
        params, keys = self.own.model_extra or {}, self.size_spot.node.value
        if self.is_graded or self.says("grades") is self.family or self.own.grades[1:]:
            return params
        params = params | {"grades": self.own.grades[0]}
        return {key: params[key] for key in (keys if isinstance(keys, dict) else params) if key in params}

    @property
    def is_graded(self) -> bool:
        return "graded" in self.all_objectives()

    def objectives(self, formulation: FormulationName) -> Sequence[InstanceObjective]:
        return ("cost",) if formulation == "mip" else self.says("objectives").objectives

    def all_objectives(self) -> list[InstanceObjective]:
        """Return the objectives of each formulation in turn."""
        return [name for each in self.says("formulations").formulations for name in self.objectives(each)]

    def says(self, key: str) -> Overridable:
        """Return the size if it sets this key, and otherwise the family."""
        return self.own if key in self.own.model_fields_set else self.family

    def spot(self, key: str) -> Spot:
        return (self.size_spot if self.says(key) is self.own else self.family_spot) / key

    def param_spot(self, name: str) -> Spot:
        return self.size_spot / name if name in self.own_params else self.family_spot / "params" / name

    def instance_count(self) -> int:
        inputs = sum(entry.count for entry in self.says("instances").instances)
        grades = len(self.says("grades").grades)
        return inputs * sum(grades if name == "graded" else 1 for name in self.all_objectives())


def plan_size(size: FamilySize, texts: SuiteTexts, formats: Sequence[str]) -> Iterator[SizePlan]:
    """Yield a plan for each of the size's formulations."""
    family = size.family
    with (size.family_spot / "program").blamed():
        program = texts.read(family.program)
    _check_param_names(size, program)
    params = _params(size, program)
    steps, phases = _steps(size, params), _phases(size, params)
    inputs = _inputs(size, program, params, texts)
    grades, weight = _grades(size, params), family.weight or 0
    for formulation in size.says("formulations").formulations:
        plan = SizePlan(
            family=family.name,
            size="".join(f"{name}{params[name]}" for name in size.own_params or family.params),
            program=program,
            params=params,
            inputs=inputs,
            formulation=formulation,
            steps=steps,
            phases=phases,
            problem=family.problem,
            max_gates=family.max_gates,
            max_states=family.max_states,
            place=size.size_spot.place,
        )
        instances = (
            instance
            for given in inputs
            for objective in size.objectives(formulation)
            for instance in plan.instances_of(
                given, objective, formats, grades=grades, weight=weight, seed=family.seed
            )
        )
        yield replace(plan, instances=tuple(instances))


def unused_grades(spot: Spot) -> InputError:
    return spot.error("only the graded objective has grades", "add 'graded' to the objectives", at_key=True)


def _check_param_names(size: FamilySize, program: NamedText) -> None:
    """A size takes any key as a parameter, so a misspelt key shows only as one that nothing uses."""
    given = size.family.params | size.own_params
    code = re.sub("#.*", "", program.text)
    wanted = {"word", *re.findall(_IDENTIFIER, " ".join(re.findall(r"\$([^$\n]*)\$", code)))}
    formulas = [*given.values(), size.says("steps").steps, *size.says("grades").grades]
    formulas += [end or 0 for each in size.says("phases").phases.values() for end in (each.first, each.last)]
    for entry in size.says("instances").instances:
        formulas += [*re.findall(r"\{[{%][^}]*", entry.file or ""), *map(str, entry.options.values())]
    used = wanted.union(re.findall(_IDENTIFIER, " ".join(map(str, formulas))))
    for name in given:
        spot = size.param_spot(name)
        if not re.fullmatch(_IDENTIFIER, name):
            raise spot.error("this cannot name a parameter", "use letters, digits and _", at_key=True)
        if name in used:
            continue
        if name == "grades":
            raise unused_grades(spot)
        known = {each.lower(): each for each in [*sorted(wanted), *Family.model_fields]}
        if close := get_close_matches(name.lower(), known, n=1, cutoff=0.75):
            meant = known[close[0]]
            belongs_here = meant in wanted or (meant in Size.model_fields and name in size.own_params)
            hint = f"did you mean '{meant}'?" if belongs_here else f"'{meant}' is a key of the family"
            raise spot.error("this is neither a key here nor a parameter in use", hint, at_key=True)
        logging.getLogger(__name__).warning("%s: the program has no parameter '%s'", spot.place, name)


def _params(size: FamilySize, program: NamedText) -> dict[str, int]:
    given = size.family.params | size.own_params
    try:
        params = program_params(program.text, program.origin, given)
    except InputError as error:
        if error.place:  # in the program
            raise
        _blame_one_param(size, given, re.findall(rf"\bparam\s+({_IDENTIFIER})", program.text))
        raise size.size_spot.error(error.message, error.hint) from error
    if "word" not in params:
        hint = "give the width of an integer in bits, such as 'params: {word: 8}'"
        raise size.family_spot.error("the parameter 'word' is missing", hint)
    return params


def _blame_one_param(size: FamilySize, given: Mapping[str, int | str], defaults: Sequence[str]) -> None:
    """Raise at the first expression that fails by itself. Those in a cycle are never reached."""
    known: dict[str, int] = {}
    for _ in given:
        for name, value in given.items():
            needs = {*given, *defaults}.intersection(re.findall(_IDENTIFIER, str(value)))
            if name not in known and needs <= known.keys():
                known[name] = _value(value, known, size.param_spot(name))


def _value(expression: int | str, params: Params, spot: Spot) -> int:
    with spot.blamed():
        return expression if isinstance(expression, int) else evaluate(expression, params)


def _steps(size: FamilySize, params: Params) -> int | Literal["auto", "observed"]:
    steps, spot = size.says("steps").steps, size.spot("steps")
    if steps in ("auto", "observed"):
        return "auto" if steps == "auto" else "observed"
    hint = "give a number above 0, an expression, auto or observed"
    if isinstance(steps, str) and steps.isalpha() and steps not in params:
        raise spot.error(f"'{steps}' is not a step bound", hint)
    if (number := _value(steps, params, spot)) < 1:
        raise spot.error(f"{number} is not a step bound", hint)
    return number


def _grades(size: FamilySize, params: Params) -> list[int]:
    grades: list[int] = []
    for index, expression in enumerate(size.says("grades").grades if size.is_graded else ()):
        spot = size.spot("grades") / index
        if not 1 <= (grade := _value(expression, params, spot)) <= MAX_GRADE:
            raise spot.error(f"{grade} is not a grade", f"give a number of bits from 1 to {MAX_GRADE}")
        if grade in grades:
            raise spot.error(f"{grade} is given twice", "remove one")
        grades.append(grade)
    return grades


def _phases(size: FamilySize, params: Params) -> dict[str, tuple[int | None, int | None]]:
    windows = {}
    for name, window in size.says("phases").phases.items():
        spot = size.spot("phases") / name
        first = None if window.first is None else _value(window.first, params, spot / "first")
        last = None if window.last is None else _value(window.last, params, spot / "last")
        if (first or 0) < 0 or (last is not None and last < (first or 1)):
            raise spot.error("this window holds no step", "make 'first' at least 1 and at most 'last'")
        windows[name] = (first, last)
    return windows


def _path(template: str, params: Params) -> str:
    from sparktope.benchmarking.suite.plan_templates import render  # Jinja is slow to import

    return render(template, params)


def _inputs(size: FamilySize, program: NamedText, params: Params, texts: SuiteTexts) -> tuple[NamedText, ...]:
    family = size.family
    with (size.family_spot / "problem").blamed():
        problem = None if family.problem is None else find_problem(family.problem)
    entries = size.says("instances").instances
    if not entries:
        raise size.family_spot.error(
            "the key 'instances' is missing or empty", "list input files or generators"
        )
    inputs: dict[str, NamedText] = {}
    for index, entry in enumerate(entries):
        spot = size.spot("instances") / index
        with spot.blamed():
            if entry.file is not None:
                text = texts.read(_path(entry.file, params))
                found = [replace(text, name=entry.name or text.name)]
            elif problem is None:
                raise InputError("a generator needs a problem", hint="add 'problem: NAME' to the family")
            else:
                seed = family.seed if entry.seed is None else entry.seed
                found = texts.generate(entry, problem, program, params, seed, spot)
        for given in found:
            if (earlier := inputs.setdefault(given.name.lower(), given)) is not given:
                message = f"two inputs would be called '{given.name}': this and {earlier.origin}"
                raise spot.error(message, "give one a 'name' that differs in more than letter case")
    return tuple(inputs.values())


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
        """Return the sizes, cut down to the instances whose names match."""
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
    if "objectives" in family.model_fields_set and all(
        each.all_objectives() == ["cost"] for each in family_sizes
    ):
        logging.getLogger(__name__).warning(
            "%s: a MIP's objective is its cost, so these are ignored", (spot / "objectives").place
        )
    if family.weight is not None:
        with (spot / "weight").blamed():
            check_weight(family.weight)
        objectives = [name for each in family_sizes for name in each.all_objectives()]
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


def _solver(solver: schema.SolverEntry, spot: Spot, folder: Path) -> SolverConfig:
    config = SolverConfig(
        solver.name, place=spot.place, accuracy=solver.accuracy, promise=solver.promise, gap=solver.gap
    )
    if solver.function:
        return replace(config, plugin="function", function=solver.function, directory=folder)
    if solver.command:
        return replace(
            config, plugin="command", command=solver.command, formats=solver.formats, directory=folder
        )
    plugin = (solver.plugin or solver.name).lower()
    name = plugin if solver.name.lower() == plugin else solver.name
    return replace(config, name=name, plugin=plugin, options=solver.options)
