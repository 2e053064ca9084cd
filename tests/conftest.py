"""With SPARKTOPE_NO_SKIPS=1, as in CI, a skipped test fails the run.

The licence that comes with gurobipy runs out on a date. That is no fault of a commit, so it excuses a skip.
"""

import os

import pytest


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    skipped = reporter.stats.get("skipped", []) if reporter else []
    skipped = [report for report in skipped if "License expired" not in str(report.longrepr)]
    if skipped and os.environ.get("SPARKTOPE_NO_SKIPS") == "1":
        reporter.write_line(
            f"\n{len(skipped)} tests were skipped, and SPARKTOPE_NO_SKIPS forbids that", red=True
        )
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
