"""Solvers run only on POSIX systems. Everything here can be imported on any."""

import os
from importlib import import_module

from sparktope.errors import InputError

NEEDS_POSIX = "solvers cannot be run on this system, only on Linux, macOS and other POSIX systems"


def is_posix() -> bool:
    try:
        for module in ("fcntl", "pty", "resource", "termios", "tty"):
            import_module(module)
    except ImportError:
        return False
    return hasattr(os, "fork")


def require_posix() -> None:
    if not is_posix():
        hint = "on Windows use WSL; or run your solver yourself and judge it with `sparktope-bench check`"
        raise InputError(NEEDS_POSIX, hint=hint)
