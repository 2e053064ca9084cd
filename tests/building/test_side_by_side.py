import threading
from types import SimpleNamespace

import psutil
import pytest

from sparktope.building import compiled_size, side_by_side
from tests.building.built import build_suite

TWO_CIRCUITS = ("stepwise, circuit", "circuit"), ("[{m: 3}]", "[{m: 3}, {m: 3, word: 3}]")


@pytest.mark.parametrize(("free", "threads"), [(64e9, 2), (3e9, 1)])
def test_sizes_are_made_at_once_where_memory_allows(tmp_path, monkeypatch, free, threads):
    formulate, together, seen = compiled_size.formulate, threading.Barrier(threads, timeout=60), set()

    def meeting(*arguments):
        seen.add(threading.get_ident())
        together.wait()
        return formulate(*arguments)

    (tmp_path / "alone").mkdir()
    alone = build_suite(tmp_path / "alone", *TWO_CIRCUITS, jobs=1)
    monkeypatch.setattr(compiled_size, "formulate", meeting)
    monkeypatch.setattr(side_by_side, "thread_count", lambda jobs: 2)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=int(free)))
    assert build_suite(tmp_path, *TWO_CIRCUITS) == alone
    assert len(seen) == threads
