"""`fetch` gets an archive from a file, a directory, a web address or a Zenodo record."""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from sparktope.benchmarking.archive.addresses import is_url, zenodo_record
from sparktope.benchmarking.archive.contents import INDEX, refuse_web_page
from sparktope.benchmarking.archive.receive import open_staging, receive, size_of
from sparktope.benchmarking.archive.source import FolderSource, Source, byte_progress, showing_progress
from sparktope.benchmarking.archive.tar import open_tar
from sparktope.benchmarking.archive.web import Client, Download, TransferError, WebSource, WebTarSource, shown
from sparktope.benchmarking.directory.manifest import Globs, Manifest
from sparktope.errors import CheckError, InputError, Place, SparktopeError
from sparktope.files import PARTIAL_SUFFIX, require_space

_TAR_SUFFIXES = (".tar", ".tar.gz", ".tgz")


def fetch(
    source: str | Path,
    out: str | Path,
    *,
    only: Globs = None,
    zenodo: str | None = None,
    progress: bool = False,
) -> Manifest:
    """Make `out` hold an archive's instances, each file checked, and return its manifest.

    `source` is an archive, a published directory, the address of either, or a Zenodo record's
    address or DOI. `only` has globs of instance names. `zenodo` is the server to ask about a DOI,
    if not the one that its prefix names.
    """
    directory = Path(out)
    if only is not None and os.path.realpath(source) == os.path.realpath(out):
        raise InputError("this would lose the other instances", Place(str(out)), "choose another --out")
    with (
        showing_progress(progress),
        open_staging(directory) as staging,
        _open(str(source), staging, only, zenodo) as opened,
    ):
        return receive(opened, directory, staging, only=only, as_recipe=False)


@contextmanager
def open_local(path: Path) -> Iterator[Source]:
    if path.is_dir():
        yield FolderSource(path)
    elif path.is_file():
        with open_tar(path, str(path)) as source:
            yield source
    else:
        raise InputError(
            "there is no such file", Place(str(path)), "give an archive made by 'sparktope-bench pack'"
        )


@contextmanager
def _open(text: str, staging: Path, only: Globs, zenodo: str | None) -> Iterator[Source]:
    record = None if os.path.exists(text) else zenodo_record(text.strip(), zenodo)  # noqa: PTH110 (never raises)
    if not record and not is_url(text):
        with open_local(Path(text)) as source:
            yield source
        return
    with Client() as client:
        found = _in_record(client, *record) if record else _at_url(client, text.partition("#")[0])
        if isinstance(found, str):
            with _remote_tar(client, found, staging, only) as source:
                yield source
        else:
            with closing(found):
                yield found


def _in_record(client: Client, api: str, number: int) -> WebSource | str:
    """Return the record's files, or the address of its one tar file if someone uploaded that by hand."""
    reply = client.ask_json("GET", f"{api}/records/{number}")
    record = reply if isinstance(reply, dict) else {}
    if isinstance(record.get("id"), int):
        number = record["id"]  # the DOI for all versions leads to the latest
    files = record.get("files")
    names = (
        [str(file.get("key")) for file in files if isinstance(file, dict)] if isinstance(files, list) else []
    )
    page = f"{api}/records/{number}"

    def url_of(name: str) -> str:
        return f"{page}/files/{quote(name, safe='+')}/content"

    if INDEX in names:
        return WebSource(client, page, url_of)
    tars = [name for name in names if name.endswith(_TAR_SUFFIXES)]
    if len(tars) != 1:
        hint = "check the number, and that the record is open; for one of several archives, give its address"
        raise InputError(f"this record has neither {INDEX} nor a single tar file", Place(page), hint)
    return url_of(tars[0])


def _at_url(client: Client, url: str) -> WebSource | str:
    """Return the published directory at an address, or else the address itself, as that of a tar file."""
    base = re.sub(r"(?<!:/)/(index\.html|manifest\.json|archive\.json)?$", "", url)
    if base == url:
        if "?" in url or url.lower().endswith(_TAR_SUFFIXES):
            return url
        try:
            client.ask("GET", f"{url}/{INDEX}").close()
        except TransferError as error:
            if error.status // 100 != 4 or error.status == 429:
                raise
            return url
    return WebSource(client, base, lambda name: f"{base}/{name}")


@contextmanager
def _remote_tar(client: Client, url: str, staging: Path, only: Globs) -> Iterator[Source]:
    if only is not None:
        with closing(WebTarSource(client, url)) as parts:
            if parts.find_files():
                yield parts
                return
    copy = staging / f"{hashlib.sha256(url.encode(errors='replace')).hexdigest()}{PARTIAL_SUFFIX}"
    _download(client, url, copy)
    source = None
    try:
        with open_tar(copy, shown(url)) as source:
            yield source
    except SparktopeError as error:
        if source is None or isinstance(error, CheckError):
            copy.unlink()  # a bad copy would make every later try fail too
        raise


def _download(client: Client, url: str, copy: Path) -> None:
    with (
        closing(Download(client, url)) as download,
        copy.open("ab") as sink,
        byte_progress("downloading", None) as progress,
    ):
        progress.update(size_of(copy))
        for chunk in download.chunks(sink.tell()):
            if not sink.tell():
                refuse_web_page(chunk, Place(shown(url)))
            # With no stated size, this stops an endless reply before the disk is full.
            require_space(copy.parent, download.size - sink.tell() if download.size else 2**28)
            progress.total = download.size
            progress.update(sink.write(chunk))
