"""Memory to pack and fetch an archive of the largest LP"""

import shutil
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from benchmarks.commands import command
from benchmarks.tools import MM16, print_table, suite_file
from sparktope.files import human_bytes


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


def measure(scratch: Path) -> None:
    bench, out, archive = partial(command, "sparktope-bench"), scratch / "out", scratch / "archive.tar"
    bench("build", suite_file(scratch, "matching", MM16, ["lp.gz", "mps.gz"]), "--out", out)
    rows = [("pack, which verifies", *bench("pack", out, "-o", archive))]
    rows.append(("publish to a directory", *bench("publish", archive, "--to", scratch / "www")))
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=scratch)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        for name, source in (
            ("a file", archive),
            ("a web server", f"http://127.0.0.1:{server.server_port}/www/"),
        ):
            shutil.rmtree(out)
            rows.append((f"fetch from {name}", *bench("fetch", source, "--out", out)))
        server.shutdown()
    print_table((f"an archive of {human_bytes(archive.stat().st_size)}", "s", "peak MB"), rows)
