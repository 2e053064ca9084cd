"""What an earlier fetch or publish left in a directory. Nothing else there may be replaced or deleted."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from sparktope.benchmarking.archive.contents import INDEX, Contents, Index, check_layout, parse_index
from sparktope.benchmarking.archive.documents import CITATION, PAGES, SUMS, document_names
from sparktope.benchmarking.directory.manifest import (
    MANIFEST,
    MAX_MANIFEST_BYTES,
    Instance,
    Manifest,
    read_manifest,
)
from sparktope.errors import InputError, Place
from sparktope.files import read_text, sha256_of

_EDITABLE = (*PAGES, CITATION)


@dataclass(frozen=True)
class Holdings:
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
    """Other programs have files of this name too."""
    path = directory / INDEX
    try:
        return parse_index(read_text(path, MAX_MANIFEST_BYTES).encode(), Place(str(path)))
    except InputError:
        return None


def _edited(directory: Path) -> set[str]:
    """The pages that someone has added or changed."""
    sums = read_text(directory / SUMS, MAX_MANIFEST_BYTES) if (directory / SUMS).is_file() else ""
    present = (name for name in _EDITABLE if (directory / name).is_file())
    return {name for name in present if f"{sha256_of(directory / name)}  {name}\n" not in sums}
