"""One size of a family: its parameters, its bounds and its inputs, as plans to build."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Literal

from sparktope.benchmarking.directory.names import MAX_GRADE
from sparktope.benchmarking.suite.load import Spot
from sparktope.benchmarking.suite.plan_texts import SuiteTexts
from sparktope.benchmarking.suite.schema import Family, Overridable, Size
from sparktope.benchmarking.suite.size_plan import NamedText, SizePlan
from sparktope.compiler.lang.constants import evaluate
from sparktope.compiler.lang.load import program_params
from sparktope.errors import InputError
from sparktope.problems.registry import find_problem

Params = Mapping[str, int]
_IDENTIFIER = r"[A-Za-z_][A-Za-z0-9_]*"


@dataclass(frozen=True)
class FamilySize:
    """A family at one of its sizes."""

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
        return "graded" in self.says("objectives").objectives

    def says(self, key: str) -> Overridable:
        """Whichever of the size and the family has the last word on a key."""
        return self.own if key in self.own.model_fields_set else self.family

    def spot(self, key: str) -> Spot:
        return (self.size_spot if self.says(key) is self.own else self.family_spot) / key

    def param_spot(self, name: str) -> Spot:
        return self.size_spot / name if name in self.own_params else self.family_spot / "params" / name

    def instance_count(self) -> int:
        inputs = sum(entry.count for entry in self.says("instances").instances)
        objectives = len(self.says("objectives").objectives) + self.is_graded * (
            len(self.says("grades").grades) - 1
        )
        return inputs * len(self.says("formulations").formulations) * objectives


def plan_size(size: FamilySize, texts: SuiteTexts, formats: Sequence[str]) -> Iterator[SizePlan]:
    """A plan for each of its formulations."""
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
            place=size.size_spot.place,
        )
        instances = (
            instance
            for given in inputs
            for objective in size.says("objectives").objectives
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
