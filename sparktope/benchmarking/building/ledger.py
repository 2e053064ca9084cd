"""The ledger records what a directory holds, and stays truthful while a build changes it.

From the first change to the last, the manifest goes by another name. So an interrupted build never
looks finished, and the next one still knows what it may keep and which files are ours.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from sparktope.benchmarking.building.compiled_size import CompiledSize
from sparktope.benchmarking.directory.instance_files import stored_problem
from sparktope.benchmarking.directory.manifest import (
    FOLDERS,
    MANIFEST,
    MAX_MANIFEST_BYTES,
    UNFINISHED,
    File,
    Instance,
    Manifest,
    Metadata,
    format_for,
    miplib_lists,
    parse_manifest,
    write_manifest,
)
from sparktope.benchmarking.directory.settings import SETTINGS, are_our_settings
from sparktope.benchmarking.suite.size_plan import InstancePlan
from sparktope.errors import InputError, Place
from sparktope.files import PARTIAL_SUFFIX, locked, read_text, refuse_foreign, write_text
from sparktope.version import __version__

LOCK = ".build.lock"


class Ledger:
    def __init__(self, directory: Path, old: Manifest, written_at: int, claimed: Iterable[str] = ()) -> None:
        """`claimed` are the paths that are ours besides those of the manifest's instances."""
        self._directory, self._old, self._claimed = directory, old, set(claimed)
        self._listed = {instance.name: instance for instance in old.instances if old.generator == __version__}
        files = {file for instance in self._listed.values() for file in instance.all_files()}
        self._intact = {file for file in files if _is_intact(directory / file.path, file, written_at)}
        self._instances = {
            name: each for name, each in self._listed.items() if self._intact >= set(each.all_files())
        }

    def outdated(self, sizes: Iterable[CompiledSize], with_current: bool = False) -> list[CompiledSize]:
        """Cut the sizes down to the instances that need work, and to the files that those lack."""
        remaining = []
        for size in sizes:
            instances = (self._keeping_files(size, instance) for instance in size.plan.instances)
            if wanted := tuple(
                each for each in instances if with_current or not self._is_current(size, each)
            ):
                remaining.append(replace(size, plan=replace(size.plan, instances=wanted)))
        return remaining

    def _keeping_files(self, size: CompiledSize, planned: InstancePlan) -> InstancePlan:
        """Undamaged files stay, if they were made from the very same program, input and options."""
        listed, paths = self._listed.get(planned.name), planned.to_write
        if not listed or any(
            getattr(listed, key) != new for key, new in size.defining_fields(planned).items()
        ):
            return planned
        intact = {role: file for role, file in listed.files.items() if file in self._intact}
        kept = {role: file for role, file in intact.items() if file.path == paths.get(role)}
        return replace(planned, to_write={role: paths[role] for role in paths if role not in kept}, kept=kept)

    def _is_current(self, size: CompiledSize, planned: InstancePlan) -> bool:
        if planned.to_write or not (listed := self._instances.get(planned.name)):
            return False
        return (listed.files, listed.problem) == (planned.kept, size.plan.problem)

    def claim(self, sizes: Iterable[CompiledSize]) -> None:
        """Refuse a build that would replace a file that no build wrote."""
        wanted = set(miplib_lists(self._old))
        for size in sizes:
            for instance in size.plan.instances:
                texts = (size.defining_fields(instance)[key] for key in ("program", "input"))
                wanted.update(instance.to_write.values(), (file.path for file in instance.kept.values()))
                wanted.update(
                    file.path for file in texts if stored_problem(self._directory / file.path, file)
                )
        unknown = [
            self._directory / path for path in sorted(wanted - self._claimed - _paths(self._old.instances))
        ]
        settings = self._directory / SETTINGS
        refuse_foreign(
            unknown if are_our_settings(settings) else [settings, *unknown], "choose another --out"
        )
        self._claimed |= wanted

    def begin(self, planned: Sequence[InstancePlan]) -> None:
        """Outdated files go now: once unlisted, a build that is interrupted would lose track of them."""
        if not planned:
            return
        for instance in planned:
            self._instances.pop(instance.name, None)
        self.add([])
        kept = {file.path for instance in planned for file in instance.kept.values()}
        outdated = _paths(self._old.instances) - _paths(self._instances.values()) - kept
        for name in (MANIFEST, *miplib_lists(self._old), *outdated):
            (self._directory / name).unlink(missing_ok=True)

    def add(self, instances: Sequence[Instance]) -> None:
        self._instances |= {instance.name: instance for instance in instances}
        manifest = self._manifest(list(self._instances), self._old.metadata).model_dump(mode="json")
        write_text(self._directory / UNFINISHED, json.dumps(manifest | {"claimed": sorted(self._claimed)}))

    def finish(self, names: Sequence[str], metadata: Metadata) -> Manifest:
        """List those of the suite's instances that exist, and delete the files that are no longer listed."""
        manifest = self._manifest(names, metadata)
        write_manifest(self._directory, manifest)
        (self._directory / UNFINISHED).unlink(missing_ok=True)
        for path in _paths(self._old.instances) - _paths(manifest.instances):
            (self._directory / path).unlink(missing_ok=True)
        return manifest

    def _manifest(self, names: Sequence[str], metadata: Metadata) -> Manifest:
        instances = tuple(self._instances[name] for name in names if name in self._instances)
        version = format_for(instances)
        return Manifest(
            format=version, name=self._old.name, generator=__version__, metadata=metadata, instances=instances
        )


def read_ledger(directory: Path, suite: str) -> Ledger:
    for path in (directory / MANIFEST, directory / UNFINISHED):
        if not path.is_file():
            continue
        try:
            old = parse_manifest(text := read_text(path, MAX_MANIFEST_BYTES), str(path))
        except InputError as error:
            hint = (
                error.hint
                if "upgrade" in error.hint
                else "delete this file to build afresh, or choose another --out"
            )
            raise InputError(error.message, error.place, hint) from error
        if old.name != suite:
            raise InputError(
                f"this directory holds the suite '{old.name}'", Place(str(directory)), "choose another --out"
            )
        claimed = miplib_lists(old) if path.name == MANIFEST else json.loads(text).get("claimed")
        if claimed is None:  # an unfinished build of release 0.1.0 did not say what it was writing
            claimed = [
                f"{folder}/{each.name}" for folder in FOLDERS for each in (directory / folder).glob("*")
            ]
        return Ledger(directory, old, path.stat().st_mtime_ns, map(str, claimed))
    return Ledger(directory, Manifest(name=suite, generator=__version__, instances=()), 0)


@contextmanager
def locked_ledger(directory: Path, suite: str) -> Iterator[Ledger]:
    directory.mkdir(parents=True, exist_ok=True)
    with locked(directory / LOCK, "another build"):
        for folder in FOLDERS:
            for leftover in (directory / folder).glob(f".{'[0-9a-f]' * 12}{PARTIAL_SUFFIX}"):
                leftover.unlink()
        yield read_ledger(directory, suite)


def _is_intact(path: Path, file: File, written_at: int) -> bool:
    """Hashing costs nearly as much as building, so only files touched after the manifest are hashed."""
    untouched = path.is_file() and path.stat().st_size == file.bytes and path.stat().st_ctime_ns < written_at
    return untouched or stored_problem(path, file) is None


def _paths(instances: Iterable[Instance]) -> set[str]:
    """Return the instances' paths within our own folders, whatever a foreign manifest may list."""
    paths = {file.path for instance in instances for file in instance.all_files()}
    return {path for path in paths if path.partition("/")[0] in FOLDERS}
