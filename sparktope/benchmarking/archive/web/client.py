"""HTTP requests that say who we are, are tried again within a bound, and fail with a readable reason."""

import json
import logging
import re
from contextlib import suppress
from email.utils import parsedate_to_datetime
from time import sleep, time
from typing import Any

import requests
from urllib3.exceptions import HTTPError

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
    """An address without its password or query, either of which may be a secret."""
    return one_line(re.sub(r"//[^/]*@", "//", url).partition("?")[0])


class Client(requests.Session):
    def __init__(self) -> None:
        super().__init__()
        self.headers["User-Agent"] = f"sparktope/{__version__}"  # Zenodo has blocked the default one

    def ask(self, method: str, url: str, *, repeatable: bool = True, **options: Any) -> requests.Response:
        """A 2xx reply. A request that is not `repeatable` is sent again only if it was surely turned away."""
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
        """The innermost reason, which is the short one."""
        while inner := error.__cause__ or error.__context__:
            error = inner
        return self.quoted(str(getattr(error, "strerror", None) or error))

    def quoted(self, text: str) -> str:
        """Someone else's words, made fit for a terminal."""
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
