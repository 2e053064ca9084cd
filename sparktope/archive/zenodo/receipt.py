"""A note beside an archive of the deposition that it went to, so that a second try makes no second record."""

import json
from pathlib import Path

from pydantic import BaseModel

from sparktope.errors import InputError, Place
from sparktope.files import read_text, write_text

FORMAT = 1


class Receipt(BaseModel):
    suite: str
    deposition: int
    new_version_of: int | None = None


class _Receipts(BaseModel):
    format: int = FORMAT
    servers: dict[str, Receipt] = {}


def receipt_path(archive: Path) -> Path:
    return Path(f"{archive.resolve()}.zenodo.json")


def read_receipt(archive: Path, api: str) -> Receipt | None:
    return _read(receipt_path(archive)).servers.get(api)


def write_receipt(archive: Path, api: str, receipt: Receipt) -> None:
    path = receipt_path(archive)
    write_text(path, _Receipts(servers=_read(path).servers | {api: receipt}).model_dump_json(indent=1) + "\n")


def _read(path: Path) -> _Receipts:
    if not path.exists():
        return _Receipts()
    try:
        data = json.loads(read_text(path))
        if isinstance(data, dict) and isinstance(data.get("format"), int) and data["format"] > FORMAT:
            message = f"this receipt has format {data['format']}, and this release reads format {FORMAT}"
            raise InputError(message, Place(str(path)), "upgrade sparktope")
        return _Receipts.model_validate(data)
    except (ValueError, RecursionError) as error:
        hint = "delete it, and name any earlier draft with --draft ID"
        raise InputError("this receipt cannot be read", Place(str(path)), hint) from error
