"""One solve that a run wants done, and the conditions under which its result stays good."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sparktope.directory.instance_files import choose_model, format_of
from sparktope.directory.manifest import File, Instance
from sparktope.directory.settings import Limits
from sparktope.runs.machine import anonymous, this_machine
from sparktope.runs.record import Judgement, Record, digest, lp_id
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

    @property
    def model(self) -> File | None:
        return choose_model(self.instance, self.solver.description.formats)

    @property
    def command(self) -> tuple[str, ...]:
        words = self.solver.config.command or ()
        return tuple(Path(word).name if Path(word).is_absolute() else anonymous(word) for word in words)

    def conditions(self) -> str:
        solver, model = self.solver, self.model
        return digest(
            [lp_id(self.instance), model and model.content_sha256, model and format_of(model)],
            [
                solver.plugin,
                solver.description.version,
                dict(solver.config.options),
                solver.config.command or (),
            ],
            [float(self.limits.time), self.limits.memory, self.tolerance],
        )[:16]

    def kept_path(self, folder: str, suffix: str) -> str:
        """New conditions get new files, so that an interrupted solve cannot overwrite those of a record."""
        name = f"{self.solver.config.name[:150]}.{self.conditions()[:8]}.{self.repeat}{suffix}"
        return f"{folder}/{self.instance.name}/{name}"

    def record(self, judgement: Judgement, **measured: Any) -> Record:
        config, description, model = self.solver.config, self.solver.description, self.model
        about = self.instance.model_dump(include=set(Record.model_fields))  # family, size, rows and so on
        judged = judgement.model_dump()
        judged["message"] = anonymous(" ".join(judgement.message.split()), self.directory)
        return Record(
            **about,
            **judged,
            **measured,
            instance=self.instance.name,
            solver=config.name,
            repeat=self.repeat,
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
            file_format=format_of(model) if model else None,
            lp_sha256=model.content_sha256 if model else None,
            conditions=self.conditions(),
        )
