import os
import subprocess
import sys

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    """Starting the command takes a second or more, so every test that does it is slow."""
    for item in items:
        if "cli" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def _untraced_children(request, monkeypatch):
    """Extend `no_cover` to the processes that a test starts.

    Tracing slows a test by a third, so some of the longest are spared it.
    """
    if request.node.get_closest_marker("no_cover"):
        monkeypatch.delenv("COVERAGE_PROCESS_CONFIG", raising=False)


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in `tmp_path`, and checks its exit code."""

    def run(*arguments, code=0):
        command = [sys.executable, "-m", "hybridopt", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
        assert done.returncode == code, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
