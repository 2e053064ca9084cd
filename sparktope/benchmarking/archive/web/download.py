"""Reading parts of one remote file, across dropped connections, with or without Range support."""

import re
from collections.abc import Iterator

import requests

from sparktope.benchmarking.archive.web.client import BROKEN, Client, TransferError, wait_or_give_up

_CHUNK = 2**18


class Download:
    """Keeps its connection between reads, so that neighbouring parts cost one request."""

    def __init__(self, client: Client, url: str) -> None:
        self._client, self.url = client, url
        self._response: requests.Response | None = None
        self._position = 0  # of the response's next byte
        self._end: int | None = None  # of the range that it serves; None if it runs to the file's end
        self.size: int | None = None  # of the whole file, once a server has told

    def chunks(
        self, start: int, stop: int | None = None, *, ahead: int = 0, least: int = 0
    ) -> Iterator[bytes]:
        """The bytes from `start` to `stop` or the file's end.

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
