"""A hunt's folder: a folder for each group of finds, and `hunt.json`, which says what is there."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Annotated

from pydantic import Field

from sparktope.bughunt.generating.draw import SEED_DIGITS, Kind, Numbers
from sparktope.bughunt.shrinking.folder import Shrunk
from sparktope.bughunt.shrinking.opinions import setting
from sparktope.bughunt.shrinking.reproducer import README
from sparktope.errors import InputError, Place
from sparktope.files import PARTIAL_SUFFIX, locked, read_text, refuse_foreign, sha256_of
from sparktope.judging.findings import Kind as FaultKind
from sparktope.solvers.plugin import Option, Options, Switch
from sparktope.stored import Count, Name, parse_stored, write_stored

FORMAT = 2  # Format 1 lacks only fields whose defaults say what it meant.
RECORD, PAGE, LOCK = "hunt.json", "index.html", ".lock"
STAGING = ".staging"  # It holds the cases that are being written, and those that they replace.
MAX_RECORD_BYTES = 2**26

Seed = Annotated[int, Field(ge=0, le=10**SEED_DIGITS)]
Span = tuple[Seed, Seed]  # The seeds from a start up to a stop.

_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Find(Shrunk):
    """The smallest case of a group of faults, which probably have one cause."""

    name: Name  # It is also the name of its folder.
    solver: Name
    version: str
    kind: Kind
    seed: Seed
    numbers: Numbers = "moderate"
    count: Count  # So many faults were put down to it, over all hunts.
    given: dict[str, Option]  # These were the user's options in the hunt that found it.
    assertion: str = ""  # This assertion failed, in a crash.
    error: str = ""  # This was the message of an error, less its numbers.
    mended: bool = False  # The solver in which it was found now passes it.
    passed_by: dict[Name, bool] = field(default_factory=dict)  # It has each other solver that has tried it.
    subfolder: Name | None = None  # The case is in there if a user's files stood in the way.
    written: dict[str, str] = field(default_factory=dict)  # It has the SHA-256 of each file of the case.

    @property
    def is_erratic(self) -> bool:
        return self.intermittent or self.repeated is False

    def group(self) -> tuple[object, ...]:
        """Give what all finds of a group share: the surest sign that there is of where the fault lies."""
        if place := self.assertion or self.error:
            return self.failure, place
        if self.is_erratic:
            return (self.failure,)
        return self.failure, sorted(self.cures), [] if self.cures else sorted(self.options)

    def is_passed_by(self, solver: str) -> bool:
        """Say what was last seen. A solver that has not tried it is expected to do as the first one does."""
        return self.passed_by.get(solver, self.mended)

    def inside(self, folder: Path) -> "Find":
        """Give the same find with the paths that its files have in a hunt's folder."""
        home = folder / self.name / (self.subfolder or "")
        paths = {key: home / path.name for key, path in vars(self).items() if isinstance(path, Path)}
        return replace(self, **paths | {"readme": home / README})  # type: ignore[arg-type]


@dataclass(frozen=True)
class Lead:
    """A fault that has not been shrunk yet. Its model is drawn again from its seed."""

    solver: Name
    kind: Kind
    seed: Seed
    changes: dict[str, Option] = field(hash=False)  # These switches were set, beside the user's options.
    failure: FaultKind
    size: int  # This is the number of the model's non-zeros.
    numbers: Numbers = "moderate"
    # If the fault never comes again, its evidence and log are all that is known of it. They are not stored,
    # since by the next hunt the solver may have been mended.
    seen: Annotated[tuple[str, str] | None, Field(exclude=True)] = field(default=None, compare=False)


@dataclass
class Contents:
    finds: list[Find] = field(default_factory=list)
    leads: list[Lead] = field(default_factory=list)
    seeds: dict[str, list[Span]] = field(default_factory=dict)  # Each solver has been given these.


class Folder:
    """Every change reaches the disk at once and whole, so a hunt can be killed at any moment."""

    def __init__(self, path: Path) -> None:
        self.path, self.staging = path, path / STAGING
        self.contents = _read_record(path / RECORD) if (path / RECORD).exists() else Contents()
        self.contents.finds = [find.inside(path) for find in self.contents.finds]

    def save(self) -> None:
        finds = [find.inside(Path()) for find in self.contents.finds]
        write_stored(self.path / RECORD, replace(self.contents, finds=finds), FORMAT)

    def update(self, find: Find) -> None:
        """Replace the find of the same name."""
        self.contents.finds = [find if each.name == find.name else each for each in self.contents.finds]

    def new_name(self, solver: str, failure: str) -> str:
        taken = {find.name for find in self.contents.finds} | {path.name for path in self.path.iterdir()}
        return next(
            name for number in count(1) if (name := f"{solver[:150]}-{failure}-{number}") not in taken
        )

    def put(self, find: Find, staged: Path) -> None:
        """Move a case into place, as a new find or as the smaller case of a known one.

        The larger case is deleted only if its folder is just as we wrote it. Otherwise all of that folder
        stays, since a user's notes and scripts are about the model in it, and the new case goes inside.
        """
        find = replace(find, written=_digests(staged))
        if known := next((each for each in self.contents.finds if each.name == find.name), None):
            if known.written and known.written == _digests(known.readme.parent):
                known.readme.parent.rename(self.staging / find.name)
                find = replace(find, subfolder=known.subfolder)
            elif (home := self.path / find.name).exists():
                names = (f"smaller-{number}" for number in count(1))
                find = replace(find, subfolder=next(name for name in names if not (home / name).exists()))
        else:
            self.contents.finds.append(find)
        find = find.inside(self.path)
        staged.rename(find.readme.parent)
        self.update(find)
        self.save()
        shutil.rmtree(self.staging / find.name, ignore_errors=True)

    def tidy(self) -> None:
        """Undo what a killed hunt left half done, and forget the finds whose folders a user has removed."""
        for find in self.contents.finds:
            if (self.staging / find.name).exists() and not find.readme.parent.exists():
                (self.staging / find.name).rename(find.readme.parent)
        for find in [find for find in self.contents.finds if not find.readme.parent.is_dir()]:
            _log.warning("%s is forgotten, since its folder is gone", find.name)
            self.contents.finds.remove(find)
        shutil.rmtree(self.staging, ignore_errors=True)
        for partial in self.path.glob(f".{'[0-9a-f]' * 12}{PARTIAL_SUFFIX}"):
            partial.unlink()


def _read_record(path: Path) -> Contents:
    """A merge of two branches can list things twice. A find is then open if either entry says so."""
    remedy = "restore it, or give -o a new folder"
    contents = parse_stored(read_text(path, MAX_RECORD_BYTES), str(path), Contents, FORMAT, remedy)
    finds: dict[str, Find] = {}
    for find in contents.finds:
        if find.name in finds:
            _log.warning("%s lists %s twice; one entry is kept", path, find.name)
        if find.name not in finds or finds[find.name].mended:
            finds[find.name] = find
    return Contents(list(finds.values()), list(dict.fromkeys(contents.leads)), contents.seeds)


def _digests(folder: Path) -> dict[str, str]:
    """Links and inner folders are never ours, so they get no digest that could match."""
    if folder.is_symlink():
        return {}
    is_plain = {path: path.is_file() and not path.is_symlink() for path in sorted(folder.glob("*"))}
    return {path.name: sha256_of(path) if plain else "" for path, plain in is_plain.items()}


def flags_for(kind: Kind, seed: int, numbers: Numbers) -> str:
    return f"--kind {kind} --numbers {numbers} --seed {seed}"


def options_text(options: Options, between: str = " ") -> str:
    return between.join(setting(Switch(name, value, "method")) for name, value in options.items())


def require_own(path: Path) -> None:
    if path.exists() and not path.is_dir():
        raise InputError("this is not a folder", Place(str(path)), "give -o a new folder")
    if (path / RECORD).exists():
        return
    if any(not each.name.startswith(".") for each in path.glob("*")):
        hint = "give -o a new or empty folder, or that of an earlier hunt"
        raise InputError("this folder has other files in it", Place(str(path)), hint)
    refuse_foreign([path / STAGING], "give -o a new folder")


@contextmanager
def opened(path: Path) -> Iterator[Folder]:
    path.mkdir(parents=True, exist_ok=True)
    with locked(path / LOCK, "another hunt"):
        folder = Folder(path)
        folder.tidy()
        folder.save()
        folder.staging.mkdir()
        try:
            yield folder
        finally:
            folder.tidy()
