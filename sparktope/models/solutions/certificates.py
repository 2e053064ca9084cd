"""The duals and the ray in a solution file, in our convention, which all these formats share.

A solver's own file gives them only if it plainly has a value for each of the model's rows. One that was cut
short, or that lists the rows of a presolved model, gives none, since a guess could accuse a right solver.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sparktope.errors import InputError, Place, nearest
from sparktope.models.model import Floats
from sparktope.models.result import Result
from sparktope.models.solutions.digits import SAMPLE, value_slack
from sparktope.models.solutions.entries import number_of
from sparktope.models.solutions.layout import Layout, Listing


def with_certificates(result: Result, layout: Layout, rows: Sequence[str], columns: Sequence[str]) -> Result:
    """Add the duals of an optimum, the rows' multipliers for "infeasible", or a direction for "unbounded"."""
    listing, names = {
        "optimal": (layout.duals if result.lists_values else None, rows),
        "infeasible": (layout.farkas, rows),
        "unbounded": (layout.direction, columns),
        "infeasible-or-unbounded": (layout.direction, columns),
    }.get(result.status, (None, rows))
    if not listing or (words := _words(listing, listing.text or layout.text, names)) is None:
        return result
    numbers = [number_of(word) for word in words]
    if None in numbers or not np.isfinite(vector := np.array(numbers, np.float64)).all():
        return result
    slack = _slack(vector, words, listing)
    if result.status == "optimal":
        return replace(result, duals=vector, dual_slack=slack)
    return replace(result, ray=vector, dual_slack=slack)


def _slack(vector: Floats, words: Sequence[str], listing: Listing) -> Floats:
    largest, each, _ = value_slack(vector, words[:SAMPLE], listing.digits)
    return np.maximum(np.full(len(vector), largest) if each is None else each, listing.omitted)


def _words(listing: Listing, text: str, names: Sequence[str]) -> list[str] | None:
    """Return the value for each name as it is printed, or None unless the listing gives them all."""
    before = re.search(listing.opening, text)
    after = before and re.compile(listing.closing).search(text, before.end())
    if not (before and after):
        return None
    found = list(re.compile(rf"(?m)^ *+{listing.entry} *$").finditer(text, before.end(), after.start()))
    if listing.is_by_user:
        return _users_words(found, names) if found else None
    keys = [each[1] for each in found]
    words = ["0" if each[2] in ("", "eps") else each[2] for each in found]  # as glpsol leaves out a tiny dual
    if listing.is_sparse:
        given, lines = dict(zip(keys, words, strict=True)), text[before.end() : after.start()].split("\n")
        is_whole = len(given) == sum(bool(line.strip()) for line in lines) and given.keys() <= set(names)
        return [given.get(name, "0") for name in names] if is_whole else None
    count, objective_row = len(names), listing.objective_row
    if not any(keys):
        if len(words) == count + 1 and objective_row:
            return words[1:] if objective_row == "first" else words[:-1]
        return words if len(words) == count else None
    first = int(objective_row == "first" and keys[0] not in names)
    return words[first : first + count] if keys[first : first + count] == list(names) else None


def _users_words(lines: Sequence[re.Match[str]], names: Sequence[str]) -> list[str]:
    """A mistake in lines that were written for us is reported, so that the user knows of it."""
    given, known = dict[str, str](), set(names)
    for line in lines:
        name, word = line.groups()
        if name not in known:
            message, hint = f"'{name[:40]}' is not a name that belongs here", nearest(name, list(names[:20]))
        elif name in given:
            message, hint = f"{name} is listed twice", "give one value for each name"
        elif (number := number_of(word)) is None or not np.isfinite(number):
            message, hint = f"'{word[:40]}' is not a finite number", "write it like 1, 0.5 or 1e-9"
        else:
            given[name] = word
            continue
        raise InputError(message, Place("", line.string.count("\n", 0, line.start()) + 1, text=line[0]), hint)
    return [given.get(name, "0") for name in names]
