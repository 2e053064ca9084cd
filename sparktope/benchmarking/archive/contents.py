"""An archive holds `archive.json`, the manifest whose hash that gives, and the manifest's files."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from pydantic import ConfigDict, ValidationError

from sparktope.benchmarking.directory.manifest import (
    MANIFEST,
    MAX_MANIFEST_BYTES,
    File,
    Instance,
    Manifest,
    Role,
    parse_manifest,
)
from sparktope.errors import CheckError, InputError, Place
from sparktope.files import MAX_TEXT_BYTES
from sparktope.stored import Count, Digest, InnerPath, Name, Stored

FORMAT = 1
INDEX = "archive.json"
ASK_PUBLISHER = "the copy is damaged or was not made by 'sparktope-bench pack'; get a new one"

_MAX_CASE = 180  # a recipe makes a file's name from it
_PATHS: dict[Role, str] = {
    "lp": "instances/{}.lp.gz",
    "mps": "instances/{}.mps.gz",
    "solution": "solutions/{}.sol.gz",
    "dual": "solutions/{}.dual.gz",
}


class Location(Stored):
    """A host without folders keeps a file under this name, or at an offset in a tar file of this name."""

    name: Name
    offset: Count | None = None


class Index(Stored):
    model_config = ConfigDict(extra="forbid")

    format: int
    recipe: bool
    manifest_sha256: Digest
    locations: dict[InnerPath, Location]


@dataclass(frozen=True)
class Contents:
    manifest: Manifest
    recipe: bool = False  # if so, the LPs and their solutions are left for the receiver to make
    locations: Mapping[str, Location] = field(default_factory=dict)

    def files(self, instances: Iterable[Instance] | None = None) -> list[File]:
        """Return the files that travel with some or all instances, each once, in the order of an archive."""
        chosen = list(self.manifest.instances if instances is None else instances)
        files = [file for each in chosen for file in (each.program, each.input)]
        files += [] if self.recipe else [file for each in chosen for file in each.files.values()]
        return list(dict.fromkeys(files))

    def head(self) -> dict[str, bytes]:
        """Return the two files that a receiver reads first."""
        manifest = self.manifest.to_json().encode()
        digest = hashlib.sha256(manifest).hexdigest()
        index = Index(
            format=FORMAT, recipe=self.recipe, manifest_sha256=digest, locations=dict(self.locations)
        )
        return {INDEX: index.model_dump_json(indent=1).encode() + b"\n", MANIFEST: manifest}


def archived_path(instance: Instance, role: Role) -> str:
    return _PATHS[role].format(instance.name)


def read_contents(chunks: Callable[[str], Iterable[bytes]], origin: str) -> Contents:
    """Read someone else's index and manifest, and refuse any that could do harm."""
    index = parse_index(_whole(chunks, INDEX, origin), Place(f"{origin}/{INDEX}"))
    place = Place(f"{origin}/{MANIFEST}")
    data = _whole(chunks, MANIFEST, origin)
    if hashlib.sha256(data).hexdigest() != index.manifest_sha256:
        raise CheckError(f"this file's SHA-256 differs from the one in {INDEX}", place, ASK_PUBLISHER)
    manifest = parse_manifest(data.decode(errors="replace"), place.file)
    check_layout(manifest, place)
    return Contents(manifest, index.recipe, index.locations)


def check_layout(manifest: Manifest, place: Place) -> None:
    """Require each file's one proper path, so that none can pose as `settings.json` or overwrite another."""
    names = {name.lower() for name in manifest.names()}
    if not names or len(names) < len(manifest.instances):
        raise InputError("this lists no instance, or one twice", place, ASK_PUBLISHER)
    sources: dict[str, tuple[str, int]] = {}
    for instance in manifest.instances:
        if len(instance.case) > _MAX_CASE:
            raise InputError(f"the input of {instance.name} has too long a name", place, ASK_PUBLISHER)
        misplaced = [
            file for role, file in instance.files.items() if file.path != archived_path(instance, role)
        ]
        for file, pattern in (
            (instance.program, r"programs/[^/]+\.spk"),
            (instance.input, r"inputs/[^/]+\.in"),
        ):
            identity = (file.sha256, file.bytes)
            is_consistent = sources.setdefault(file.path.lower(), identity) == identity
            if not (re.fullmatch(pattern, file.path) and is_consistent and file.bytes <= 4 * MAX_TEXT_BYTES):
                misplaced.append(file)
        if misplaced:
            message = f"the instance {instance.name} may not have the file '{misplaced[0].path}'"
            raise InputError(message, place, ASK_PUBLISHER)
    try:
        json.dumps(manifest.model_dump(), ensure_ascii=False).encode()
    except ValueError as error:
        raise InputError("this holds text that is not valid Unicode", place, ASK_PUBLISHER) from error


def _whole(chunks: Callable[[str], Iterable[bytes]], name: str, origin: str) -> bytes:
    data = bytearray()
    for chunk in chunks(name):
        data += chunk
        if len(data) > MAX_MANIFEST_BYTES:
            message = f"this file is larger than the limit of {MAX_MANIFEST_BYTES // 2**20} MiB"
            raise InputError(message, Place(f"{origin}/{name}"), ASK_PUBLISHER)
    refuse_web_page(data, Place(f"{origin}/{name}"))
    return bytes(data)


def refuse_web_page(start: bytes | bytearray, place: Place) -> None:
    if re.match(rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|\?xml)", start[:200]):
        hint = "check the address in a browser: it may show an error or ask for a login"
        raise InputError("this is a web page, not the file", place, hint)


def parse_index(data: bytes, place: Place) -> Index:
    try:
        fields = json.loads(data)
        version = fields.get("format") if isinstance(fields, dict) else None
        if version != FORMAT:
            message = f"this archive has format {version!r:.20}, and this release reads format {FORMAT}"
            newer = isinstance(version, int) and version > FORMAT
            raise InputError(message, place, "upgrade sparktope" if newer else ASK_PUBLISHER)
        return Index.model_validate(fields)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(
            f"{'.'.join(map(str, first['loc']))!r}: {first['msg']}", place, ASK_PUBLISHER
        ) from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}", place, ASK_PUBLISHER) from error
