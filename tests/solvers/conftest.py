import pytest

from tests.solvers.jobs import benches


@pytest.fixture(scope="package")
def bench_of(tmp_path_factory):
    """The tests of this folder share one warm process for each solver."""
    with benches(tmp_path_factory) as find:
        yield find
