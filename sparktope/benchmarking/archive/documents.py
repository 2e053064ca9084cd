"""The README, index page, citation and checksums are made from the manifest.

A receiver writes its own, so it never passes on someone else's HTML.
"""

import hashlib
import math

import yaml

from sparktope.benchmarking.archive.contents import INDEX, Contents
from sparktope.benchmarking.directory.manifest import MANIFEST, Creator, File, Manifest, miplib_lists
from sparktope.pages.markup import render

SUMS = "SHA256SUMS"
CITATION = "CITATION.cff"
PAGES = ("README.md", "index.html")
_KINDS = {"LP": "linear", "MIP": "mixed-integer", "model": "linear and mixed-integer"}


def document_names(manifest: Manifest) -> list[str]:
    citation = [CITATION] if manifest.metadata.creators else []
    return [INDEX, MANIFEST, *miplib_lists(manifest), *PAGES, *citation, SUMS]


def documents(contents: Contents) -> dict[str, bytes]:
    """Return every file at the top of an archive by name, beginning with the index and the manifest."""
    manifest = contents.manifest
    texts = miplib_lists(manifest) | {name: _page(name, contents) for name in PAGES}
    if manifest.metadata.creators:
        texts[CITATION] = _citation(manifest)
    files = contents.head() | {name: text.encode() for name, text in texts.items()}
    sums = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    sums |= {_unpacked_name(contents, file): file.sha256 for file in contents.files()}
    return files | {SUMS: "".join(f"{digest}  {name}\n" for name, digest in sums.items()).encode()}


def title_of(manifest: Manifest) -> str:
    return manifest.metadata.title or f"{manifest.name}: {_KINDS[manifest.noun]} programs with proven optima"


def description_of(manifest: Manifest) -> str:
    kind, point = _KINDS[manifest.noun].capitalize(), "its only" if manifest.noun == "LP" else "an"
    default = f"{kind} programs compiled from algorithms by Sparktope, each with {point} optimal point."
    return manifest.metadata.description or default


def _unpacked_name(contents: Contents, file: File) -> str:
    location = contents.locations.get(file.path)
    return location.name if location and location.offset is None else file.path


def _page(name: str, contents: Contents) -> str:
    manifest = contents.manifest
    example = manifest.instances[0].models()[-1]
    return render(
        f"{name}.j2",
        "sparktope.benchmarking.archive",
        manifest=manifest,
        metadata=manifest.metadata,
        title=title_of(manifest),
        description=description_of(manifest),
        recipe=contents.recipe,
        noun=manifest.noun,
        bits=_bits,
        amplification=_amplification(manifest),
        grades=sorted({each.grade for each in manifest.instances if each.grade}),
        bundled=any(each.offset is not None for each in contents.locations.values()),
        example=_unpacked_name(contents, example),
        link=lambda file: location.name if (location := contents.locations.get(file.path)) else file.path,
    )


def _bits(bits: float | None) -> str:
    """Show an amplification. It is rounded up, since it is an upper bound."""
    return "unknown" if bits is None else f"{math.ceil(round(bits * 10, 6)) / 10:.1f}"


def _amplification(manifest: Manifest) -> str:
    lps = [each for each in manifest.instances if not each.is_mip]
    known = [each.amplification_bits for each in lps if each.amplification_bits is not None]
    if not known:
        return "unknown"
    span = " to ".join(dict.fromkeys(map(_bits, (min(known), max(known)))))
    unknown = len(lps) - len(known)
    return f"{span} bits" + (f", and unknown for {unknown}" if unknown else "")


def _citation(manifest: Manifest) -> str:
    metadata = manifest.metadata
    fields = {
        "cff-version": "1.2.0",
        "message": "If you use these instances, please cite them as below.",
        "type": "dataset",
        "title": title_of(manifest),
        "abstract": description_of(manifest),
        "authors": [_author(creator) for creator in metadata.creators],
        "version": metadata.version,
        "license": metadata.license,
        "keywords": list(metadata.keywords),
    }
    return yaml.safe_dump(
        {key: value for key, value in fields.items() if value}, allow_unicode=True, sort_keys=False
    )


def _author(creator: Creator) -> dict[str, str]:
    family, comma, given = creator.name.partition(",")
    person = {
        "family-names": family.strip(),
        "given-names": given.strip(),
        "affiliation": creator.affiliation,
    }
    orcid = creator.orcid and "https://orcid.org/" + creator.orcid.rpartition("/")[2]
    fields = {**(person if comma else {"name": creator.name}), "orcid": orcid}
    return {key: value for key, value in fields.items() if value}
