"""Writing the LPs of one group. A cluster sends each `Work` to a worker of its own."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import cast

from pydantic import JsonValue

from sparktope.files import write_text
from sparktope.formulations.formulate import Formulation
from sparktope.lang.values import Values
from sparktope.lp.dialects import dialect_of, estimated_bytes
from sparktope.lp.parallel import thread_count
from sparktope.lp.pieces import Model
from sparktope.lp.sink import is_gzipped
from sparktope.lp.write import write_dual, write_models, write_reference
from sparktope.suite.certify import goal_of, proof_of
from sparktope.suite.manifest import File, Instance, Output, Role
from sparktope.suite.order import Order, listed_file, recipe_of
from sparktope.suite.study import Study

# LPs written in one pass share the printing of their rows, but each holds a file and a cost vector.
MOST_FILES_AT_ONCE = 24
MOST_COLUMNS_AT_ONCE = 2**26
LIST_BYTES_FOR_A_COLUMN = {"solution": 3, "dual": 10}

Progress = Callable[[int], object]  # told of each amount of text written


@dataclass(frozen=True)
class Estimate:
    """An LP's exact size, and a little more than the disk space that building it would take."""

    name: str
    family: str
    params: Mapping[str, int]
    formulation: str
    objective: str
    rows: int
    columns: int
    nonzeros: int
    outputs: Values
    steps: int
    disk_bytes: int


@dataclass(frozen=True)
class _Proven:
    order: Order
    model: Model
    optimum: int | float
    fingerprint: str
    files: dict[Role, File]  # grows as they are written


@dataclass
class Work:
    study: Study
    orders: Sequence[Order]

    @cached_property
    def formulation(self) -> Formulation:
        return self.study.formulate()

    def estimate(self) -> list[Estimate]:
        return [self._estimate(order) for order in self.orders]

    def make(
        self, directory: Path, jobs: int | None = None, progress: Progress = lambda _: None
    ) -> list[Instance]:
        jobs, instances = thread_count(jobs), []
        at_once = max(1, min(MOST_FILES_AT_ONCE, MOST_COLUMNS_AT_ONCE // self.formulation.matrix.columns))
        for start in range(0, len(self.orders), at_once):
            proven = list(self._write_proofs(self.orders[start : start + at_once], directory, jobs))
            self._write_models(proven, directory, jobs, progress)
            for lp in proven:
                instances.append(instance := self._instance(lp))
                write_text(directory / instance.program.path, self.study.group.program.text)
                write_text(directory / instance.input.path, lp.order.case.text)
        return instances

    def _write_proofs(self, orders: Sequence[Order], directory: Path, jobs: int) -> Iterator[_Proven]:
        for case, same_input in groupby(orders, lambda order: order.case):
            proof = proof_of(self.study, self.formulation, case, jobs)
            for order in same_input:
                goal, files = goal_of(self.study, self.formulation, proof, order.objective), dict(order.kept)
                # Only `solve` comes here without an optimum, and it wants the run's own value.
                optimum = goal.objective.value(proof.point) if goal.optimum is None else goal.optimum
                if path := order.paths.get("solution"):
                    files["solution"] = listed_file(
                        path, write_reference(directory / path, proof.point, optimum, jobs)
                    )
                if (path := order.paths.get("dual")) and goal.dual:
                    files["dual"] = listed_file(path, write_dual(directory / path, goal.dual, jobs))
                yield _Proven(order, Model(order.name, goal.objective), optimum, proof.fingerprint, files)

    def _write_models(self, proven: list[_Proven], directory: Path, jobs: int, progress: Progress) -> None:
        by_format: dict[tuple[Role, bool], dict[str, _Proven]] = defaultdict(dict)
        for lp in proven:
            for role, path in lp.order.paths.items():
                if role in ("lp", "mps"):
                    by_format[role, is_gzipped(Path(path))][path] = lp
        for (role, _), alike in by_format.items():
            models = {directory / path: lp.model for path, lp in alike.items()}
            results = write_models(self.formulation.matrix, models, jobs, progress)
            for (path, lp), written in zip(alike.items(), results, strict=True):
                lp.files[role] = listed_file(path, written)

    def _estimate(self, order: Order) -> Estimate:
        matrix, group, run = self.formulation.matrix, self.study.group, self.study.runs[order.case.name]
        disk = sum(
            LIST_BYTES_FOR_A_COLUMN[role] * matrix.columns
            if role in LIST_BYTES_FOR_A_COLUMN
            else estimated_bytes(matrix, dialect_of(Path(path)), is_gzipped(Path(path)))
            for role, path in order.paths.items()
        )
        kind = order.name, group.family, dict(group.params), group.formulation, order.objective
        return Estimate(*kind, matrix.rows, matrix.columns, matrix.nonzeros, run.outputs, run.steps, disk)

    def _instance(self, lp: _Proven) -> Instance:
        order, group, matrix = lp.order, self.study.group, self.formulation.matrix
        run, outputs = self.study.runs[order.case.name], self.study.assembly.program.outputs
        return Instance(
            **vars(recipe_of(self.study, order.case, order.objective)),
            name=order.name,
            family=group.family,
            problem=group.problem,
            size=group.size or "single",
            case=order.case.name,
            max_gates=group.max_gates,
            rows=matrix.rows,
            columns=matrix.columns,
            nonzeros=matrix.nonzeros,
            input_columns=matrix.inputs,
            output_columns=tuple(
                Output(name=each.name, kind=each.kind, shape=each.shape) for each in outputs
            ),
            fingerprint=lp.fingerprint,
            optimum=lp.optimum,
            outputs=cast(dict[str, JsonValue], run.outputs),
            steps=run.steps,
            files=dict(sorted(lp.files.items())),
        )
