from pathlib import Path

import pytest

from sparktope.benchmarking.suite.plan import plan_suite
from sparktope.cli.main import bench
from sparktope.errors import InputError
from sparktope.shipped_files import find_suite, init, shipped_root, shipped_suites


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", shipped_suites())
def test_each_shipped_suite_loads_by_name_without_a_warning(name, caplog):
    assert plan_suite(name).name == name
    assert not caplog.text


def test_the_users_own_file_comes_first_but_a_directory_does_not():
    Path("quickstart").mkdir()
    assert (
        find_suite("QuickStart") == find_suite("quickstart") == shipped_root() / "suites" / "quickstart.yml"
    )
    Path("quickstart.yaml").write_text("")
    assert find_suite("quickstart") == Path("quickstart.yaml")


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("quikstart", "did you mean 'quickstart'"),
        ("mine.yml", "did you mean 'mine.yaml'"),
        (".", "a directory"),
    ],
)
def test_an_unknown_suite_gets_the_nearest(name, said):
    Path("mine.yaml").write_text("")
    with pytest.raises(InputError, match=said):
        find_suite(name)


def test_init_copies_suites_that_use_the_copied_programs(capsys):
    assert bench(["init", "my work"]) == 0
    assert "run 'my work/suites/quickstart.yml'" in capsys.readouterr().out
    origins = {size.program.origin for size in plan_suite("my work/suites/quickstart.yml").sizes}
    assert "my work/programs/makespan.spk" in origins
    assert Path("my work/suites/suite.schema.json").is_file()


def test_init_restores_missing_files_but_never_overwrites_an_edit():
    first, *_, last = init("work")
    first.unlink()
    assert init("work") and first.is_file()
    first.unlink()
    last.write_text("mine")
    with pytest.raises(InputError, match="differs from the shipped one"):
        init("work")
    assert last.read_text() == "mine" and not first.exists()
