"""Reading text as people save it, and writing files that appear only when whole."""

import codecs
import hashlib
import io
import logging
import os
import secrets
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from sparktope.errors import InputError, Place

MAX_TEXT_BYTES = 4 * 2**20
PARTIAL_SUFFIX = ".partial"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans("\u00a0\u2007\u202f\u2009\u3000\r", "     \n", "\u200b\ufeff\x1a")


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes give away, if they do."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    match head[:4]:
        case head if len(head) == 4 and head[0] and not head[1] and not head[3]:
            return "utf-16-le"
        case head if len(head) == 4 and head[1] and not head[0] and not head[2]:
            return "utf-16-be"
    return None


def decode_text(data: bytes, name: str) -> str:
    """Text with plain spaces and line feeds, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    encoding = marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8-sig"):
            raise InputError(f"this is not valid {encoding}", Place(name), "save it as UTF-8") from error
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("this is not a text file", Place(name), "save it as plain UTF-8 text")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").translate(_PLAIN)


def read_text(path: Path, limit: int = MAX_TEXT_BYTES) -> str:
    """The decoded text of a user's file of at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read this file: {reason}", Place(str(path)), "check the path") from error
    if len(data) > limit:
        raise InputError(
            f"this file is larger than the limit of {limit // 2**20} MiB",
            Place(str(path)),
            "check that it is the file you meant",
        )
    return decode_text(data, str(path))


def read_unpacked(path: Path, limit: int) -> bytes | None:
    """Return the content of a user's file, gzipped or not, or None if it is more than `limit` bytes."""
    from isal import igzip, isal_zlib

    content = io.BytesIO()  # which gives up its bytes without a copy
    try:
        with path.open("rb") as file:
            source = igzip.open(file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            if os.fstat(file.fileno()).st_size > limit:
                return None
            while piece := source.read(2**20):
                content.write(piece)
                if content.tell() > limit:
                    return None
    except (OSError, ValueError, EOFError, zlib.error, isal_zlib.error) as error:
        reason, hint = getattr(error, "strerror", None) or error, "check the path, and that the file is whole"
        raise InputError(f"cannot read this file: {reason}", Place(str(path)), hint) from error
    return content.getvalue()


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Write under a hidden name, which becomes `path` only if the block ends without an error."""
    require_replaceable(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(6)}{PARTIAL_SUFFIX}")
    try:
        with partial.open("xb") as file:
            yield file
        partial.replace(path)
    except BaseException as error:
        partial.unlink(missing_ok=True)
        if isinstance(error, OSError) and error.filename in (None, os.fspath(partial)) and error.errno:
            error.filename = os.fspath(path)
        raise


def require_replaceable(path: Path) -> None:
    """Renaming over a device or a pipe would destroy it."""
    if path.exists() and not path.is_file():
        raise InputError("this is a folder, a device or a pipe", Place(str(path)), "give the name of a file")


def refuse_foreign(paths: Iterable[Path], otherwise: str) -> None:
    """Stop before anything is written, if any of these is in the way. None of them is known to be ours."""
    for path in filter(os.path.lexists, paths):
        raise InputError(
            "this is in the way, and Sparktope did not write it",
            Place(str(path)),
            f"move it away, or {otherwise}",
        )


def write_text(path: Path, text: str) -> None:
    with whole_file(path) as file:
        file.write(text.encode())


@contextmanager
def locked(path: Path, holder: str) -> Iterator[None]:
    """Hold a lock file, waiting with a warning if `holder` has it. The lock dies with its process."""
    from filelock import FileLock, Timeout  # slow to import

    lock = FileLock(path)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        logging.getLogger(__name__).warning("%s is using %s; waiting for it to finish", holder, path.parent)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def require_space(directory: Path, needed: int) -> None:
    """Refuse to start on what the disk cannot hold. The directory need not exist yet."""
    existing = next(path for path in (directory, *directory.absolute().parents) if path.exists())
    if needed > (free := shutil.disk_usage(existing).free):
        raise InputError(
            f"this needs about {human_bytes(needed)} of disk space, and {human_bytes(free)} is free",
            Place(str(directory)),
            "free some space, write elsewhere, use the .gz formats, or build less",
        )


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def human_bytes(count: float) -> str:
    """A size in decimal units, such as '1.5 GB'."""
    for unit, size in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if count >= size:
            return f"{count / size:.1f} {unit}"
    return f"{count:.0f} B"
