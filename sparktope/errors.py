"""The three ways to fail: bad input, a failed check, and a bug of ours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """A spot in a user's file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    width: int = 1
    text: str = ""  # the whole source line

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)

    def excerpt(self) -> list[str]:
        """The source line, cut to fit a terminal, with the spot underlined."""
        if not self.text.strip():
            return []
        indent = len(self.text) - len(self.text.lstrip())
        start = max(indent, self.column - 61)
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + 120]).rstrip()
        if not self.column:
            return [f"    {shown}"]
        offset = max(0, self.column - 1 - start)
        return [f"    {shown}", "    " + " " * offset + "^" * max(1, min(self.width, len(shown) - offset))]


class SparktopeError(Exception):
    """Anything that is reported to the user as a message, without a traceback."""

    exit_status = 1

    def __init__(self, message: str, place: Place | None = None, hint: str = "") -> None:
        super().__init__(message, place, hint)
        self.message = message
        self.place = place
        self.hint = hint

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.message}", *self.place.excerpt()] if self.place else [self.message]
        return "\n".join([*lines, f"hint: {self.hint}"] if self.hint else lines)


class InputError(SparktopeError):
    """The user's file or request cannot be used."""

    exit_status = 2


class CheckError(SparktopeError):
    """A hash, a row, an oracle or a proof did not check out."""


class CompilerBugError(SparktopeError):
    """Sparktope contradicted itself; nothing the user did explains it."""

    exit_status = 70


def nearest(name: str, known: "list[str] | tuple[str, ...]") -> str:
    """A hint for an unknown name: the closest known one, or else all of them."""
    from difflib import get_close_matches

    by_lower = {option.lower(): option for option in known}
    if close := get_close_matches(name.lower(), by_lower, n=1):
        return f"did you mean '{by_lower[close[0]]}'?"
    return "choose from: " + ", ".join(known[:30]) if known else ""
