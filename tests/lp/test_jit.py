import os
import subprocess
import sys

from numba.core import caching

from sparktope.lp.kernels import cache, jit

PARTS = """
from sparktope.lp.kernels.jit import part

@part
def scaled(number):
    return {factor} * number
"""
MAIN = """
import sys
from parts import scaled
from sparktope.lp.kernels.jit import brief_kernel, lean_kernel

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
    cache._announce.cache_clear()
    assert jit.lean_kernel(lambda number: number + 1)(1) == 2
    assert "set NUMBA_CACHE_DIR to a writable folder" in capsys.readouterr().err
