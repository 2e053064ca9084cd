"""This module brings an archive's files into a directory, for both `fetch` and `publish`.

Files arrive in a hidden staging folder, and the directory stays as it was until all of them have been
checked. Only files that an earlier fetch or publish wrote are ever replaced or deleted.
"""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock, Timeout

from sparktope.benchmarking.archive.contents import (
    ASK_PUBLISHER,
    INDEX,
    Contents,
    Index,
    check_layout,
    parse_index,
    refuse_web_page,
)
from sparktope.benchmarking.archive.documents import CITATION, PAGES, SUMS, document_names, documents
from sparktope.benchmarking.archive.source import Source, byte_progress
from sparktope.benchmarking.directory.instance_files import check_file, stored_problem
from sparktope.benchmarking.directory.manifest import (
    MANIFEST,
    MAX_MANIFEST_BYTES,
    File,
    Globs,
    Instance,
    Manifest,
    read_manifest,
)
from sparktope.errors import CheckError, InputError, Place, SparktopeError
from sparktope.files import PARTIAL_SUFFIX, read_text, require_space, sha256_of
from sparktope.pages.markup import one_line
from sparktope.version import __version__

_EDITABLE = (*PAGES, CITATION)


@dataclass(frozen=True)
class Holdings:
    """An earlier fetch or publish left these instances and files in a directory."""

    directory: Path
    instances: dict[str, Instance] = field(default_factory=dict)
    paths: frozenset[str] = frozenset()  # of the files that are ours

    def require_free(self, paths: Iterable[str]) -> None:
        for path in paths:
            if path not in self.paths and os.path.lexists(self.directory / path):
                hint = "it is not as Sparktope wrote it: move it away, or choose a new directory"
                raise InputError("this file would be overwritten", Place(str(self.directory / path)), hint)


def holdings_of(directory: Path, offered: Manifest) -> Holdings:
    index = _index(directory)
    if index is None:
        return Holdings(directory)
    if not (directory / MANIFEST).exists():  # stopped while the files got their names, all checked by then
        paths = [*document_names(offered), *(file.path for file in Contents(offered).files())]
        return Holdings(directory, {}, frozenset(paths))
    manifest = read_manifest(directory)
    if manifest.name != offered.name:
        message = f"this directory holds the suite '{manifest.name}'"
        raise InputError(message, Place(str(directory)), "choose a new directory")
    check_layout(manifest, Place(str(directory / MANIFEST)))
    paths = [*document_names(manifest), *(file.path for file in Contents(manifest, index.recipe).files())]
    instances = {instance.name: instance for instance in manifest.instances}
    return Holdings(directory, instances, frozenset(paths) - _edited(directory))


def _index(directory: Path) -> Index | None:
    """Return the directory's index, if it has one of ours. Other programs use the name `archive.json` too."""
    path = directory / INDEX
    try:
        return parse_index(read_text(path, MAX_MANIFEST_BYTES).encode(), Place(str(path)))
    except InputError:
        return None


def _edited(directory: Path) -> set[str]:
    """Return the names of the pages that someone has added or changed."""
    sums = read_text(directory / SUMS, MAX_MANIFEST_BYTES) if (directory / SUMS).is_file() else ""
    present = (name for name in _EDITABLE if (directory / name).is_file())
    return {name for name in present if f"{sha256_of(directory / name)}  {name}\n" not in sums}


STAGING = ".incoming"
_LOCK = "lock"
_MARK = "made-by-sparktope"


@contextmanager
def open_staging(directory: Path) -> Iterator[Path]:
    """Lock the staging folder. After a failure it stays for the next try, unless nothing has arrived."""
    is_new, staging = not directory.exists(), directory / STAGING
    _claim(staging)
    lock = FileLock(staging / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            "another command is writing here", Place(str(directory)), "wait for it to end"
        ) from None
    is_done = False
    try:
        yield staging
        is_done = True
    finally:
        arrived = (
            path
            for path in staging.rglob("*")
            if path.is_file() and path.stat().st_size and path.name != _LOCK
        )
        if is_done or not any(arrived):
            shutil.rmtree(staging, ignore_errors=True)
        lock.release()
        if is_new:
            with suppress(OSError):
                directory.rmdir()


def _claim(staging: Path) -> None:
    """The whole folder is deleted in the end, so it must be new, empty or marked as ours."""
    is_free = not staging.exists() or (
        staging.is_dir() and (not any(staging.iterdir()) or (staging / _MARK).exists())
    )
    if staging.is_symlink() or not is_free:
        hint = "move it away, or choose a new directory"
        raise InputError("this is in the way of the folder that files arrive in", Place(str(staging)), hint)
    staging.mkdir(parents=True, exist_ok=True)
    (staging / _MARK).touch()


def collect(source: Source, files: Sequence[File], staging: Path) -> None:
    """Bring each file to its path under the staging, going on from where an earlier try stopped."""
    missing = [file for file in files if stored_problem(staging / file.path, file)]
    remaining = sum(max(0, file.bytes - size_of(_partial(staging, file))) for file in missing)
    require_space(staging, remaining)
    source.expect(missing)
    with byte_progress("copying", remaining) as progress:
        for file in missing:
            try:
                _receive(source, file, staging, progress.update)
            except CheckError:  # the fault may have been in the transfer, or in a part kept from before
                _receive(source, file, staging, progress.update)


def size_of(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _partial(staging: Path, file: File) -> Path:
    """Return an unfinished file's path. It is named by the hash, so another version is never continued."""
    return staging / f"{file.sha256}{PARTIAL_SUFFIX}{Path(file.path).suffix}"


def _receive(source: Source, file: File, staging: Path, progress: Callable[[int], object]) -> None:
    partial = _partial(staging, file)
    try:
        with partial.open("ab") as sink:
            for chunk in source.chunks(file.path, sink.tell()) if sink.tell() < file.bytes else ():
                if not sink.tell() and file.path.endswith(".gz"):
                    refuse_web_page(chunk, source.place(file.path))
                if sink.tell() + len(chunk) > file.bytes:
                    raise CheckError(
                        f"this file is larger than the {file.bytes:,} bytes that the manifest declares"
                    )
                progress(sink.write(chunk))
        check_file(staging, file.model_copy(update={"path": partial.name}))
    except CheckError as error:
        partial.unlink()
        raise CheckError(error.message, source.place(file.path), ASK_PUBLISHER) from error
    move(partial, staging / file.path)


def move(old: Path, new: Path) -> None:
    new.parent.mkdir(exist_ok=True)
    old.replace(new)


ByName = dict[str, Instance]


def receive(source: Source, directory: Path, staging: Path, *, only: Globs, as_recipe: bool) -> Manifest:
    """Add the chosen instances to those that the directory has. A recipe is followed unless `as_recipe`."""
    offered = source.contents
    chosen = offered.manifest.select(only)
    holdings = holdings_of(directory, offered.manifest)
    wanted = Contents(offered.manifest, offered.recipe and as_recipe).files(chosen)
    holdings.require_free([*document_names(offered.manifest), *(file.path for file in wanted)])
    held = holdings.instances
    same = {each.name: held[each.name] for each in offered.manifest.instances if _is_same(each, held)}
    kept = {} if only is None else _kept(held, same, chosen, directory)
    if offered.recipe and not as_recipe:
        whole = {name: each for name, each in same.items() if not _lacking(directory, each.all_files())}
        kept |= whole
        new = _follow(source, [each for each in chosen if each.name not in whole], staging)
        arrived = Contents(offered.manifest).files(new)
    else:
        new, arrived = chosen, _lacking(directory, offered.files(chosen))
        collect(source, arrived, staging)
    instances = kept | {each.name: each for each in new}
    manifest = offered.manifest.having(
        [instances[name] for name in offered.manifest.names() if name in instances]
    )
    _commit(Contents(manifest, offered.recipe and as_recipe), arrived, holdings, staging)
    return manifest


def _kept(held: ByName, same: ByName, chosen: Sequence[Instance], directory: Path) -> ByName:
    """Return the instances from earlier fetches that stay beside the chosen ones."""
    present = {name for name, each in held.items() if (directory / each.models()[0].path).exists()}
    others = present - {each.name for each in chosen}
    if outdated := others - same.keys():
        message = f"this directory has {min(outdated)} from another version of the suite"
        raise InputError(message, Place(str(directory)), "fetch without --only, or choose another --out")
    return {name: held[name] for name in others}


def _is_same(offered: Instance, held: ByName) -> bool:
    """Say whether the instance is held already, apart from how its files were compressed."""
    stored = {"files": {"__all__": {"sha256", "bytes"}}}
    twin = held.get(offered.name)
    return twin is not None and offered.model_dump(exclude=stored) == twin.model_dump(exclude=stored)


def _lacking(directory: Path, files: Sequence[File]) -> list[File]:
    return [file for file in files if stored_problem(directory / file.path, file)]


def _follow(recipe: Source, instances: Sequence[Instance], staging: Path) -> list[Instance]:
    from sparktope.benchmarking.building.restore import rebuild  # only a recipe needs the compiler

    collect(recipe, recipe.contents.files(instances), staging)
    generator = recipe.contents.manifest.generator
    try:
        return rebuild(staging, instances, generator=generator)
    except SparktopeError as error:
        is_ours = generator == __version__
        if is_ours and not isinstance(error, CheckError):
            raise
        maker = f"Sparktope {one_line(generator):.40}"
        hint = ASK_PUBLISHER if is_ours else f"fetch it with {maker}, or get the full archive"
        message = f"this recipe was made by {maker}: {error.message}"
        raise CheckError(message, Place(recipe.origin), hint) from error


def _commit(contents: Contents, arrived: Sequence[File], old: Holdings, staging: Path) -> None:
    """The index comes first, to mark the directory as ours, and the manifest last, to mark it as whole."""
    texts, directory = documents(contents), old.directory
    for name, data in texts.items():
        (staging / name).write_bytes(data)
    move(staging / INDEX, directory / INDEX)
    (directory / MANIFEST).unlink(missing_ok=True)
    for path in old.paths - {*texts, *(file.path for file in contents.files())}:
        (directory / path).unlink(missing_ok=True)
    for path in [*(file.path for file in arrived), *(texts.keys() - {INDEX, MANIFEST}), MANIFEST]:
        move(staging / path, directory / path)
