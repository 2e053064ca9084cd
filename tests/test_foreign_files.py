"""No command replaces or deletes a file that it did not write."""

import pytest

from sparktope import InputError, ModelOptions, run, solve_program
from tests.benchmarking.building.built import build_suite, write_suite
from tests.benchmarking.runs.directories import make_directory

NAME = "par-m3-odd-circuit-planted"


def plant(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    "name",
    [
        "settings.json",
        "manifest.json",
        "unfinished.json",
        "toy.solu",
        "toy.test",
        f"instances/{NAME}.lp",
        f"solutions/{NAME}.dual.gz",
    ],
)
@pytest.mark.parametrize("text", ['{"format": 1, "editor": "mine"}', "not JSON"])
def test_a_build_refuses_before_it_writes(tmp_path, name, text):
    theirs = plant(tmp_path / "out" / name, text)
    with pytest.raises(InputError, match="another --out") as refusal:
        build_suite(tmp_path, only=NAME)
    assert refusal.value.place.file == str(theirs) and theirs.read_text() == text
    assert {path for path in (tmp_path / "out").rglob("[!.]*") if path.is_file()} == {theirs}


def test_a_second_build_minds_what_was_put_there_since(tmp_path):
    build_suite(tmp_path, only=NAME)
    names = ("instances/.notes.partial", "instances/par-m3-odd-circuit-free.lp")
    theirs = [plant(tmp_path / "out" / name, "mine") for name in names]
    build_suite(tmp_path, ("    sizes", "    seed: 1\n    sizes"), only=NAME)
    with pytest.raises(InputError, match="did not write it"):
        build_suite(tmp_path)
    assert [path.read_text() for path in theirs] == ["mine", "mine"]


@pytest.mark.parametrize("text", ['{"loss": 1}\n{"loss": 2}', "notes"])
def test_a_run_leaves_another_programs_results_alone(tmp_path, text):
    theirs = plant(make_directory(tmp_path) / "results.jsonl", text)
    with pytest.raises(InputError, match="did not write it"):
        run(tmp_path)
    assert theirs.read_text() == text


def test_a_solve_that_keeps_its_files_replaces_only_its_own(tmp_path):
    write_suite(tmp_path)
    given = (
        tmp_path / "parity.spk",
        tmp_path / "odd.in",
        {"m": 3, "word": 2},
        ModelOptions(formulation="circuit"),
    )
    for _ in range(2):
        model = solve_program(*given, keep=tmp_path / "kept").instance.files["mps"]
    theirs = plant(tmp_path / "kept" / model.path, "mine")
    with pytest.raises(InputError, match="did not write it"):
        solve_program(*given, keep=tmp_path / "kept")
    assert theirs.read_text() == "mine"
