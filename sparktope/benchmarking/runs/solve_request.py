"""A request describes one solve of a run, and the conditions under which its result stays current."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sparktope.benchmarking.directory.manifest import Instance
from sparktope.benchmarking.directory.settings import Limits
from sparktope.benchmarking.runs.record import Judgement, Record, digest, for_an_lp, lp_id
from sparktope.benchmarking.runs.subjects import ModelChoice, choose_model
from sparktope.machine import anonymous, this_machine
from sparktope.solvers.plugin import Promise
from sparktope.solvers.probe import Solver


@dataclass(frozen=True)
class SolveRequest:
    directory: Path  # absolute
    instance: Instance
    solver: Solver
    limits: Limits
    tolerance: float
    repeat: int = 1
    jobs: int = 1
    permutation: int = 0

    @property
    def model(self) -> ModelChoice | None:
        return choose_model(self.instance, self.solver.description.formats)

    @property
    def command(self) -> tuple[str, ...]:
        words = self.solver.config.command or ()
        return tuple(Path(word).name if Path(word).is_absolute() else anonymous(word) for word in words)

    def conditions(self) -> str:
        """Hash all that outdates a result. Newer settings count only if set, so old results stay current."""
        solver, config, model = self.solver, self.solver.config, self.model
        newer = {key: value for key in ("accuracy", "promise") if (value := getattr(config, key))}
        if isinstance(config.promise, Promise):
            newer["promise"] = vars(config.promise)
        if config.gap is not None or config.function:
            newer |= {"gap": config.gap, "function": config.function}
        shared = digest(
            [lp_id(self.instance), model and model.file.content_sha256, model and model.format],
            [solver.plugin, solver.description.version, dict(config.options), config.command or ()],
            [float(self.limits.time), self.limits.memory, self.tolerance],
            *newer.items(),
        )
        return shared[:16] + (f".{self.permutation}" if self.permutation else "")

    def kept_path(self, folder: str, suffix: str) -> str:
        """New conditions get new files, so that an interrupted solve cannot overwrite those of a record."""
        which = f"{self.repeat}p{self.permutation}" if self.permutation else self.repeat
        name = f"{self.solver.config.name[:150]}.{self.conditions()[:8]}.{which}{suffix}"
        return f"{folder}/{self.instance.name}/{name}"

    def record(self, judgement: Judgement, **measured: Any) -> Record:
        config, description, model = self.solver.config, self.solver.description, self.model
        about = self.instance.model_dump(include=set(Record.model_fields))  # family, size, rows and so on
        judged = judgement.model_dump()
        promise = description.promise if self.instance.is_mip else Promise(**for_an_lp(description.promise))
        judged["promise"] = None if self.solver.missing else promise
        judged["message"] = anonymous(" ".join(judgement.message.split()), self.directory)
        return Record(
            **about,
            **judged,
            **measured,
            instance=self.instance.name,
            solver=config.name,
            repeat=self.repeat,
            permutation=self.permutation,
            accuracy=description.accuracy,
            finished=datetime.now(UTC).isoformat(timespec="seconds"),
            plugin=self.solver.plugin,
            solver_version=description.version,
            options={
                name: anonymous(value) if isinstance(value, str) else value
                for name, value in config.options.items()
            },
            command=self.command,
            restricted=description.restricted,
            time_limit=self.limits.time,
            memory_limit=self.limits.memory,
            tolerance=self.tolerance,
            jobs=self.jobs,
            machine=this_machine(),
            lp_id=lp_id(self.instance),
            file_format=model.format if model else None,
            lp_sha256=model.file.content_sha256 if model else None,
            conditions=self.conditions(),
        )
