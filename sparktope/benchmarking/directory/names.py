"""These name the kinds of instance. Nothing heavy is imported, so that `--help` can list them."""

from typing import Literal

FormulationName = Literal["stepwise", "circuit"]
ObjectiveName = Literal["fixed", "free", "planted", "graded"]

WEIGHTED = ("fixed", "free")  # the objectives that take a weight
DEFAULT_GRADE, MAX_GRADE = 16, 60
