"""Writing the LPs of one group. A cluster sends each `Work` to a worker of its own."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from sparktope.files import write_text
from sparktope.formulations.formulate import Formulation, formulate
from sparktope.lp.dialects import dialect_of, estimated_bytes
from sparktope.lp.parallel import core_count
from sparktope.lp.pieces import Model
from sparktope.lp.sink import Written, is_gzipped
from sparktope.lp.write import write_dual, write_models, write_reference
from sparktope.suite.certify import goal_of, proof_of
from sparktope.suite.group import Source
from sparktope.suite.manifest import File, Instance, Output, Role
from sparktope.suite.study import Study

FOLDERS = ("instances", "solutions", "programs", "inputs")
# LPs written in one pass share the printing of their rows, but each holds a file and a cost vector.
MOST_FILES_AT_ONCE = 24
MOST_COLUMNS_AT_ONCE = 2**26
LIST_BYTES_FOR_A_COLUMN = {"solution": 3, "dual": 10}


@dataclass(frozen=True)
class Order:
    """One instance to make: the files to write, and those that are there already."""

    name: str
    case: Source
    objective: str
    paths: Mapping[Role, str]
    kept: Mapping[Role, File]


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
    outputs: Mapping[str, Any]
    steps: int
    disk_bytes: int


def paths_of(name: str, objective: str, formats: Sequence[str]) -> dict[Role, str]:
    paths: dict[Role, str] = {
        dialect_of(Path(f"{name}.{each}")): f"instances/{name}.{each}" for each in formats
    }
    paths["solution"] = f"solutions/{name}.sol.gz"
    if objective == "planted":
        paths["dual"] = f"solutions/{name}.dual.gz"
    return paths


def source_file(source: Source, folder: str, suffix: str) -> File:
    """Named by its hash too, so that an edit never disturbs an LP that was made from the old text."""
    data = source.text.encode()
    digest = hashlib.sha256(data).hexdigest()
    return _file(
        f"{folder}/{source.name}-{digest[:8]}{suffix}", Written(digest, len(data), digest, len(data))
    )


def recipe_of(study: Study, case: Source, objective: str) -> dict[str, Any]:
    """The fields of an instance that decide what its files hold."""
    group = study.group
    return {
        "params": dict(group.params),
        "formulation": group.formulation,
        "objective": objective,
        "weight": 0 if objective == "planted" else group.weight,
        "seed": group.seed if objective == "planted" else 0,
        "bound": study.stored_bound(),
        "program": source_file(group.program, "programs", ".spk"),
        "input": source_file(case, "inputs", ".in"),
    }


@dataclass
class Work:
    study: Study
    orders: Sequence[Order]

    @cached_property
    def formulation(self) -> Formulation:
        study = self.study
        return formulate(study.assembly, study.bound, study.group.max_gates, list(study.runs.values()))

    def estimate(self) -> list[Estimate]:
        return [self._estimate(order) for order in self.orders]

    def make(
        self, directory: Path, jobs: int | None = None, progress: Callable[[int], object] = lambda _: None
    ) -> list[Instance]:
        at_once = max(1, min(MOST_FILES_AT_ONCE, MOST_COLUMNS_AT_ONCE // self.formulation.matrix.columns))
        return [
            instance
            for start in range(0, len(self.orders), at_once)
            for instance in self._make(
                self.orders[start : start + at_once], directory, jobs or core_count(), progress
            )
        ]

    def _make(
        self, orders: Sequence[Order], directory: Path, jobs: int, progress: Callable[[int], object]
    ) -> Iterator[Instance]:
        files = {order.name: dict(order.kept) for order in orders}
        models, proven = {}, {}
        proof, proved_case = None, None
        for order in orders:
            if proof is None or order.case != proved_case:
                proof, proved_case = proof_of(self.study, self.formulation, order.case, jobs), order.case
            goal = goal_of(self.study, self.formulation, proof, order.objective)
            optimum = goal.objective.value(proof.point) if goal.optimum is None else goal.optimum
            models[order.name] = Model(order.name, goal.objective)
            proven[order.name] = {"optimum": optimum, "fingerprint": proof.fingerprint}
            if path := order.paths.get("solution"):
                files[order.name]["solution"] = _file(
                    path, write_reference(directory / path, proof.point, optimum, jobs)
                )
            if (path := order.paths.get("dual")) and goal.dual:
                files[order.name]["dual"] = _file(path, write_dual(directory / path, goal.dual, jobs))
        for role, gzipped in (("lp", False), ("lp", True), ("mps", False), ("mps", True)):
            alike = {
                o.name: o.paths[role]
                for o in orders
                if role in o.paths and is_gzipped(Path(o.paths[role])) == gzipped
            }
            if alike:
                wanted = {directory / path: models[name] for name, path in alike.items()}
                results = write_models(self.formulation.matrix, wanted, jobs, progress)
                for (name, path), written in zip(alike.items(), results, strict=True):
                    files[name][role] = _file(path, written)
        for order in orders:
            instance = self._instance(order, proven[order.name], files[order.name])
            write_text(directory / instance.program.path, self.study.group.program.text)
            write_text(directory / instance.input.path, order.case.text)
            yield instance

    def _facts(self, order: Order) -> dict[str, Any]:
        matrix, run = self.formulation.matrix, self.study.runs[order.case.name]
        sizes = {"rows": matrix.rows, "columns": matrix.columns, "nonzeros": matrix.nonzeros}
        return {
            "name": order.name,
            "family": self.study.group.family,
            **sizes,
            "outputs": run.outputs,
            "steps": run.steps,
        }

    def _estimate(self, order: Order) -> Estimate:
        matrix, group = self.formulation.matrix, self.study.group
        disk = sum(
            LIST_BYTES_FOR_A_COLUMN[role] * matrix.columns
            if role in LIST_BYTES_FOR_A_COLUMN
            else estimated_bytes(matrix, dialect_of(Path(path)), is_gzipped(Path(path)))
            for role, path in order.paths.items()
        )
        kind = {"params": dict(group.params), "formulation": group.formulation, "objective": order.objective}
        return Estimate(**self._facts(order), **kind, disk_bytes=disk)

    def _instance(self, order: Order, proven: Mapping[str, Any], files: Mapping[Role, File]) -> Instance:
        group, outputs = self.study.group, self.study.assembly.program.outputs
        return Instance(
            **self._facts(order),
            **recipe_of(self.study, order.case, order.objective),
            **proven,
            problem=group.problem,
            size=group.size or "single",
            case=order.case.name,
            max_gates=group.max_gates,
            input_columns=self.formulation.matrix.inputs,
            output_columns=tuple(
                Output(name=each.name, kind=each.kind, shape=each.shape) for each in outputs
            ),
            files=dict(sorted(files.items())),
        )


def _file(path: str, written: Written) -> File:
    return File(path=path, **asdict(written))
