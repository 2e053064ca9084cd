"""From a path to a model: unpacking, telling the format, and reading."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sparktope.errors import InputError, Place
from sparktope.files import decode_text, human_bytes, read_unpacked
from sparktope.models.model import Model
from sparktope.models.reading.library import read_plain
from sparktope.models.reading.lp_format import plain_lp
from sparktope.models.reading.mps_format import plain_mps

MAX_BYTES = 2**30
_PACKERS = {b"BZh": "bzip2", b"\xfd7zXZ": "xz", b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd"}
_FIRST_WORD = re.compile(r"^[ \t]*([^\s*\\]\w*)", re.MULTILINE)

Format = Literal["mps", "lp"]


@dataclass(frozen=True)
class ModelFile:
    model: Model  # under the file's names, which need not be legal in another file, nor unique
    format: Format
    content: bytes  # unpacked
    doubts: tuple[str, ...]  # how we took what readers differ on, a sentence for each


def read_model_file(path: str | Path) -> Model:
    """MPS, fixed or free, or CPLEX's LP format; gzipped or not. What a `Model` cannot hold is refused."""
    return open_model_file(Path(path)).model


def open_model_file(path: Path) -> ModelFile:
    content = _unpacked(path)
    text = decode_text(content, str(path))
    format = _format(text, path)
    plain = (plain_mps if format == "mps" else plain_lp)(text, str(path))
    if not plain.columns:
        raise InputError("this model has no columns", Place(str(path)), "check that it is the file you meant")
    return ModelFile(read_plain(plain, format), format, content, tuple(plain.doubts.values()))


def _unpacked(path: Path) -> bytes:
    content, place = read_unpacked(path, MAX_BYTES), Place(str(path))
    if len(content) > MAX_BYTES:
        raise InputError(f"this file holds more than {human_bytes(MAX_BYTES)}", place, "give a smaller model")
    for mark, packer in _PACKERS.items():
        if content.startswith(mark):
            raise InputError(f"this file is packed with {packer}", place, "unpack it, or pack it with gzip")
    return content


def _format(text: str, path: Path) -> Format:
    """By the first word outside a comment; failing that, the name says which reader is to complain."""
    if not (first := _FIRST_WORD.search(text)):
        raise InputError("this file is empty", Place(str(path)), "write the model again")
    word, ending = first[1].upper(), Path(path.name.lower().removesuffix(".gz")).suffix
    if word in ("NAME", "ROWS", "OBJSENSE", "OBJNAME"):
        return "mps"
    if word.startswith(("MIN", "MAX")) or ending == ".lp":
        return "lp"
    if ending == ".mps":
        return "mps"
    hint = "an MPS file begins with NAME or ROWS, and an LP file with Minimize or Maximize"
    raise InputError("this is neither an MPS file nor an LP file", Place(str(path)), hint)
