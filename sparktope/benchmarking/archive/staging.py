"""A hidden folder in which files arrive and are checked, before any of them gets its name."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from sparktope.benchmarking.archive.contents import ASK_PUBLISHER, refuse_web_page
from sparktope.benchmarking.archive.progress_bars import byte_progress
from sparktope.benchmarking.archive.source import Source
from sparktope.benchmarking.directory.instance_files import check_file, stored_problem
from sparktope.benchmarking.directory.manifest import File
from sparktope.errors import CheckError, InputError, Place
from sparktope.files import PARTIAL_SUFFIX, require_space

INBOX = ".incoming"
_LOCK = "lock"
_MARK = "made-by-sparktope"


@contextmanager
def open_inbox(directory: Path) -> Iterator[Path]:
    """After a failure, what has arrived stays for the next try; if nothing has, no trace is left."""
    is_new, inbox = not directory.exists(), directory / INBOX
    _claim(inbox)
    lock = FileLock(inbox / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            "another command is writing here", Place(str(directory)), "wait for it to end"
        ) from None
    is_done = False
    try:
        yield inbox
        is_done = True
    finally:
        arrived = (
            path for path in inbox.rglob("*") if path.is_file() and path.stat().st_size and path.name != _LOCK
        )
        if is_done or not any(arrived):
            shutil.rmtree(inbox, ignore_errors=True)
        lock.release()
        if is_new:
            with suppress(OSError):
                directory.rmdir()


def _claim(inbox: Path) -> None:
    """The whole folder is deleted in the end, so it must be new, empty or marked as ours."""
    is_free = not inbox.exists() or (
        inbox.is_dir() and (not any(inbox.iterdir()) or (inbox / _MARK).exists())
    )
    if inbox.is_symlink() or not is_free:
        hint = "move it away, or choose a new directory"
        raise InputError("this is in the way of the folder that files arrive in", Place(str(inbox)), hint)
    inbox.mkdir(parents=True, exist_ok=True)
    (inbox / _MARK).touch()


def collect(source: Source, files: Sequence[File], inbox: Path) -> None:
    """Bring each file to its path under the inbox, going on from where an earlier try stopped."""
    missing = [file for file in files if stored_problem(inbox / file.path, file)]
    remaining = sum(max(0, file.bytes - size_of(_partial(inbox, file))) for file in missing)
    require_space(inbox, remaining)
    source.expect(missing)
    with byte_progress("copying", remaining) as progress:
        for file in missing:
            try:
                _receive(source, file, inbox, progress.update)
            except CheckError:  # the fault may have been in the transfer, or in a part kept from before
                _receive(source, file, inbox, progress.update)


def size_of(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _partial(inbox: Path, file: File) -> Path:
    """Named by the hash, so that a part of another version is never continued."""
    return inbox / f"{file.sha256}{PARTIAL_SUFFIX}{Path(file.path).suffix}"


def _receive(source: Source, file: File, inbox: Path, progress: Callable[[int], object]) -> None:
    partial = _partial(inbox, file)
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
        check_file(inbox, file.model_copy(update={"path": partial.name}))
    except CheckError as error:
        partial.unlink()
        raise CheckError(error.message, source.place(file.path), ASK_PUBLISHER) from error
    move(partial, inbox / file.path)


def move(old: Path, new: Path) -> None:
    new.parent.mkdir(exist_ok=True)
    old.replace(new)
