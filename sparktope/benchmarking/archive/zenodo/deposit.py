"""Bringing a Zenodo draft into line with an archive, and releasing it if asked."""

import html
import logging
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from sparktope.benchmarking.archive.documents import description_of, title_of
from sparktope.benchmarking.archive.progress_bars import byte_progress
from sparktope.benchmarking.archive.source import Source
from sparktope.benchmarking.archive.web.client import TransferError
from sparktope.benchmarking.archive.zenodo.api import Deposition, Upload, Zenodo, upload_of
from sparktope.benchmarking.archive.zenodo.flatten import flatten
from sparktope.benchmarking.archive.zenodo.receipt import Receipt, read_receipt, receipt_path, write_receipt
from sparktope.errors import CheckError, InputError, Place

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
        uploads = [
            upload_of(entry, progress.update) for entry in entries
        ]  # finds damage before anything is sent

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
    """A new draft, or the one that a lost reply left open, unless someone has put their own files in it."""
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
    """Checked here, since Zenodo would fill a missing licence in with CC0."""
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
