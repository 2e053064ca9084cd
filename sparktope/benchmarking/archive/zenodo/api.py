"""This is a client of Zenodo's deposit API.

The token goes in a header, to one server only, and is removed from any reply that is shown.
"""

import hashlib
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar
from urllib.parse import quote

import requests
from pydantic import AliasChoices, BaseModel, Field, RootModel, ValidationError
from urllib3.util import parse_url

from sparktope.benchmarking.archive.addresses import SANDBOX
from sparktope.benchmarking.archive.source import Entry
from sparktope.benchmarking.archive.web import Client, TransferError, wait_or_give_up
from sparktope.errors import CheckError, InputError, Place

Reply = TypeVar("Reply", bound=BaseModel)
_SCOPES = "with the scopes deposit:write and deposit:actions"
_DRAFT_HAS_FILES = "Please remove all files first"
_LOOPBACK = r"localhost|127(\.[0-9]+){3}|\[::1\]"


class StoredFile(BaseModel):
    id: str | int = ""
    name: str = Field(validation_alias=AliasChoices("filename", "key"))
    size: int = Field(validation_alias=AliasChoices("filesize", "size"))
    checksum: str | None = None

    @property
    def md5(self) -> str | None:
        return self.checksum and self.checksum.removeprefix("md5:")


class Links(BaseModel):
    bucket: str = ""
    latest_draft: str = ""


class Linked(BaseModel):
    links: Links = Links()


class Numbered(BaseModel):
    id: int


class Deposition(Linked, Numbered):
    conceptrecid: str | int = ""  # the same for all versions
    state: str = ""
    submitted: bool = False
    doi: str | None = None
    files: list[StoredFile] = []

    @property
    def is_published(self) -> bool:
        return self.submitted or self.state == "done"


class _Listing(RootModel[list[Deposition]]):
    pass


@dataclass(frozen=True)
class Upload:
    """An upload is a request's body. Its length prevents chunked encoding, and each try streams it afresh."""

    entry: Entry
    md5: str
    progress: Callable[[int], object]

    @property
    def name(self) -> str:
        return self.entry.name

    def matches(self, stored: StoredFile) -> bool:
        return stored.size == len(self) and stored.md5 in (None, self.md5)

    def __len__(self) -> int:
        return self.entry.size

    def __iter__(self) -> Iterator[bytes]:
        for chunk in self.entry.chunks():
            self.progress(len(chunk))
            yield chunk


def upload_of(entry: Entry, progress: Callable[[int], object]) -> Upload:
    digest = hashlib.md5(usedforsecurity=False)
    for chunk in entry.chunks():
        digest.update(chunk)
        progress(len(chunk))
    return Upload(entry, digest.hexdigest(), progress)


class Zenodo(Client):
    def __init__(self, api: str) -> None:
        super().__init__()
        self.api = api
        self._variable = "ZENODO_SANDBOX_TOKEN" if api == SANDBOX else "ZENODO_TOKEN"
        self._token = os.environ.get(self._variable, "").strip()
        scheme, host, _ = _server_of(api)
        if scheme != "https":
            if not re.fullmatch(_LOOPBACK, host or ""):
                raise InputError("the token would travel unencrypted", Place(api), "use an https address")
            self.trust_env = False  # a proxy would see it
        if not re.fullmatch("[!-~]+", self._token):
            hint = f"set it to a personal access token, {_SCOPES}"
            raise InputError(f"the environment variable {self._variable} does not hold a token", hint=hint)
        self.auth = self._sign

    def create(self) -> Deposition:
        try:
            return self._call(Deposition, "POST", self._url(), json={}, repeatable=False)
        except TransferError as error:
            if error.status // 100 != 4:
                error.hint = (
                    "look among your uploads for an empty draft; run again, with --draft ID if there is one"
                )
            raise

    def read(self, number: int) -> Deposition:
        return self._call(Deposition, "GET", self._url(number))

    def new_version(self, number: int) -> Deposition | None:
        """Return a new draft with the record's files, or None if the record has such a draft already."""
        try:
            reply = self._call(Linked, "POST", self._url(number, "actions/newversion"), repeatable=False)
        except TransferError as error:
            if error.status == 400 and _DRAFT_HAS_FILES in error.message:
                return None
            raise
        return self._call(Deposition, "GET", reply.links.latest_draft)

    def open_version(self, record: Deposition) -> Deposition:
        """Find the draft of the record's next version. A published record has no link to it."""
        try:  # the newer API gives the open draft, and copies no files into it
            return self.read(self._call(Numbered, "POST", f"{self.api}/records/{record.id}/versions").id)
        except TransferError as error:
            if error.status // 100 != 4:
                raise
        query = {"q": f"conceptrecid:{record.conceptrecid}", "all_versions": "true", "size": "100"}
        for each in self._call(_Listing, "GET", self._url(), params=query).root:
            if each.conceptrecid == record.conceptrecid and not each.is_published:
                return self.read(each.id)
        hint = "find its number among your uploads, and give --draft ID"
        raise InputError(f"a new version of the record {record.id} is open already", Place(self.api), hint)

    def describe(self, draft: Deposition, metadata: dict[str, Any]) -> None:
        self._call(Linked, "PUT", self._url(draft.id), json={"metadata": metadata})

    def remove(self, draft: Deposition, file: StoredFile) -> None:
        url = self._url(draft.id, "files", quote(str(file.id), safe="+"))
        try:
            self.ask("DELETE", url, allow_redirects=False).close()
        except TransferError as error:
            if error.status != 404:  # an earlier try, whose reply was lost, has done it
                raise

    def upload(self, draft: Deposition, upload: Upload, progress: Callable[[int], object]) -> StoredFile:
        """Send a file, and send it once more if the server's copy differs."""
        url = f"{draft.links.bucket}/{quote(upload.name, safe='+')}"
        body, headers = replace(upload, progress=progress), {"Content-Type": "application/octet-stream"}
        for _ in range(2):
            if upload.matches(stored := self._call(StoredFile, "PUT", url, data=body, headers=headers)):
                return stored
        raise CheckError(
            f"the server's copy of {upload.name} has another size or checksum", hint="run the command again"
        )

    def release(self, draft: Deposition) -> Deposition:
        """The reply may be lost though the step was taken, so the state decides whether to ask again."""
        attempt = 0
        while True:
            attempt += 1
            try:
                return self._call(
                    Deposition, "POST", self._url(draft.id, "actions/publish"), repeatable=False
                )
            except TransferError as error:
                if (now := self.read(draft.id)).is_published:
                    return now
                if error.status // 100 in (3, 4):
                    raise
                wait_or_give_up(error, attempt)

    def quoted(self, text: str) -> str:
        return super().quoted(text.replace(self._token, "[token]"))

    def remedy(self, status: int) -> str:
        if status in (401, 403):
            return f"check that {self._variable} is for this server, {_SCOPES}"
        if status // 100 == 3:
            return "the token follows no redirect; give the server's final address"
        return (
            "check the record's number and the suite's metadata"
            if status in (400, 404)
            else super().remedy(status)
        )

    def _url(self, *parts: object) -> str:
        return "/".join(map(str, (self.api, "deposit/depositions", *parts)))

    def _sign(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self._token}"
        return request

    def _call(self, kind: type[Reply], method: str, url: str, **options: Any) -> Reply:
        if _server_of(url) != _server_of(self.api):
            message = (
                f"the server's link '{self.quoted(url)}' leads elsewhere, and the token may not go there"
            )
            raise InputError(message, Place(self.api), "check the server's address")
        try:
            return kind.model_validate(self.ask_json(method, url, allow_redirects=False, **options))
        except ValidationError:
            raise TransferError("the reply is not what Zenodo's API would send", url) from None


def _server_of(url: str) -> tuple[str | None, str | None, int | None]:
    """Return an address's scheme, host and port, as the HTTP library itself will parse them."""
    try:
        parts = parse_url(url)
    except ValueError:
        return None, None, None
    return parts.scheme, parts.host, parts.port or (443 if parts.scheme == "https" else 80)
