"""One size of a family: its parameters, its bounds and its inputs, as groups of LPs."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Literal

from sparktope.errors import InputError
from sparktope.lang.constants import evaluate, resolve_params
from sparktope.problems.registry import find_problem
from sparktope.suite.group import Group, Source
from sparktope.suite.load import Spot
from sparktope.suite.plan_sources import Sources
from sparktope.suite.plan_templates import render
from sparktope.suite.schema import Family, Overridable, Size

Params = Mapping[str, int]
_IDENTIFIER = r"[A-Za-z_][A-Za-z0-9_]*"


@dataclass(frozen=True)
class Rung:
    """A family at one of its sizes."""

    family: Family
    size: Size
    family_spot: Spot
    size_spot: Spot

    @property
    def own_params(self) -> dict[str, int | str]:
        return self.size.model_extra or {}

    def says(self, key: str) -> Overridable:
        """Whichever of the size and the family has the last word on a key."""
        return self.size if key in self.size.model_fields_set else self.family

    def spot(self, key: str) -> Spot:
        return (self.size_spot if self.says(key) is self.size else self.family_spot) / key

    def param_spot(self, name: str) -> Spot:
        return self.size_spot / name if name in self.own_params else self.family_spot / "params" / name

    def instance_count(self) -> int:
        inputs = sum(entry.count for entry in self.says("instances").instances)
        return inputs * len(self.says("formulations").formulations) * len(self.says("objectives").objectives)


def groups_of(rung: Rung, sources: Sources) -> list[Group]:
    family = rung.family
    with (rung.family_spot / "program").blamed():
        program = sources.read(family.program)
    _check_param_names(rung, program)
    params = _params(rung)
    steps, phases = _steps(rung, params), _phases(rung, params)
    cases = _cases(rung, program, params, sources)
    return [
        Group(
            family=family.name,
            size="".join(f"{name}{params[name]}" for name in rung.own_params or family.params),
            program=program,
            params=params,
            cases=cases,
            formulation=formulation,
            objectives=rung.says("objectives").objectives,
            steps=steps,
            phases=phases,
            problem=family.problem,
            weight=family.weight or 0,
            seed=family.seed,
            max_gates=family.max_gates,
            place=rung.size_spot.place,
        )
        for formulation in rung.says("formulations").formulations
    ]


def _check_param_names(rung: Rung, program: Source) -> None:
    """A size takes any key as a parameter, so a misspelt key shows only as one that nothing uses."""
    given = rung.family.params | rung.own_params
    code = re.sub("#.*", "", program.text)
    wanted = {"word", *re.findall(_IDENTIFIER, " ".join(re.findall(r"\$([^$\n]*)\$", code)))}
    formulas = [*given.values(), rung.says("steps").steps]
    formulas += [end or 0 for each in rung.says("phases").phases.values() for end in (each.first, each.last)]
    for entry in rung.says("instances").instances:
        formulas += [*re.findall(r"\{[{%][^}]*", entry.file or ""), *map(str, entry.options.values())]
    used = wanted.union(re.findall(_IDENTIFIER, " ".join(map(str, formulas))))
    for name in given:
        spot = rung.param_spot(name)
        if not re.fullmatch(_IDENTIFIER, name):
            raise spot.error("this cannot name a parameter", "use letters, digits and _", at_key=True)
        if name in used:
            continue
        known = {each.lower(): each for each in [*sorted(wanted), *Family.model_fields]}
        if close := get_close_matches(name.lower(), known, n=1, cutoff=0.75):
            meant = known[close[0]]
            belongs_here = meant in wanted or (meant in Size.model_fields and name in rung.own_params)
            hint = f"did you mean '{meant}'?" if belongs_here else f"'{meant}' is a key of the family"
            raise spot.error("this is neither a key here nor a parameter in use", hint, at_key=True)
        logging.getLogger(__name__).warning("%s: the program has no parameter '%s'", spot.place, name)


def _params(rung: Rung) -> dict[str, int]:
    given = rung.family.params | rung.own_params
    if "word" not in given:
        hint = "give the width of an integer in bits, such as 'params: {word: 8}'"
        raise rung.family_spot.error("the parameter 'word' is missing", hint)
    try:
        return resolve_params(given)
    except InputError as error:
        _blame_one_param(rung, given)
        raise rung.size_spot.error(error.message, error.hint) from error


def _blame_one_param(rung: Rung, given: Mapping[str, int | str]) -> None:
    """Raise at the first expression that fails by itself. Those in a cycle are never reached."""
    known: dict[str, int] = {}
    for _ in given:
        for name, value in given.items():
            needs = given.keys() & re.findall(_IDENTIFIER, str(value))
            if name not in known and needs <= known.keys():
                known[name] = _value(value, known, rung.param_spot(name))


def _value(expression: int | str, params: Params, spot: Spot) -> int:
    with spot.blamed():
        return expression if isinstance(expression, int) else evaluate(expression, params)


def _steps(rung: Rung, params: Params) -> int | Literal["auto", "observed"]:
    steps, spot = rung.says("steps").steps, rung.spot("steps")
    if steps in ("auto", "observed"):
        return "auto" if steps == "auto" else "observed"
    hint = "give a number above 0, an expression, auto or observed"
    if isinstance(steps, str) and steps.isalpha() and steps not in params:
        raise spot.error(f"'{steps}' is not a step bound", hint)
    if (number := _value(steps, params, spot)) < 1:
        raise spot.error(f"{number} is not a step bound", hint)
    return number


def _phases(rung: Rung, params: Params) -> dict[str, tuple[int | None, int | None]]:
    windows = {}
    for name, window in rung.says("phases").phases.items():
        spot = rung.spot("phases") / name
        first = None if window.first is None else _value(window.first, params, spot / "first")
        last = None if window.last is None else _value(window.last, params, spot / "last")
        if (first or 0) < 0 or (last is not None and last < (first or 1)):
            raise spot.error("this window holds no step", "make 'first' at least 1 and at most 'last'")
        windows[name] = (first, last)
    return windows


def _cases(rung: Rung, program: Source, params: Params, sources: Sources) -> tuple[Source, ...]:
    family = rung.family
    with (rung.family_spot / "problem").blamed():
        problem = None if family.problem is None else find_problem(family.problem)
    entries = rung.says("instances").instances
    if not entries:
        raise rung.family_spot.error(
            "the key 'instances' is missing or empty", "list input files or generators"
        )
    cases: dict[str, Source] = {}
    for index, entry in enumerate(entries):
        spot = rung.spot("instances") / index
        with spot.blamed():
            if entry.file is not None:
                source = sources.read(render(entry.file, params))
                found = [replace(source, name=entry.name or source.name)]
            elif problem is None:
                raise InputError("a generator needs a problem", hint="add 'problem: NAME' to the family")
            else:
                seed = family.seed if entry.seed is None else entry.seed
                found = sources.generate(entry, problem, program, params, seed, spot)
        for case in found:
            if (earlier := cases.setdefault(case.name.lower(), case)) is not case:
                message = f"two inputs would be called '{case.name}': this and {earlier.origin}"
                raise spot.error(message, "give one a 'name' that differs in more than letter case")
    return tuple(cases.values())
