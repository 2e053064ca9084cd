"""This module reads archives over HTTP.

`Client` sends a request, tries it again a few times, and fails with a readable reason. `Download` reads parts
of one file across dropped connections. `WebSource` reads an archive file by file, so that only what is wanted
is downloaded.
"""

import io
import json
import logging
import re
import tarfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from email.utils import parsedate_to_datetime
from time import sleep, time
from typing import Any

import requests
from urllib3.exceptions import HTTPError

from sparktope.benchmarking.archive.contents import INDEX
from sparktope.benchmarking.archive.source import Source
from sparktope.benchmarking.archive.tar import DAMAGE, data_offsets, headers, padded
from sparktope.benchmarking.directory.manifest import MANIFEST, File
from sparktope.errors import InputError, Place
from sparktope.pages.markup import one_line
from sparktope.version import __version__

ATTEMPTS = 6
LONGEST_WAIT = 120
TIMEOUTS = (20, 300)  # seconds to connect, and of silence
MAX_REPLY_BYTES = 16 * 2**20

BROKEN = (requests.RequestException, HTTPError)
_TRY_LATER = "check the address and the network, then run the same command again: it resumes"


class TransferError(InputError):
    """A request failed. `status` is 0 if no whole reply came."""

    def __init__(self, message: str, url: str, hint: str = _TRY_LATER, status: int = 0) -> None:
        super().__init__(message, Place(shown(url)), hint)
        self.status = status


def shown(url: str) -> str:
    """Return an address without its password or query, either of which may be a secret."""
    return one_line(re.sub(r"//[^/]*@", "//", url).partition("?")[0])


class Client(requests.Session):
    def __init__(self) -> None:
        super().__init__()
        self.headers["User-Agent"] = f"sparktope/{__version__}"  # Zenodo has blocked the default one

    def ask(self, method: str, url: str, *, repeatable: bool = True, **options: Any) -> requests.Response:
        """Return a 2xx reply. Unless it is `repeatable`, a request is sent again only after a 429."""
        attempt = 0
        while True:
            attempt += 1
            response = None
            try:
                response = self.request(method, url, timeout=TIMEOUTS, stream=True, **options)
                if response.status_code // 100 == 2:
                    return response
                with response:
                    failure = self._refusal(response, url)
                passing = failure.status == 429 or (repeatable and failure.status >= 500)
            except (*BROKEN, ValueError) as error:
                failure = TransferError(f"the request failed: {self.cause(error)}", url)
                passing = repeatable and _may_pass(error)
            if not passing:
                raise failure
            wait_or_give_up(failure, attempt, response)

    def ask_json(self, method: str, url: str, **options: Any) -> dict[str, Any] | list[Any]:
        attempt = 0
        while True:
            attempt += 1
            try:
                with self.ask(method, url, **options) as response:
                    reply = _json_of(response)
                break
            except BROKEN as error:
                failure = TransferError(f"the reply was cut off: {self.cause(error)}", url)
                if not options.get("repeatable", True):
                    raise failure from None
                wait_or_give_up(failure, attempt)
        if reply is None:
            raise TransferError("the server sent a web page or other text, where JSON was expected", url)
        return reply

    def cause(self, error: BaseException) -> str:
        """Return the innermost reason for an error, which is the short one."""
        while inner := error.__cause__ or error.__context__:
            error = inner
        return self.quoted(str(getattr(error, "strerror", None) or error))

    def quoted(self, text: str) -> str:
        """Make someone else's text fit for a terminal."""
        return one_line(text)[:500]

    def _refusal(self, response: requests.Response, url: str) -> TransferError:
        status, body = response.status_code, _json_of(response)
        reply = body if isinstance(body, dict) else {}
        faults = reply["errors"] if isinstance(reply.get("errors"), list) else []
        said = [str(reply.get("message", response.reason)), *map(_fault_text, faults)]
        message = f"the server answered {status}: {self.quoted('; '.join(said))}"
        return TransferError(message, url, self.remedy(status), status)

    def remedy(self, status: int) -> str:
        return _TRY_LATER if status == 429 or status >= 500 else "check the address, and that it is public"


def wait_or_give_up(failure: TransferError, attempt: int, response: requests.Response | None = None) -> None:
    if attempt >= ATTEMPTS:
        failure.message += f" (tried {attempt} times)"
        raise failure from None
    seconds = min(max(2**attempt / 4, 0 if response is None else _asked_wait(response)), LONGEST_WAIT)
    logging.getLogger(__name__).warning(
        "%s: %s; trying again in %.3g s", failure.place, failure.message, seconds
    )
    sleep(seconds)


def _asked_wait(response: requests.Response) -> float:
    after, reset = (response.headers.get(name, "") for name in ("Retry-After", "X-RateLimit-Reset"))
    with suppress(ValueError, OverflowError):
        if after:
            return int(after) if after.isdigit() else parsedate_to_datetime(after).timestamp() - time()
        if response.status_code == 429:
            return int(reset) - time()
    return 0


def _may_pass(error: Exception) -> bool:
    hopeless = (ValueError, requests.exceptions.SSLError, requests.TooManyRedirects)
    return not isinstance(error, hopeless)


def _fault_text(fault: object) -> str:
    """Zenodo's manual and its source disagree on the key and its type."""
    if not isinstance(fault, dict):
        return str(fault)
    said = fault.get("messages") or fault.get("message")
    return f"{fault.get('field')}: {' '.join(map(str, said)) if isinstance(said, list) else said}"


def _json_of(response: requests.Response) -> dict[str, Any] | list[Any] | None:
    try:
        reply = json.loads(response.raw.read(MAX_REPLY_BYTES, decode_content=True))
    except (ValueError, RecursionError):
        return None
    return reply if isinstance(reply, dict | list) else None


_CHUNK = 2**18


class Download:
    """A download keeps its connection between reads, so that neighbouring parts cost one request."""

    def __init__(self, client: Client, url: str) -> None:
        self._client, self.url = client, url
        self._response: requests.Response | None = None
        self._position = 0  # of the response's next byte
        self._end: int | None = None  # of the range that it serves; None if it runs to the file's end
        self.size: int | None = None  # of the whole file, once a server has told

    def chunks(
        self, start: int, stop: int | None = None, *, ahead: int = 0, least: int = 0
    ) -> Iterator[bytes]:
        """Yield the bytes from `start` to `stop` or the file's end.

        The caller will go on to read up to `ahead`, and expects the file to have `least` bytes.
        """
        failures = 0
        while stop is None or start < stop:
            try:
                chunk = self._read(start, stop, ahead)
                if not chunk and self._position < (max(least, stop or 0) if self.size is None else self.size):
                    raise requests.ConnectionError("the connection closed early")
            except BROKEN as error:
                self.close()
                failures += 1
                wait_or_give_up(
                    TransferError(f"the download broke off: {self._client.cause(error)}", self.url), failures
                )
                continue
            if not chunk:
                return
            start, failures = start + len(chunk), 0
            yield chunk

    def close(self) -> None:
        if self._response is not None:
            self._response.close()
        self._response = None

    def _read(self, start: int, stop: int | None, ahead: int) -> bytes:
        if self.size is not None and start >= self.size:
            self._position = start
            return b""
        if self._response is None or start < self._position or (self._end is not None and start >= self._end):
            self._open(start, None if stop is None else max(stop, ahead))
        while self._position < start:  # a gap between parts, or a server that ignores Range
            if not self._take(start - self._position):
                return b""
        return self._take(_CHUNK if stop is None else stop - start)

    def _take(self, most: int) -> bytes:
        assert self._response is not None
        # Some servers label a .gz file with Content-Encoding; it is the stored bytes that we want.
        chunk: bytes = self._response.raw.read(min(most, _CHUNK), decode_content=False)
        self._position += len(chunk)
        return chunk

    def _open(self, start: int, stop: int | None) -> None:
        self.close()
        headers = {"Accept-Encoding": "identity"}
        if start or stop is not None:
            headers["Range"] = f"bytes={start}-{'' if stop is None else stop - 1}"
        try:
            self._response = self._client.ask("GET", self.url, headers=headers)
        except TransferError as error:
            if error.status != 416:
                raise
            self._response = self._client.ask("GET", self.url, headers={"Accept-Encoding": "identity"})
        said = self._response.headers
        if self._response.status_code != 206:
            length = re.fullmatch("[0-9]{1,18}", said.get("Content-Length", ""))
            self._position, self._end, self.size = 0, None, int(length[0]) if length else None
            return
        span = re.fullmatch(
            r"bytes ([0-9]{1,18})-([0-9]{1,18})/(?:([0-9]{1,18})|\*)", said.get("Content-Range", "")
        )
        if not span or not int(span[1]) <= start <= int(span[2]):
            raise TransferError("the server sent another part of the file than was asked for", self.url)
        self._position, self._end, self.size = (
            int(span[1]),
            int(span[2]) + 1,
            int(span[3]) if span[3] else None,
        )


_NEAR = 2048  # the most that tar puts between two files


class WebSource(Source):
    """This source reads a published directory or a Zenodo record. `url_of` gives a stored name's address."""

    def __init__(self, client: Client, origin: str, url_of: Callable[[str], str]) -> None:
        self._client, self.origin, self._url_of = client, shown(origin), url_of
        self._download: Download | None = None
        self._sizes: dict[str, int] = {}
        self._parts: dict[str, tuple[str, int]] = {}  # for a file in a tar: the tar's name, and the offset
        self._names: dict[str, str] = {}  # for any other file that is not stored under its path
        self._ahead: dict[str, int] = {}  # the end of the run of wanted parts that a file is in

    def expect(self, files: Sequence[File]) -> None:
        self._sizes |= {file.path: file.bytes for file in files}
        for path, location in self.contents.locations.items():
            if location.offset is None:
                self._names[path] = location.name
            else:
                self._parts[path] = (location.name, location.offset)
        next_name, next_offset, ahead = None, 0, 0
        for file in reversed([file for file in files if file.path in self._parts]):
            name, offset = self._parts[file.path]
            if name != next_name or not 0 <= next_offset - offset - file.bytes <= _NEAR:
                ahead = offset + file.bytes
            self._ahead[file.path], next_name, next_offset = ahead, name, offset

    def chunks(self, path: str, start: int = 0) -> Iterator[bytes]:
        if path not in self._parts:
            with closing(Download(self._client, self._url_of(self._names.get(path, path)))) as download:
                yield from download.chunks(start, least=self._sizes.get(path, 0))
            return
        name, offset = self._parts[path]
        if self._download is None or self._download.url != self._url_of(name):
            self.close()
            self._download = Download(self._client, self._url_of(name))
        yield from self._download.chunks(
            offset + start, offset + self._sizes[path], ahead=self._ahead.get(path, 0)
        )

    def close(self) -> None:
        if self._download:
            self._download.close()


class WebTarSource(WebSource):
    """This source reads a plain tar file from `pack`, whose first two files tell where the others are."""

    def __init__(self, client: Client, url: str) -> None:
        super().__init__(client, url, lambda _: url)

    def find_files(self) -> bool:
        """Work out the offsets. Return False if the file is compressed or laid out otherwise."""
        position, top = 0, ""
        for name in (INDEX, MANIFEST):
            member = self._header_at(position)
            if member is None or not member.isfile() or member.name.rpartition("/")[2] != name:
                return False
            self._parts[name], self._sizes[name] = ("", position + member.offset_data), member.size
            position += member.offset_data + padded(member.size)
            top = member.name.removesuffix(name)
        files = self.contents.files()
        offsets = data_offsets(((top + file.path, file.bytes) for file in files), position)
        self._parts |= {file.path: ("", offset) for file, offset in zip(files, offsets, strict=True)}
        return True

    def _header_at(self, position: int) -> tarfile.TarInfo | None:
        with closing(Download(self._client, self._url_of(""))) as download:
            block = b"".join(download.chunks(position, position + _NEAR))
        try:
            return next(headers(io.BytesIO(block)), None)
        except DAMAGE:
            return None
