"""A strict stand-in for Zenodo's API: it refuses whatever the service is known to refuse."""

import hashlib
import json
import re
from dataclasses import dataclass, field
from itertools import count

from tests.benchmarking.archive.servers import ERROR_PAGE, Reply, Server

TOKEN = "made-up-token-for-tests"
REQUIRED = {"title", "upload_type", "description", "creators", "publication_date"}
OPTIONAL = {"access_right", "license", "version", "keywords"}


@dataclass
class Record:
    id: int
    concept: int
    files: dict = field(default_factory=dict)
    metadata: dict = field(default_factory=dict)
    is_published: bool = False


def as_json(status, data):
    return Reply(status, json.dumps(data).encode(), {"Content-Type": "application/json"})


def error(status, message, **more):
    return as_json(status, {"status": status, "message": message, **more})


def md5(data):
    return hashlib.md5(data).hexdigest()


class FakeZenodo(Server):
    def __init__(self):
        super().__init__()
        self.api = f"{self.url}/api"
        self.records = {}
        self.numbers = count(100)
        self.has_newer_api = True
        self.lists_drafts = True  # the list comes from a search index, which can lag

    def published(self):
        return [record for record in self.records.values() if record.is_published]

    def answer(self, request):
        if request.headers["User-Agent"].startswith("python-requests"):
            return Reply(403, ERROR_PAGE)
        line = f"{request.method} {request.path.removeprefix('/api')}"
        if match := re.fullmatch(r"GET /records/(\d+)(?:/files/([^/]+)/content)?", line):
            return self._read_record(request, int(match[1]), match[2])
        if request.headers["Authorization"] != f"Bearer {TOKEN}":
            return error(403, "Permission denied.")
        if request.headers["Transfer-Encoding"]:
            return error(411, "A length is required.")
        if request.body and "/deposit/" in line and request.headers["Content-Type"] != "application/json":
            return error(415, "Invalid 'Content-Type' header.")
        if line == "POST /deposit/depositions":
            return self._add(Record(concept=next(self.numbers), id=next(self.numbers)))
        if line == "GET /deposit/depositions":
            listed = self.records.values() if self.lists_drafts else self.published()
            return as_json(200, [self._deposition(record) for record in listed])
        if line.startswith("POST /records/") and not self.has_newer_api:
            return error(404, "Not found.")
        for pattern, action, needs_published in (
            (
                r"GET /deposit/depositions/(\d+)",
                lambda _, record: as_json(200, self._deposition(record)),
                None,
            ),
            (r"PUT /deposit/depositions/(\d+)", self._describe, False),
            (r"PUT /files/bucket-(\d+)/([^/]+)", self._upload, False),
            (r"DELETE /deposit/depositions/(\d+)/files/([^/]+)", self._delete, False),
            (r"POST /deposit/depositions/(\d+)/actions/publish", self._publish, False),
            (r"POST /deposit/depositions/(\d+)/actions/newversion", self._new_version, True),
            (r"POST /records/(\d+)/versions", self._bare_version, True),
        ):
            record = self.records.get(int(match[1])) if (match := re.fullmatch(pattern, line)) else None
            if record and needs_published in (None, record.is_published):
                return action(request, record, *match.groups()[1:])
        return error(404, "Not found.")

    def _add(self, record):
        self.records[record.id] = record
        return as_json(201, self._deposition(record))

    def _deposition(self, record):
        files = [
            {"id": md5(name.encode()), "filename": name, "filesize": len(data), "checksum": md5(data)}
            for name, data in record.files.items()
        ]
        return {
            "id": record.id,
            "conceptrecid": str(record.concept),
            "state": "done" if record.is_published else "unsubmitted",
            "submitted": record.is_published,
            "metadata": record.metadata | {"prereserve_doi": {"doi": f"10.5281/zenodo.{record.id}"}},
            "files": files,
            "links": {
                "bucket": f"{self.api}/files/bucket-{record.id}",
                "latest_draft": f"{self.api}/deposit/depositions/{record.id}",
            },
        } | ({"doi": f"10.5072/zenodo.{record.id}"} if record.is_published else {})

    def _describe(self, request, record):
        metadata = json.loads(request.body)["metadata"]
        if unknown := metadata.keys() - REQUIRED - OPTIONAL:
            return error(
                400, "Validation error.", errors=[{"field": key, "message": "Unknown."} for key in unknown]
            )
        record.metadata = metadata
        return as_json(200, self._deposition(record))

    def _upload(self, request, record, name):
        if not request.body or len(record.files.keys() | {name}) > 100:
            return error(400, "The file is empty, or there are too many.")
        record.files[name] = request.body
        return as_json(201, {"key": name, "size": len(request.body), "checksum": f"md5:{md5(request.body)}"})

    def _delete(self, request, record, file_id):
        for name in record.files:
            if md5(name.encode()) == file_id:
                del record.files[name]
                return Reply(204)
        return error(404, "Not found.")

    def _publish(self, request, record):
        if missing := (REQUIRED - record.metadata.keys()) | (set() if record.files else {"files"}):
            return error(
                400, "Validation error.", errors=[{"field": key, "messages": ["Missing."]} for key in missing]
            )
        record.is_published = True
        return as_json(202, self._deposition(record))

    def _next_draft(self, record):
        """All versions share one open draft, which begins with the latest's metadata and no files."""
        *_, latest = (each for each in self.published() if each.concept == record.concept)
        draft = next(
            (
                each
                for each in self.records.values()
                if each.concept == record.concept and not each.is_published
            ),
            None,
        )
        if draft is None:
            metadata = {key: value for key, value in latest.metadata.items() if key != "publication_date"}
            draft = Record(next(self.numbers), record.concept, {}, metadata)
            self.records[draft.id] = draft
        return draft, latest

    def _new_version(self, request, record):
        draft, latest = self._next_draft(record)
        if draft.files:
            faults = [{"field": "files.enabled", "messages": ["Please remove all files first."]}]
            return error(400, "A validation error occurred.", errors=faults)
        draft.files = dict(latest.files)
        return as_json(201, self._deposition(draft))

    def _bare_version(self, request, record):
        draft, _ = self._next_draft(record)
        files = [{"key": key, "size": len(data)} for key, data in draft.files.items()]
        return as_json(201, {"id": draft.id, "status": "draft", "files": files})

    def _read_record(self, request, number, name):
        if versions := [each.id for each in self.published() if each.concept == number and not name]:
            return Reply(302, headers={"Location": f"{self.api}/records/{max(versions)}"})
        record = self.records.get(number)
        if not record or not record.is_published or (name and name not in record.files):
            return error(404, "The persistent identifier does not exist.")
        if name:
            return self.download(request, record.files[name])
        files = [
            {"key": key, "size": len(data), "checksum": f"md5:{md5(data)}"}
            for key, data in record.files.items()
        ]
        return as_json(200, {"id": number, "files": files})
