"""A size plan lists the instances of one program at one size in one formulation."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from sparktope.benchmarking.directory.manifest import File, Role, instance_paths
from sparktope.benchmarking.directory.names import WEIGHTED, FormulationName, InstanceObjective
from sparktope.errors import Place

Steps = int | Literal["auto", "observed"]


@dataclass(frozen=True)
class NamedText:
    """This is a program or an input. `name` is safe as a file's stem, and errors call it `origin`."""

    name: str
    text: str
    origin: str


@dataclass(frozen=True)
class InstancePlan:
    name: str
    input: NamedText
    objective: InstanceObjective
    grade: int | None
    weight: float
    seed: int
    to_write: Mapping[Role, str]  # paths within the directory
    kept: Mapping[Role, File] = field(default_factory=dict)  # from an earlier build


@dataclass(frozen=True)
class SizePlan:
    family: str
    size: str  # such as "n8"
    program: NamedText
    params: Mapping[str, int]
    inputs: tuple[NamedText, ...]  # all of them, even if only some instances are wanted: they set a bound
    formulation: FormulationName
    instances: tuple[InstancePlan, ...] = ()
    steps: Steps = "auto"
    phases: Mapping[str, tuple[int | None, int | None]] = field(default_factory=dict)
    problem: str | None = None
    max_gates: int | None = None
    max_states: int | None = None
    place: Place | None = None  # of this size in the suite

    def run_name(self, given: NamedText) -> str:
        return "-".join(part for part in (self.family, self.size, given.name) if part)

    def instances_of(
        self,
        given: NamedText,
        objective: InstanceObjective,
        formats: Sequence[str],
        *,
        grades: Sequence[int],
        weight: float,
        seed: int,
    ) -> Iterator[InstancePlan]:
        """Yield an input's instances for one objective, with the grades, weight and seed that it takes."""
        weight, seed = weight if objective in WEIGHTED else 0, seed if objective == "planted" else 0
        for grade in grades if objective == "graded" else (None,):
            name = f"{self.run_name(given)}-{self.formulation}"
            name += "" if objective == "cost" else f"-{objective}{grade or ''}"
            yield InstancePlan(
                name, given, objective, grade, weight, seed, instance_paths(name, objective, formats)
            )
