import gzip
import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from sparktope.compiler.formulations.objectives import agreement, planted
from sparktope.errors import InputError
from sparktope.staircase.objective import Objective
from sparktope.staircase.proof import prove
from sparktope.staircase.writing.dialects import NamedObjective, dialect_of, estimated_bytes
from sparktope.staircase.writing.sink import chunk_of
from sparktope.staircase.writing.write import write_models, write_reference
from tests.staircase import twins

FORMATS = ["lp", "mps", "lp.gz", "mps.gz"]


def models_of(matrix, point):
    proof = prove(matrix, point)
    yes = matrix.inputs + int(np.flatnonzero(point[matrix.inputs :])[-1])
    goals = {
        "free": agreement(matrix, proof, False),
        "fixed": agreement(matrix, proof, True),
        "weighted": agreement(matrix, proof, False, yes, 0.125),
        "planted": planted(matrix, proof, 1),
    }
    return {name: (NamedObjective(name, goal.objective), goal.optimum) for name, goal in goals.items()}


def content(path):
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("seed", range(3))
def test_the_text_matches_its_twin_and_highs_finds_the_point(tmp_path, ending, seed):
    matrix, point = twins.xor_staircase(seed)
    rows, models = twins.plain_rows(matrix), models_of(matrix, point)
    written = write_models(
        matrix, {tmp_path / f"{name}.{ending}": model for name, (model, _) in models.items()}
    )
    for (name, (model, optimum)), facts in zip(models.items(), written, strict=True):
        path = tmp_path / f"{name}.{ending}"
        twin = twins.lp_text if ending.startswith("lp") else twins.mps_words
        assert twins.unpaired(content(path).decode()) == twin(name, rows, model.objective)
        assert (facts.sha256, facts.bytes) == (
            hashlib.sha256(path.read_bytes()).hexdigest(),
            path.stat().st_size,
        )
        assert facts.content_sha256 == hashlib.sha256(content(path)).hexdigest()
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(path))
        highs.run()
        assert highs.getLp().col_names_ == [f"x{column}" for column in range(matrix.columns)]
        assert highs.getInfo().objective_function_value == pytest.approx(optimum)
        assert highs.getSolution().col_value == pytest.approx(point.tolist(), abs=1e-6)


@pytest.mark.parametrize("ending", FORMATS)
def test_bytes_do_not_depend_on_threads_or_on_the_other_files(tmp_path, ending):
    matrix, point = twins.xor_staircase(0, inputs=100, shape=((100, 1500),))
    models = {tmp_path / f"{name}.{ending}": model for name, (model, _) in models_of(matrix, point).items()}
    together = write_models(matrix, models, jobs=3)
    alone = [write_models(matrix, {path: model}, jobs=1)[0] for path, model in models.items()]
    assert together == alone
    assert max(each.bytes for each in alone) < estimated_bytes(
        matrix, ending.split(".")[0], ending.endswith("gz")
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, jobs):
    matrix, point = twins.xor_staircase(0)
    (tmp_path / "a.lp").write_text("old")
    seen = []

    def interrupt(count):
        seen.append(count)
        if len(seen) == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_models(matrix, {tmp_path / "a.lp": models_of(matrix, point)["free"][0]}, jobs, interrupt)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.lp": "old"}


def test_compressed_bytes_do_not_depend_on_the_threads_address():
    """Without the primer, some of these threads compress this text differently from the rest."""
    text, members, all_alive = b"x1 1\nx3 1\nx4 1\nx6 1\nx11 1\n", set(), threading.Barrier(300)

    def compress():
        members.add(chunk_of(text, gzipped=True).stored)
        all_alive.wait()

    with ThreadPoolExecutor(all_alive.parties) as pool:
        for _ in range(all_alive.parties):
            pool.submit(compress)
    assert [gzip.decompress(member) for member in members] == [text]


def test_a_reference_lists_its_ones(tmp_path):
    write_reference(tmp_path / "a.sol", np.array([0, 1, 1, 0], np.uint8), -2.5)
    assert (tmp_path / "a.sol").read_text() == "=obj= -2.5\nx1 1\nx2 1\n"


def test_the_name_gives_the_format(tmp_path):
    assert dialect_of(tmp_path / "A.MPS.GZ") == "mps"
    with pytest.raises(InputError, match=r"end it in \.lp"):
        dialect_of(tmp_path / "a.txt")


@pytest.mark.parametrize("cost", [0, 1, -34, 123_456_789])
def test_readers_that_guess_the_kind_of_mps_take_ours(tmp_path, cost):
    matrix, _ = twins.xor_staircase(0)
    objective = Objective(np.full(matrix.columns, cost, np.int32))
    write_models(
        matrix,
        {
            tmp_path / "new.mps": NamedObjective("a", objective),
            tmp_path / "old.mps": NamedObjective("a", objective, "0.1.0"),
        },
    )
    assert twins.reads_as_free_format((tmp_path / "new.mps").read_text())
    assert twins.reads_as_free_format((tmp_path / "old.mps").read_text()) == (cost in (0, 123_456_789))
