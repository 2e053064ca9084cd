"""These functions tell whether what a user typed is a Zenodo record, a web address or a path."""

import re

from sparktope.errors import InputError

ZENODO = "https://zenodo.org/api"
SANDBOX = "https://sandbox.zenodo.org/api"
SERVICES = {"zenodo": ZENODO, "zenodo-sandbox": SANDBOX}

_DOI = r"(?i)(?:doi:\s*|(?:https?://)?(?:dx\.|www\.)?doi\.org/)?(10\.[0-9]{4,9})/(.+)"
_DOI_PREFIXES = {"10.5281": ZENODO, "10.5072": SANDBOX}


def is_url(text: str) -> bool:
    if not (scheme := re.match(r"(?i)[a-z][a-z0-9+.-]+://", text)):
        return False
    hint = "give a path, or an address like https://HOST/PATH"
    if scheme[0].lower() not in ("http://", "https://"):
        raise InputError(f"{scheme[0]} addresses are not supported", hint=hint)
    if not re.match(r"[^/?#]", text[scheme.end() :]):
        raise InputError("this address has no host", hint=hint)
    return True


def api_base(service: str) -> str:
    """Return the API's address, given a service's name or a server's address."""
    if service.lower() in SERVICES:
        return SERVICES[service.lower()]
    if not is_url(service) or re.search(r"[@?#\\\s]", service):
        hint = "give zenodo, zenodo-sandbox, or an address like https://HOST/api with no password or query"
        raise InputError("this does not name a Zenodo server", hint=hint)
    return service.rstrip("/").removesuffix("/api") + "/api"


def zenodo_record(text: str, service: str | None = None) -> tuple[str, int] | None:
    """Return the API and the record's number if the text names a record. A DOI needs no resolver."""
    if doi := re.fullmatch(_DOI, text):
        number = re.fullmatch(r"(?i)zenodo\.([0-9]{1,18})/?", doi[2])
        if not number or not (service or doi[1] in _DOI_PREFIXES):
            raise InputError(f"{text} is not a Zenodo DOI", hint="give the address of the archive itself")
        return api_base(service) if service else _DOI_PREFIXES[doi[1]], int(number[1])
    if page := re.fullmatch(r"(?i)(https?://[^?#@]+?)(?:/api)?/records?/([0-9]{1,18})/?(?:[?#].*)?", text):
        return f"{page[1]}/api", int(page[2])
    if short := re.fullmatch(r"(?i)(zenodo|zenodo-sandbox):([0-9]{1,18})", text):
        return api_base(service or short[1]), int(short[2])
    return None
