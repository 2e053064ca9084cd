"""An archive as Zenodo can hold it: flat names, no empty file, at most 100 files and 50 GB."""

from collections.abc import Sequence
from dataclasses import replace

from sparktope.benchmarking.archive.contents import Contents, Location
from sparktope.benchmarking.archive.documents import document_names, documents
from sparktope.benchmarking.archive.source import Source
from sparktope.benchmarking.archive.tar.writing import Entry, data_offsets, entry_of, tar_of
from sparktope.benchmarking.directory.manifest import File
from sparktope.errors import InputError, Place
from sparktope.files import human_bytes

MAX_FILES = 100
MAX_BYTES = 50 * 10**9


def flatten(source: Source) -> list[Entry]:
    """Each file on its own if they are few enough; otherwise in tar files of whole instances."""
    contents = source.contents
    files = contents.files()
    room = MAX_FILES - len(document_names(contents.manifest))
    uploads: list[Entry] = []
    locations: dict[str, Location] = {}
    if len(files) <= room and all(file.bytes for file in files):
        for entry in source.entries(files):
            locations[entry.name] = Location(name=entry.name.rpartition("/")[2])
            uploads.append(replace(entry, name=locations[entry.name].name))
    else:
        for name, bundled in _bundles(contents, room).items():
            offsets = data_offsets((file.path, file.bytes) for file in bundled)
            locations |= {
                file.path: Location(name=name, offset=at) for file, at in zip(bundled, offsets, strict=True)
            }
            uploads.append(tar_of(name, source.entries(bundled)))
    uploads += [
        entry_of(name, data) for name, data in documents(replace(contents, locations=locations)).items()
    ]
    if (total := sum(entry.size for entry in uploads)) > MAX_BYTES:
        message = f"this is {human_bytes(total)}, and a Zenodo record holds at most {human_bytes(MAX_BYTES)}"
        raise InputError(
            message, Place(source.origin), "publish a recipe ('pack --recipe'), or split the suite"
        )
    return uploads


def _bundles(contents: Contents, room: int) -> dict[str, Sequence[File]]:
    instances = () if contents.recipe else contents.manifest.instances
    bundles: dict[str, Sequence[File]] = {"_sources.tar": replace(contents, recipe=True).files()}
    count = min(len(instances), room - len(bundles))
    for number in range(count):
        share = instances[number * len(instances) // count : (number + 1) * len(instances) // count]
        name = share[0].name if count == len(instances) else f"part-{number + 1:02}"
        bundles[f"{name}.tar"] = [file for instance in share for file in instance.files.values()]
    return bundles
