"""The programs, inputs and suites that come with the package."""

from pathlib import Path

from sparktope.errors import InputError, Place, nearest
from sparktope.files import whole_file

FOLDERS = ("programs", "instances", "suites")
SUFFIXES = (".yml", ".yaml")


def shipped_root() -> Path:
    """A wheel carries the folders inside the package; in a checkout they are beside it."""
    package = Path(__file__).resolve().parent
    return package / "shipped" if (package / "shipped").is_dir() else package.parent


def shipped_suites() -> dict[str, Path]:
    return {path.stem: path for path in sorted((shipped_root() / "suites").glob("*.yml"))}


def find_suite(name_or_path: str | Path) -> Path:
    """The user's file, with or without its suffix, if there is one; or else a shipped suite by name."""
    given = str(name_or_path)
    for path in (Path(given + suffix) for suffix in ("", *SUFFIXES)):
        if path.exists() and not path.is_dir():
            return path
    path, shipped = Path(given), shipped_suites()
    if given.lower() in shipped:
        return shipped[given.lower()]
    if path.is_dir():
        raise InputError("this is a directory, not a suite", Place(given), "give the suite's YAML file")
    if path.suffix.lower() in SUFFIXES or len(path.parts) > 1:
        neighbours = [str(each) for suffix in SUFFIXES for each in sorted(path.parent.glob(f"*{suffix}"))]
        otherwise = "check the path, or name a shipped suite: " + ", ".join(shipped)
        raise InputError("there is no such file", Place(given), nearest(given, neighbours) or otherwise)
    raise InputError(f"'{given}' is neither a file nor a shipped suite", hint=nearest(given, list(shipped)))


def init(directory: str | Path) -> list[Path]:
    """Copy the shipped files into a directory, and return their paths. Nothing is ever overwritten."""
    root = shipped_root()
    sources = sorted(path for folder in FOLDERS for path in (root / folder).rglob("*") if path.is_file())
    copies = {Path(directory, source.relative_to(root)): source.read_bytes() for source in sources}
    for path, content in copies.items():
        if path.exists() and path.read_bytes() != content:
            message = "this file exists already, and differs from the shipped one"
            raise InputError(message, Place(str(path)), "move it away, or choose another directory")
    for path, content in copies.items():
        if not path.exists():
            with whole_file(path) as file:
                file.write(content)
    return list(copies)
