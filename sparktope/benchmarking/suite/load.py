"""A suite file is read so that each mistake is reported with its line and key."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from sparktope.benchmarking.suite.schema import RefusalError, Suite
from sparktope.benchmarking.suite.yaml_tree import Key, Node, parse_yaml
from sparktope.errors import InputError, Place
from sparktope.files import read_text

MAX_SUITE_BYTES = 2**20


@dataclass(frozen=True)
class Spot:
    """A spot is a value in a suite file, with the keys that lead to it, such as `families[0].steps`."""

    node: Node
    keys: str = ""

    def __truediv__(self, key: Key) -> "Spot":
        """Return the spot under a key, or this one if the file left the key to a default or a shorthand."""
        child = self.node.child(key)
        if child is None:
            return self
        return Spot(
            child, f"{self.keys}[{key}]" if isinstance(key, int) else f"{self.keys}.{key}".lstrip(".")
        )

    @property
    def place(self) -> Place:
        return self.node.place

    def error(self, message: str, hint: str = "", *, at_key: bool = False) -> InputError:
        is_scalar = isinstance(self.node.value, str)
        place = self.place if is_scalar and not at_key else self.node.key_place or self.place
        return InputError(f"{self.keys}: {message}" if self.keys else message, place, hint)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this spot's place to any error in the block that has no place of its own."""
        try:
            yield
        except InputError as error:
            if error.place:
                raise
            raise self.error(error.message, error.hint) from error


def load_suite(path: Path) -> tuple[Suite, Spot]:
    root = Spot(parse_yaml(read_text(path, MAX_SUITE_BYTES), str(path)))
    if root.node.value is None:
        raise root.error("this suite is empty", "'sparktope-bench init DIR' gives examples to start from")
    try:
        return Suite.model_validate(root.node.data()), root
    except ValidationError as error:
        raise _explained(error, root) from error


def _explained(error: ValidationError, spot: Spot) -> InputError:
    first = error.errors()[0]
    for key in first["loc"]:
        spot /= key
    refusal = first.get("ctx", {}).get("error")
    if isinstance(refusal, RefusalError):
        at_fault = spot if refusal.key is None else spot / refusal.key
        return at_fault.error(refusal.message, refusal.hint, at_key=refusal.key is not None)
    if first["type"] == "missing":
        return spot.error(f"the key '{first['loc'][-1]}' is missing or empty", "add it, with a value")
    if first["type"] == "dict_type":
        return spot.error("expected keys with values", "write {key: value}, with a space after the colon")
    return spot.error(first["msg"])
