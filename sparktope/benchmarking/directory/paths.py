"""Where in a directory each of an instance's files goes."""

import hashlib
from collections.abc import Sequence

from sparktope.benchmarking.directory.manifest import File, Role
from sparktope.benchmarking.directory.names import ObjectiveName

FOLDERS = ("instances", "solutions", "programs", "inputs")


def instance_paths(name: str, objective: ObjectiveName, formats: Sequence[str]) -> dict[Role, str]:
    paths: dict[Role, str] = {
        "lp" if ending.startswith("lp") else "mps": f"instances/{name}.{ending}" for ending in formats
    }
    paths["solution"] = f"solutions/{name}.sol.gz"
    if objective == "planted":
        paths["dual"] = f"solutions/{name}.dual.gz"
    return paths


def text_file(stem: str, suffix: str, text: str) -> File:
    """Named by its hash too, so that an edit never disturbs an LP that was made from the old text."""
    digest, size = hashlib.sha256(text.encode()).hexdigest(), len(text.encode())
    path = f"{stem}-{digest[:8]}{suffix}"
    return File(path=path, sha256=digest, bytes=size, content_sha256=digest, content_bytes=size)
