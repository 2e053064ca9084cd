"""`publish` puts an archive where others can fetch it: in a directory for a web server, or on Zenodo."""

import logging
from dataclasses import dataclass
from pathlib import Path

from sparktope.benchmarking.archive.addresses import SERVICES, api_base, is_url
from sparktope.benchmarking.archive.fetch import open_local
from sparktope.benchmarking.archive.receive import open_staging, receive
from sparktope.benchmarking.archive.source import showing_progress
from sparktope.benchmarking.archive.zenodo.api import Zenodo
from sparktope.benchmarking.archive.zenodo.deposit import deposit
from sparktope.errors import InputError

_LICENCES = (
    "an archive holds no solver results; before you publish yours, read each solver's licence: "
    "the one bundled with Gurobi's Python package forbids it"
)


@dataclass(frozen=True)
class Publication:
    """This says where an archive went."""

    location: str  # the directory, or the page of the record or draft
    is_draft: bool = False
    record: int | None = None
    doi: str | None = None


def publish(
    archive: str | Path,
    to: str | Path,
    *,
    draft: int | None = None,
    new_version_of: int | None = None,
    release: bool = False,
    progress: bool = False,
) -> Publication:
    """Unpack an archive into a directory for a web server, or upload it to Zenodo.

    `to` is a directory, "zenodo", "zenodo-sandbox" or a Zenodo server's address. The upload goes to a
    new draft, to the given `draft`, or to a new version of a record; a second call resumes the first.
    It stays a draft unless `release` is set, which cannot be undone.
    """
    archive = Path(archive)
    if isinstance(to, str) and (to.lower() in SERVICES or is_url(to)):
        with showing_progress(progress):
            publication = _to_zenodo(archive, api_base(to), draft, new_version_of, release)
    elif release or draft is not None or new_version_of is not None:
        hint = "use --to zenodo, --to zenodo-sandbox or --to https://HOST/api"
        raise InputError(f"'{to}' is a directory, which has no drafts, versions or release", hint=hint)
    else:
        with showing_progress(progress), open_local(archive) as source, open_staging(Path(to)) as staging:
            receive(source, Path(to), staging, only=None, as_recipe=True)
        publication = Publication(str(to))
    logging.getLogger(__name__).warning(_LICENCES)
    return publication


def _to_zenodo(
    archive: Path, api: str, draft: int | None, new_version_of: int | None, release: bool
) -> Publication:
    if draft is not None and new_version_of is not None:
        raise InputError("a draft cannot be both resumed and begun", hint="give --draft or --new-version-of")
    with Zenodo(api) as zenodo, open_local(archive) as source:
        result = deposit(zenodo, source, archive, draft=draft, new_version_of=new_version_of, release=release)
        site = api.removesuffix("/api")
        if not (release or result.is_published):
            return Publication(f"{site}/deposit/{result.id}", is_draft=True, record=result.id)
        return Publication(
            f"{site}/records/{result.id}", record=result.id, doi=result.doi and zenodo.quoted(result.doi)
        )
