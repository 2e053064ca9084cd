import pytest

from sparktope.benchmarking.directory.quantities import parse_bytes, parse_seconds
from sparktope.benchmarking.directory.settings import SETTINGS, Settings, read_settings, write_settings
from sparktope.errors import InputError
from tests.benchmarking.suite.planning import edited, plan_of


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        (60, 60),
        ("60s", 60),
        ("2m", 120),
        (" 2 Min", 120),
        ("1.5h", 5400),
        ("1h 30m", 5400),
        ("1:30:00", 5400),
        ("1e4", 1e4),
        ("500ms", 0.5),
    ],
)
def test_times(text, seconds):
    assert parse_seconds(text) == seconds


@pytest.mark.parametrize(
    "text",
    ["", "0", "-1", "nan", "inf", "1e999", "2 fortnights", "1:30", "1h 30", "1,5", "9" * 10**5],
    ids=len,
)
def test_bad_times(text):
    with pytest.raises(InputError, match="such as 60"):
        parse_seconds(text)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("8GB", 8 * 10**9),
        ("8 GiB", 8 * 2**30),
        ("8g", 8 * 2**30),
        ("1.5 gb", 15 * 10**8),
        ("8e9", 8 * 10**9),
        (2**30, 2**30),
    ],
)
def test_sizes(text, count):
    assert parse_bytes(text) == count


@pytest.mark.parametrize("text", ["", "8", "8192", "0GB", "-8GB", "8 gigs", "1e999GB"])
def test_bad_sizes(text):
    with pytest.raises(InputError, match="8GB"):
        parse_bytes(text)


def test_settings_come_back_as_they_were_written(tmp_path):
    assert read_settings(tmp_path) == Settings()
    settings = plan_of(tmp_path, edited("{solver: ipm}", "{a: true, b: 1, c: 1.0, d: '1'}")).settings
    write_settings(tmp_path, settings)
    assert read_settings(tmp_path) == settings
    assert repr(read_settings(tmp_path).solvers) == repr(settings.solvers)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("{", "not valid JSON"),
        ('{"format": 99}', "upgrade sparktope"),
        ('{"format": 1, "repeats": 0}', "repeats"),
    ],
)
def test_bad_settings(tmp_path, text, said):
    (tmp_path / SETTINGS).write_text(text)
    with pytest.raises(InputError, match=said):
        read_settings(tmp_path)
