"""These name the kinds of instance. Nothing heavy is imported, so that `--help` can list them."""

from collections.abc import Iterable
from typing import Literal

FormulationName = Literal["stepwise", "circuit", "mip"]
ObjectiveName = Literal["fixed", "free", "planted", "graded"]  # those that an LP can be given
InstanceObjective = Literal[ObjectiveName, "cost"]  # a MIP's objective is always its program's cost

WEIGHTED = ("fixed", "free")  # the objectives that take a weight
DEFAULT_GRADE, MAX_GRADE = 16, 60


def noun_for(formulations: Iterable[str]) -> str:
    """Return what to call one of a set of instances: "LP", "MIP", or "model" if the set has both."""
    nouns = {"MIP" if name == "mip" else "LP" for name in formulations} or {"LP"}
    return nouns.pop() if len(nouns) == 1 else "model"
