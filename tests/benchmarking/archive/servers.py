"""Real HTTP servers on the loopback interface, which can be told to misbehave."""

import re
import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

ERROR_PAGE = b"<!DOCTYPE html><html><body><h1>Sorry</h1></body></html>"


@dataclass
class Request:
    method: str
    path: str
    headers: Message
    body: bytes
    sent: int = 0  # bytes of the reply's body


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    cut_at: int | None = None  # the connection drops after so much of the body
    has_length: bool = True


def cut(at, **changes):
    return lambda request, answer: replace(answer(request), cut_at=at, **changes)


def refuse(status, body=ERROR_PAGE, **headers):
    return lambda request, answer: Reply(status, body, {k.replace("_", "-"): v for k, v in headers.items()})


def alter(change):
    return lambda request, answer: replace(reply := answer(request), body=change(reply.body))


def lose_reply(request, answer):
    answer(request)


class Server(ThreadingHTTPServer):
    honours_range = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests = []
        self.faults = []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def fail(self, pattern, fault, times=1):
        """Let `fault(request, answer)` reply to the next requests whose "METHOD path" matches."""
        self.faults += [(pattern, fault)] * times

    def seen(self, pattern):
        return [each for each in self.requests if re.search(pattern, f"{each.method} {each.path}")]

    def reply_to(self, request):
        self.requests.append(request)
        for index, (pattern, fault) in enumerate(self.faults):
            if re.search(pattern, f"{request.method} {request.path}"):
                del self.faults[index]
                return fault(request, self.answer)
        return self.answer(request)

    def download(self, request, data):
        wanted = re.fullmatch(r"bytes=(\d+)-(\d*)", request.headers.get("Range", ""))
        if not (wanted and self.honours_range):
            return Reply(200, data)
        first, last = int(wanted[1]), min(int(wanted[2] or len(data)), len(data) - 1)
        if first > last:
            return Reply(416)
        return Reply(206, data[first : last + 1], {"Content-Range": f"bytes {first}-{last}/{len(data)}"})


class StaticSite(Server):
    def __init__(self, root):
        super().__init__()
        self.root = root

    def answer(self, request):
        path = self.root / request.path.lstrip("/")
        return self.download(request, path.read_bytes()) if path.is_file() else Reply(404, ERROR_PAGE)


class _Handler(BaseHTTPRequestHandler):
    def _serve(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, unquote(urlsplit(self.path).path), self.headers, body)
        if (reply := self.server.reply_to(request)) is None:
            return
        request.sent = len(reply.body[: reply.cut_at])
        with suppress(ConnectionError):
            self.send_response(reply.status)
            for name, value in reply.headers.items():
                self.send_header(name, value)
            if reply.has_length:
                self.send_header("Content-Length", len(reply.body))
            self.end_headers()
            self.wfile.write(reply.body[: reply.cut_at])

    do_GET = do_PUT = do_POST = do_DELETE = _serve

    def log_message(self, *_):
        pass
