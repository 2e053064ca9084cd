import pytest

from sparktope.compiler.lang import load, syntax
from tests.compiler.lang.samples import program_of


@pytest.fixture
def fresh_parser(monkeypatch):
    monkeypatch.setattr(syntax, "_parser", syntax._parser.__wrapped__)
    monkeypatch.setattr(load, "_syntax", load._syntax.__wrapped__)


def test_saved_tables_parse_alike_and_damaged_ones_are_replaced(fresh_parser, monkeypatch, tmp_path):
    monkeypatch.setattr(syntax, "cache_from_source", lambda _: tmp_path / "syntax.pyc")
    first = program_of("procedure f(var int n) do n <- n << 1 done f(i)")
    (tables,) = tmp_path.iterdir()
    tables.write_bytes(tables.read_bytes()[:1000])
    assert program_of("procedure f(var int n) do n <- n << 1 done f(i)") == first
    assert tables.stat().st_size > 1000


def test_tables_that_cannot_be_saved_are_made_each_time(fresh_parser, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(syntax, "cache_from_source", lambda _: tmp_path / "file" / "syntax.pyc")
    assert program_of("i++").body
