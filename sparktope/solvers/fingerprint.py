"""A version for a user's command: a hash of the code that it runs, so that a rebuild outdates its results."""

import hashlib
import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from sparktope.files import sha256_of

# Not every file among the arguments: the solver may write to one, such as a log.
_SCRIPT = re.compile(r".{1,250}\.(py|sh|jl|jar|js|rb|pl|R|m)")
_ELF = b"\x7fELF"
_PROGRAM_STARTS = (_ELF, b"#!", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")  # the last two are macOS's
_SYSTEM = ("/bin/", "/lib/", "/lib64/", "/usr/bin/", "/usr/lib/", "/usr/lib64/")
_PATH = re.compile(r"[\w./+-]{1,250}")
_SCRIPT_BYTES = 2**16


def fingerprint(program: Path, arguments: Sequence[str], directory: Path) -> str:
    """It covers the program, the scripts that it is given, the programs that those name, and their libraries.

    A solver is often behind `env`, `sh -c` or a wrapper, and a rebuild may change only its shared library.
    """
    given = [program, *(directory / word for word in arguments if _SCRIPT.fullmatch(word))]
    given = [file for file in given if file.is_file()]
    named = [directory / word for word in (*arguments, *_PATH.findall(" ".join(arguments)))]
    named += [Path(found) for word in arguments if "/" not in word and (found := shutil.which(word))]
    named += [file for script in given for file in _named_in(script, directory)]
    programs = [file for file in dict.fromkeys(named) if _is_own(file) and _is_program(file)]
    libraries = [file for each in (program, *programs) for file in _libraries(each) if _is_own(file)]
    hashes = "".join(map(sha256_of, dict.fromkeys([*given, *programs, *libraries])))
    return "sha256:" + hashlib.sha256(hashes.encode()).hexdigest()[:12]


def _named_in(script: Path, directory: Path) -> Iterator[Path]:
    text = _start(script, _SCRIPT_BYTES)
    if b"\0" not in text:
        for word in _PATH.findall(text.decode(errors="replace")):
            yield from (directory / word, script.parent / word.lstrip("/"))  # as after $(dirname "$0")


def _libraries(program: Path) -> list[Path]:
    if not (ldd := shutil.which("ldd")) or _start(program, 4) != _ELF:
        return []
    listed = subprocess.run([ldd, program], capture_output=True, text=True, errors="replace", check=False)
    return [Path(path) for path in re.findall(r"=> (.+) \(0x", listed.stdout)]


def _is_own(file: Path) -> bool:
    """An update of the system is no new version of the solver."""
    return not str(file).startswith(_SYSTEM)


def _is_program(file: Path) -> bool:
    return os.access(file, os.X_OK) and file.is_file() and _start(file, 4).startswith(_PROGRAM_STARTS)


def _start(file: Path, count: int) -> bytes:
    try:
        with file.open("rb") as opened:
            return opened.read(count)
    except OSError:
        return b""
