"""A hunt's folder: a folder for each group of finds, and `hunt.json`, which says what is there."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from sparktope.bughunt.generating.draw import Kind
from sparktope.bughunt.shrinking.folder import Shrunk
from sparktope.bughunt.shrinking.reproducer import CLAIMED, DUAL, POINT
from sparktope.errors import InputError, Place
from sparktope.files import PARTIAL_SUFFIX, locked
from sparktope.judging.findings import Kind as FaultKind
from sparktope.judging.subject import STEM
from sparktope.machine import anonymous
from sparktope.solvers.plugin import Option, Options
from sparktope.stored import Name, read_stored, write_stored

Span = tuple[int, int]  # seeds, from a start up to a stop

FORMAT = 1
RECORD, PAGE, LOCK = "hunt.json", "index.html", ".lock"
STAGING = ".staging"  # for cases that are being written, and for those that they replace
_OURS = (f"{STEM}.", POINT, DUAL, CLAIMED)  # how the names begin of the files that only some cases have


@dataclass(frozen=True, kw_only=True)
class Find(Shrunk):
    """The smallest case of a group: false answers of one solver, of one kind, with the same cures."""

    name: Name  # of its folder
    solver: Name
    version: str
    kind: Kind
    seed: int
    count: int  # the false answers that were put down to it, over all hunts
    given: dict[str, Option]  # the user's options in the hunt that found it
    assertion: str = ""  # that failed, in a crash
    mended: bool = False

    def group(self) -> tuple[object, ...]:
        """With no cure to go by, the options that it needs are the only sign of where the fault is."""
        options = [] if self.cures else sorted(self.options)
        return self.solver, self.failure, self.assertion, sorted(self.cures), options

    def inside(self, folder: Path) -> "Find":
        """Give the same find with the paths that its files have in a hunt's folder."""
        paths = {
            key: folder / self.name / path.name for key, path in vars(self).items() if isinstance(path, Path)
        }
        return replace(self, **paths)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Lead:
    """A false answer that has not been shrunk yet."""

    solver: Name
    kind: Kind
    seed: int
    changes: dict[str, Option] = field(hash=False)  # to the user's options
    failure: FaultKind
    size: int  # the model's non-zeros


@dataclass
class Contents:
    finds: list[Find] = field(default_factory=list)
    leads: list[Lead] = field(default_factory=list)
    seeds: dict[str, list[Span]] = field(default_factory=dict)  # that each solver has been given


class Folder:
    """Every change reaches the disk at once and whole, so a hunt can be killed at any moment."""

    def __init__(self, path: Path) -> None:
        self.path, self.staging = path, path / STAGING
        self.contents = Contents()
        if (path / RECORD).exists():
            self.contents = read_stored(
                path / RECORD, Contents, FORMAT, "restore it, or give -o a new folder"
            )
        self.contents.finds = [find.inside(path) for find in self.contents.finds]

    def save(self) -> None:
        finds = [find.inside(Path()) for find in self.contents.finds]
        write_stored(self.path / RECORD, replace(self.contents, finds=finds), FORMAT)

    def update(self, find: Find) -> None:
        """Replace the find of the same name."""
        self.contents.finds = [find if each.name == find.name else each for each in self.contents.finds]

    def new_name(self, solver: str, failure: str) -> str:
        taken = {find.name for find in self.contents.finds} | {path.name for path in self.path.iterdir()}
        names = (f"{solver[:150]}-{failure}-{number}" for number in range(1, len(taken) + 2))
        return next(name for name in names if name not in taken)

    def put(self, find: Find, staged: Path) -> Find:
        """Move a case into place. If it replaces a larger one, any file that a user put there stays."""
        home, find = self.path / find.name, find.inside(self.path)
        if home.exists():
            for path in home.iterdir():
                if not (staged / path.name).exists() and not path.name.startswith(_OURS):
                    (shutil.copytree if path.is_dir() else shutil.copy2)(path, staged / path.name)
            home.rename(self.staging / find.name)
        staged.rename(home)
        if all(each.name != find.name for each in self.contents.finds):
            self.contents.finds.append(find)
        self.update(find)
        self.save()
        shutil.rmtree(self.staging / find.name, ignore_errors=True)
        return find

    def tidy(self) -> None:
        """Undo what a killed hunt left half done."""
        for find in self.contents.finds:
            if (self.staging / find.name).exists() and not (self.path / find.name).exists():
                (self.staging / find.name).rename(self.path / find.name)
        shutil.rmtree(self.staging, ignore_errors=True)
        for partial in self.path.glob(f".*{PARTIAL_SUFFIX}"):
            partial.unlink()


def as_given(options: Options) -> dict[str, Option]:
    return {name: anonymous(value) if isinstance(value, str) else value for name, value in options.items()}


def require_own(path: Path) -> None:
    if path.exists() and not path.is_dir():
        raise InputError("this is not a folder", Place(str(path)), "give -o a new folder")
    if not (path / RECORD).exists() and any(not each.name.startswith(".") for each in path.glob("*")):
        hint = "give -o a new or empty folder, or that of an earlier hunt"
        raise InputError("this folder has other files in it", Place(str(path)), hint)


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
