"""A note beside an archive of the deposition that it went to, so that a second try makes no second record."""

import json
import os
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from sparktope.errors import InputError, Place
from sparktope.files import read_text, write_text

FORMAT = 1


class Receipt(BaseModel):
    suite: str
    deposition: int
    new_version_of: int | None = None


class _Receipts(BaseModel):
    """Strict, since Zenodo's own metadata files have names like a receipt's."""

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
