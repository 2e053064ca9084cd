"""A suite's programs and input files are read here, and its generated inputs are made."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from random import Random

from sparktope.benchmarking.suite.load import Spot
from sparktope.benchmarking.suite.schema import Inputs
from sparktope.benchmarking.suite.size_plan import NamedText
from sparktope.compiler.lang.constants import evaluate
from sparktope.compiler.lang.inputs import format_inputs
from sparktope.compiler.lang.load import parse_program
from sparktope.errors import InputError, nearest
from sparktope.files import read_text
from sparktope.problems.problem import Problem
from sparktope.solvers.plugin import Option

MAX_BYTES = 128 * 2**20  # of all the texts together
MAX_STEM = 60


def safe_stem(stem: str) -> str:
    """Make a name that is safe on any file system from a file's name in any language."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", stem) if not unicodedata.combining(c))
    safe = re.sub(r"[^A-Za-z0-9_.+-]+", "_", letters).lstrip(".+-")
    if safe and letters.isascii() and len(safe) <= MAX_STEM:
        return safe
    # Too much is lost to tell such names apart.
    return f"{safe[:MAX_STEM].strip('_')}_{hashlib.sha256(os.fsencode(letters)).hexdigest()[:6]}"


class SuiteTexts:
    """This reads each file once, and keeps count of the memory that the texts take."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, NamedText] = {}
        self._bytes = 0

    def read(self, written: str) -> NamedText:
        if written not in self._files:
            path = self._find(written)
            self._files[written] = NamedText(safe_stem(path.stem), read_text(path), str(path))
            self._spend(len(self._files[written].text))
        return self._files[written]

    def generate(
        self,
        entry: Inputs,
        problem: Problem,
        program: NamedText,
        params: Mapping[str, int],
        seed: int,
        spot: Spot,
    ) -> list[NamedText]:
        """Generate inputs. Each has its own random stream, so nothing else in the suite can change it."""
        assert entry.generator is not None
        # Parsing first refuses a size that is too large, before a generator spends hours on it.
        parsed = parse_program(program.text, program.origin, params)
        options = {name: _option(value, params) for name, value in entry.options.items()}
        inputs: list[NamedText] = []
        for number in range(1, entry.count + 1):
            rng = Random(f"{entry.generator} {seed} {number}")
            text = format_inputs(dict(problem.generate(entry.generator, params, rng, options)), parsed)
            if not inputs:
                self._spend(len(text) * entry.count)
            name = f"{entry.name or safe_stem(entry.generator)}{seed}_{number}"
            inputs.append(NamedText(name, text, f"{name} (generated at {spot.place})"))
        return inputs

    def _find(self, written: str) -> Path:
        spellings = [written, written.replace("\\", "/")]
        spellings += [unicodedata.normalize(form, spellings[1]) for form in ("NFC", "NFD")]
        # These functions of os.path, unlike pathlib's, never raise on a strange name.
        paths = [self._folder / os.path.expanduser(each) for each in spellings]  # noqa: PTH111
        if found := next(filter(os.path.isfile, paths), None):
            short = Path(os.path.normpath(found))  # reads better, but ".." after a link may lead elsewhere
            return short if short.resolve() == found.resolve() else found
        wanted = paths[1]
        beside = sorted(each.name for each in wanted.parent.iterdir()) if os.path.isdir(wanted.parent) else []  # noqa: PTH112
        hint = nearest(wanted.name, beside) or "paths are relative to the suite file"
        raise InputError(f"there is no file {os.path.normpath(wanted)}", hint=hint)

    def _spend(self, count: int) -> None:
        self._bytes += count
        if self._bytes > MAX_BYTES:
            message = f"the suite's programs and inputs would take more than {MAX_BYTES // 2**20} MiB"
            raise InputError(message, hint="ask for fewer or smaller inputs")


def _option(value: Option, params: Mapping[str, int]) -> Option:
    if isinstance(value, str) and (expression := re.fullmatch(r"\$([^$]+)\$", value)):
        return evaluate(expression[1], params)
    return value
