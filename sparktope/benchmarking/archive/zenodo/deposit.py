"""`deposit` brings a Zenodo draft into line with an archive, and releases it if asked.

A record has no folders and no empty files, and holds at most 100 files and 50 GB. A receipt beside the
archive names the draft, so that a second try makes no second record.
"""

import html
import json
import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from sparktope.benchmarking.archive.contents import Contents, Location
from sparktope.benchmarking.archive.documents import description_of, document_names, documents, title_of
from sparktope.benchmarking.archive.source import Entry, Source, byte_progress, entry_of
from sparktope.benchmarking.archive.tar import data_offsets, tar_of
from sparktope.benchmarking.archive.web import TransferError
from sparktope.benchmarking.archive.zenodo.api import Deposition, Upload, Zenodo, upload_of
from sparktope.benchmarking.directory.manifest import File
from sparktope.errors import CheckError, InputError, Place
from sparktope.files import human_bytes, read_text, write_text

MAX_FILES = 100
MAX_BYTES = 50 * 10**9


def flatten(source: Source) -> list[Entry]:
    """Return each file on its own if they are few enough, and otherwise tar files of whole instances."""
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


FORMAT = 1


class Receipt(BaseModel):
    suite: str
    deposition: int
    new_version_of: int | None = None


class _Receipts(BaseModel):
    """Unknown fields are refused, since Zenodo's own metadata files have names like a receipt's."""

    model_config = ConfigDict(extra="forbid")

    format: int
    servers: dict[str, Receipt]


def receipt_path(archive: Path) -> Path:
    return Path(f"{archive.resolve()}.zenodo.json")


def read_receipt(archive: Path, api: str) -> Receipt | None:
    return _read(receipt_path(archive)).servers.get(api)


def write_receipt(archive: Path, api: str, receipt: Receipt) -> None:
    path = receipt_path(archive)
    receipts = _Receipts(format=FORMAT, servers=_read(path).servers | {api: receipt})
    write_text(path, receipts.model_dump_json(indent=1) + "\n")


def _read(path: Path) -> _Receipts:
    if not os.path.lexists(path):
        return _Receipts(format=FORMAT, servers={})
    try:
        data = json.loads(read_text(path))
        if isinstance(data, dict) and isinstance(data.get("format"), int) and data["format"] > FORMAT:
            message = f"this receipt has format {data['format']}, and this release reads format {FORMAT}"
            raise InputError(message, Place(str(path)), "upgrade sparktope")
        return _Receipts.model_validate(data)
    except (ValueError, RecursionError) as error:
        hint = "move it away, and name any earlier draft with --draft ID"
        raise InputError(
            "this is where the receipt goes, but it cannot be read as one", Place(str(path)), hint
        ) from error


_log = logging.getLogger(__name__)


def deposit(
    zenodo: Zenodo,
    source: Source,
    archive: Path,
    *,
    draft: int | None,
    new_version_of: int | None,
    release: bool,
) -> Deposition:
    metadata, entries = _metadata(source), flatten(source)
    with byte_progress("checking", sum(entry.size for entry in entries)) as progress:
        # Hashing every file first finds any damage before anything is sent.
        uploads = [upload_of(entry, progress.update) for entry in entries]

    suite = source.contents.manifest.name
    found = zenodo.read(draft) if draft is not None else _remembered(zenodo, archive, suite, new_version_of)
    if found and found.is_published:
        if not _holds(found, uploads):
            hint = (
                f"use --new-version-of {found.id}; or for a separate record, delete {receipt_path(archive)}"
            )
            raise InputError(f"the record {found.id} is published already, with other files", hint=hint)
        return found
    if found is None:
        found = zenodo.create() if new_version_of is None else _next_version(zenodo, new_version_of, uploads)
    try:
        write_receipt(
            archive, zenodo.api, Receipt(suite=suite, deposition=found.id, new_version_of=new_version_of)
        )
    except OSError as error:
        _log.warning("cannot write a receipt (%s); to resume, use --draft %d", error.strerror, found.id)

    zenodo.describe(found, metadata)
    _send(zenodo, found, uploads)
    if not _holds(found := zenodo.read(found.id), uploads):
        raise CheckError(
            f"the files of the draft {found.id} are not those sent", hint="run the command again"
        )
    return zenodo.release(found) if release else found


def _remembered(zenodo: Zenodo, archive: Path, suite: str, new_version_of: int | None) -> Deposition | None:
    receipt = read_receipt(archive, zenodo.api)
    if receipt is None or receipt.suite != suite or new_version_of not in (None, receipt.new_version_of):
        return None
    try:
        return zenodo.read(receipt.deposition)
    except TransferError as error:
        if error.status not in (404, 410):
            raise
        _log.warning("the draft %d has been deleted; starting a new one", receipt.deposition)
        return None


def _next_version(zenodo: Zenodo, number: int, uploads: Sequence[Upload]) -> Deposition:
    """Return a new draft, or the one that a lost reply left open if it has nobody else's files."""
    if draft := zenodo.new_version(number):
        return draft
    record = zenodo.read(number)
    draft = zenodo.open_version(record)
    inherited = {(file.name, file.size, file.md5) for file in record.files}
    for file in draft.files:
        is_sent = any(each.name == file.name and each.matches(file) for each in uploads)
        if not is_sent and (file.name, file.size, file.md5) not in inherited:
            message = f"the open draft {draft.id} holds {zenodo.quoted(file.name)}, which would be lost"
            raise InputError(message, hint=f"to replace its files all the same, give --draft {draft.id}")
    _log.warning("going on with the open draft %d", draft.id)
    return draft


def _send(zenodo: Zenodo, draft: Deposition, uploads: Sequence[Upload]) -> None:
    by_name = {upload.name: upload for upload in uploads}
    for file in draft.files:  # first, as what an earlier version left counts towards the limits
        if file.md5 and file.name in by_name and by_name[file.name].matches(file):
            del by_name[file.name]
        else:
            zenodo.remove(draft, file)
    with byte_progress("uploading", sum(map(len, by_name.values()))) as progress:
        stored = [zenodo.upload(draft, upload, progress.update) for upload in by_name.values()]
    if not all(file.md5 for file in stored):
        _log.warning("the server gave no checksums, so only sizes were compared")


def _holds(deposition: Deposition, uploads: Sequence[Upload]) -> bool:
    stored = {file.name: file for file in deposition.files}
    return len(stored) == len(uploads) and all(
        each.name in stored and each.matches(stored[each.name]) for each in uploads
    )


def _metadata(source: Source) -> dict[str, Any]:
    """Return the record's metadata. A licence is required, since Zenodo would otherwise choose CC0."""
    manifest = source.contents.manifest
    metadata = manifest.metadata
    if not metadata.creators or not metadata.license:
        hint = "give 'creators' and 'license' under 'metadata' in the suite, then build and pack again"
        raise InputError("a Zenodo record needs creators and a licence", Place(source.origin), hint)
    creators = [creator.model_dump(exclude_none=True) for creator in metadata.creators]
    fields = {
        "upload_type": "dataset",
        "access_right": "open",
        "publication_date": date.today().isoformat(),
        "title": title_of(manifest),
        "description": html.escape(description_of(manifest)),  # Zenodo shows this one as HTML
        "creators": [
            each | {"orcid": each["orcid"].rpartition("/")[2]} if "orcid" in each else each
            for each in creators
        ],
        "license": metadata.license.lower(),
        "version": metadata.version,
        "keywords": list(metadata.keywords),
    }
    return {key: value for key, value in fields.items() if value}
