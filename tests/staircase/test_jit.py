import os
import subprocess
import sys

import pytest
from numba.core import caching

from sparktope.staircase.kernels import internals, jit

PARTS = """
from sparktope.staircase.kernels.jit import part

@part
def scaled(number):
    return {factor} * number
"""
MAIN = """
import sys
from parts import scaled
from sparktope.staircase.kernels.jit import brief_kernel, lean_kernel

@lean_kernel
def first(number):
    return scaled(number)

@brief_kernel
def second(number):
    return number + 1

print(second(first(10)), "numba.np.arraymath" in sys.modules)
"""


def test_kernels_are_compiled_aloud_and_loaded_in_silence_until_a_part_changes(tmp_path):
    def run(factor):
        (tmp_path / "parts.py").write_text(PARTS.format(factor=factor))
        path = os.pathsep.join(sys.path)
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": path}
        done = subprocess.run(
            [sys.executable, "-B", tmp_path / "main.py"], env=environment, capture_output=True, text=True
        )
        return done.stdout.split(), done.stderr.splitlines()

    (tmp_path / "main.py").write_text(MAIN)
    notice = "sparktope: compiling kernels, which takes some seconds and is done once"
    assert run(2) == (["21", "True"], [notice])
    assert run(2) == (["21", "False"], [])  # numba's compiler was never set up
    assert run(3) == (["31", "True"], [notice])


def test_with_nowhere_to_cache_a_kernel_still_runs_and_says_what_would_help(monkeypatch, capsys):
    def unwritable(self):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", unwritable)
    internals._announce.cache_clear()
    assert jit.lean_kernel(lambda number: number + 1)(1) == 2
    assert "set NUMBA_CACHE_DIR to a writable folder" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["_load_overload", "_index_key"])
def test_without_a_private_method_numbas_own_cache_serves(monkeypatch, name):
    """Only we are kept from it, as if numba had renamed it throughout."""
    missing = property(lambda _: getattr(None, name))
    monkeypatch.setattr(
        internals, "FunctionCache", type("Renamed", (type,), {name: missing})("Cache", (), {})
    )
    kernel = jit.lean_kernel(lambda number: number + 1)
    assert (kernel(1), type(kernel._cache)) == (2, caching.FunctionCache)


def test_a_private_method_with_other_arguments_is_done_without(monkeypatch):
    monkeypatch.setattr(internals, "rtsys", type("Runtime", (), {"initialize": lambda: None}))
    assert jit.lean_kernel(lambda number: number + 2)(1) == 3


def test_an_option_that_numba_lacks_is_left_out(monkeypatch):
    monkeypatch.setitem(jit._LEAN, "_renamed", False)
    assert jit.lean_kernel(lambda number: number + 3)(1) == 4


def test_without_a_private_module_kernels_still_run(tmp_path):
    (tmp_path / "parts.py").write_text(PARTS.format(factor=2))
    (tmp_path / "main.py").write_text(f"import sys\nsys.modules[{internals.__name__!r}] = None\n{MAIN}")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert subprocess.check_output([sys.executable, tmp_path / "main.py"], env=environment).startswith(b"21 ")
    assert list((tmp_path / "cache").rglob("main.first*"))
