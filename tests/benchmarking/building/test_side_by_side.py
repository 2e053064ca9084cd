import threading
from types import SimpleNamespace

import psutil
import pytest

from sparktope.benchmarking.building import build as side_by_side
from sparktope.benchmarking.building import compiled_size
from tests.benchmarking.building.built import build_suite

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


def test_circuits_with_a_raised_limit_are_made_one_at_a_time(monkeypatch):
    monkeypatch.setattr(side_by_side, "thread_count", lambda jobs: 2)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=10**12))
    sizes = {
        limit: [SimpleNamespace(plan=SimpleNamespace(max_gates=limit, formulation="circuit"))] * 2
        for limit in (None, 10**7)
    }
    assert [side_by_side.threads_for(each, None) for each in sizes.values()] == [2, 1]


def test_rows_that_waited_on_disk_are_the_same(tmp_path, monkeypatch):
    (tmp_path / "in-memory").mkdir()
    in_memory = build_suite(tmp_path / "in-memory", *TWO_CIRCUITS)
    monkeypatch.setattr("sparktope.compiler.formulations.circuit.formulation.MOST_BYTES_IN_MEMORY", 100)
    assert build_suite(tmp_path, *TWO_CIRCUITS) == in_memory
