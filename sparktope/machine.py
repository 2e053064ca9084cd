"""Describing this machine, and keeping its name and its paths out of what gets published."""

import platform
import re
import socket
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from sparktope.files import human_bytes
from sparktope.stored import Stored

_FOLDERS = re.compile(r"(?<![\w.}/])/(?:[^/\s'\"]+/)+")


class Machine(Stored):
    cpu: str
    cores: int
    memory: int  # bytes
    system: str

    def __str__(self) -> str:
        return f"{self.cpu}, {self.cores} cores, {human_bytes(self.memory)}, {self.system}"


@cache
def this_machine() -> Machine:
    """Memory is rounded, since it moves a little from one boot to the next."""
    memory = int(float(f"{psutil.virtual_memory().total:.2g}"))
    system = f"{platform.system()} {platform.machine()}"
    return Machine(cpu=_processor(), cores=psutil.cpu_count() or 1, memory=memory, system=system)


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            return " ".join(found[1].split())
    return platform.processor() or platform.machine()


def anonymous(text: str, *folders: Path) -> str:
    """The text without the host's name, or any absolute path's folders. `folders` may hold spaces."""
    for folder in folders:
        text = text.replace(f"{folder}/", "")
    host = re.escape(socket.gethostname())
    return re.sub(rf"(?<![\w-]){host}(?![\w-])", "HOST", _FOLDERS.sub("", text))
