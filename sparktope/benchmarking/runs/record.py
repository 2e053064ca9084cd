"""A record is one line of `results.jsonl`, with all that a report needs to know about a solve.

Results get published, so a record holds no absolute path and no host name.
"""

import hashlib
import json
from typing import Any, Literal

from pydantic import Field, JsonValue, field_serializer

from sparktope.benchmarking.directory.manifest import Instance
from sparktope.benchmarking.directory.names import FormulationName, InstanceObjective
from sparktope.machine import Machine
from sparktope.solvers.plugin import Promise
from sparktope.stored import InnerPath, Name, Stored

FORMAT = 3  # 1 had no blame, grade, accuracy or permutation, and 2 had no MIPs and no doubts

Verdict = Literal["correct", "fractional", "wrong", "timeout", "memout", "unavailable", "error"]
Claim = Literal["optimal", "infeasible", "unbounded"]
Blame = Literal["solver", "gave-up", "tolerance", "unknown"]  # the last only for a record of format 1


class Judgement(Stored):
    """This is a verdict with its grounds. The measures are `None` if there was no point to measure."""

    verdict: Verdict
    blame: Blame | None = None
    solved: bool | None = (
        False  # correct, or within the promise and rounding to the reference; None if unknown
    )
    doubtful: bool = False  # something is beyond the solver's tolerances, but too little to be a fault
    message: str = ""  # what is amiss, with the numbers
    promise: Promise | None = None  # the solver's, under its options
    claim: Claim | None = None  # A hedge counts as "infeasible".
    claimed_objective: float | None = None
    objective_value: float | None = None  # of the vector, by our own arithmetic
    objective_error: float | None = None  # its absolute difference from the optimum
    row_violation: float | None = None
    bound_violation: float | None = None
    integrality_violation: float | None = None  # this field and the next three are only for MIPs
    dual_bound: float | None = None  # below which the solver says that no point costs
    primal_gap: float | None = None  # (objective_value - optimum) / max(1, |optimum|)
    dual_gap: float | None = None  # (optimum - dual_bound) / max(1, |optimum|)
    distance: float | None = None  # the largest difference from the reference in any column
    fractional_columns: int | None = None  # further than the tolerance from both 0 and 1
    wrong_columns: int | None = None  # further than the tolerance from the reference
    first_wrong_column: int | None = None
    decoded_outputs: dict[str, JsonValue] | None = None  # from the output columns, rounded
    answer_right: bool | None = None  # whether those are the program's outputs

    @field_serializer("promise")
    def _stored_promise(self, promise: Promise | None) -> dict[str, Any] | None:
        is_of_a_mip = self.integrality_violation is not None or getattr(self, "formulation", "") == "mip"
        return None if promise is None else vars(promise) if is_of_a_mip else for_an_lp(promise)


def for_an_lp(promise: Promise) -> dict[str, Any]:
    """Leave out what a promise says of integers, which has no bearing on an LP."""
    return {name: value for name, value in vars(promise).items() if "integ" not in name}


class Record(Judgement):
    format: int = FORMAT
    instance: Name
    solver: Name  # the configuration's name
    repeat: int = 1
    permutation: int = 0  # the seed of the order of the rows and columns; 0 for the file as built
    finished: str = ""  # UTC, ISO 8601

    seconds: float | None = None  # wall clock, reading and solving; `None` if `unavailable`
    read_seconds: float | None = None  # `None` if the solver does not tell the two apart
    solve_seconds: float | None = None
    peak_memory: int | None = None  # bytes, the whole process tree
    iterations: int | None = None
    nodes: int | None = None  # of a branch-and-bound tree
    solved_in_presolve: bool | None = None

    plugin: str  # "command" for a solver given by its command line
    solver_version: str = ""  # empty if it is not installed
    options: dict[str, JsonValue] = Field(default_factory=dict)
    accuracy: float | None = None  # if the solver took one
    command: tuple[str, ...] = ()
    restricted: bool = False  # the solver's licence may forbid publishing this record
    time_limit: float
    memory_limit: int | None = None
    tolerance: float
    jobs: int = 1  # solves allowed at once on the machine
    machine: Machine

    family: str
    size: str
    case: str
    params: dict[str, int]
    formulation: FormulationName
    objective: InstanceObjective
    grade: int | None = None
    amplification_bits: float | None = None
    rows: int
    columns: int
    nonzeros: int
    integer_columns: int = 0
    steps: int
    outputs: dict[str, JsonValue]  # the right ones
    optimum: int | float
    lp_id: str  # the same for one LP in every file format: compare results by this
    file_format: str | None = None  # of the file that the solver was given, such as "mps.gz"
    lp_sha256: str | None = None  # of that file's uncompressed bytes, before any shuffle

    conditions: str = ""  # a hash of all that outdates this record when it changes; then any permutation
    log: InnerPath | None = None
    vector: InnerPath | None = None  # a .sol.gz file, kept unless the verdict is `correct`


def digest(*parts: object) -> str:
    """Return a hash of JSON values."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def lp_id(instance: Instance) -> str:
    """Identify an LP by its rows, its objective and its input, which is part of the reference."""
    if instance.is_mip:  # its fingerprint covers all its numbers, and its reference is one optimum of many
        return digest(instance.fingerprint)
    reference = instance.files["solution"].content_sha256
    objective = f"{instance.objective}{instance.grade or ''}"
    return digest(instance.fingerprint, objective, float(instance.weight), instance.seed, reference)
