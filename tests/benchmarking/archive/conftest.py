"""One small real suite, and a network that ends at the loopback interface."""

import socket

import pytest

from sparktope.benchmarking.archive import web
from sparktope.benchmarking.archive.pack import pack
from sparktope.benchmarking.building.build import build
from tests.benchmarking.archive.samples import write_suite
from tests.benchmarking.archive.servers import StaticSite
from tests.benchmarking.archive.zenodo.fake_zenodo import TOKEN, FakeZenodo


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    resolve = socket.getaddrinfo

    def guarded(host, *rest, **options):
        assert host == "127.0.0.1", f"a test tried to reach {host}"
        return resolve(host, *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("ZENODO_TOKEN", TOKEN)
    monkeypatch.delenv("ZENODO_SANDBOX_TOKEN", raising=False)


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The pauses between tries, which are noted and not taken."""
    noted = []
    monkeypatch.setattr(web, "sleep", noted.append)
    return noted


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    build(write_suite(folder), folder / "odd")
    return folder / "odd"


@pytest.fixture(scope="session")
def packed(built):
    pack(built, built.parent / "odd.tar")
    return (built.parent / "odd.tar").read_bytes()


@pytest.fixture
def archive(packed, tmp_path):
    (tmp_path / "odd.tar").write_bytes(packed)
    return tmp_path / "odd.tar"


@pytest.fixture
def site(tmp_path):
    with StaticSite(tmp_path) as server:
        yield server


@pytest.fixture
def zenodo():
    with FakeZenodo() as server:
        yield server
