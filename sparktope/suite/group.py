"""The unit of a build: the LPs that share one set of rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from sparktope.errors import Place

FormulationName = Literal["stepwise", "circuit"]
Steps = int | Literal["auto", "observed"]


@dataclass(frozen=True)
class Source:
    """A program or an input. `name` is safe as a file's stem; `origin` is what errors call it."""

    name: str
    text: str
    origin: str


@dataclass(frozen=True)
class Group:
    """One program at one size in one formulation, with every input and objective to build for it."""

    family: str
    size: str  # such as "n8"
    program: Source
    params: Mapping[str, int]
    cases: tuple[Source, ...]
    formulation: FormulationName
    objectives: tuple[Literal["fixed", "free", "planted"], ...]
    steps: Steps = "auto"
    phases: Mapping[str, tuple[int | None, int | None]] = field(default_factory=dict)
    problem: str | None = None
    weight: float = 0
    seed: int = 0
    max_gates: int | None = None
    place: Place | None = None  # of this size in the suite

    def case_name(self, case: Source) -> str:
        return "-".join(part for part in (self.family, self.size, case.name) if part)

    def instance_name(self, case: Source, objective: str) -> str:
        return f"{self.case_name(case)}-{self.formulation}-{objective}"

    def instance_names(self) -> list[str]:
        return [self.instance_name(case, objective) for case in self.cases for objective in self.objectives]
