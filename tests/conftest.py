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
