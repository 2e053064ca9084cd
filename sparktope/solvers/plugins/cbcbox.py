"""This plugin runs the development build of CBC that comes in the Python package cbcbox."""

from functools import cache
from importlib import import_module

from sparktope.solvers.plugins import cbc


@cache
def program() -> str:
    """The package picks the build for this processor. Its own `cbc` script would start Python each time."""
    return str(import_module("cbcbox").cbc_bin_path())


def version() -> str:
    from importlib import metadata

    build = cbc.version_of(program())
    return f"{metadata.version('cbcbox')}, {build}"


PLUGIN = cbc.plugin_for(program, version, "pip install cbcbox", "python -m cbcbox")
