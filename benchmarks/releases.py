"""Earlier releases, taken from git, to run beside the present code."""

import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FIRST, LATEST = "1260c59", "f23dd7e"


@contextmanager
def unpacked(commit: str) -> Iterator[str]:
    """Yield a folder with that commit's package. Python run from there imports it."""
    words = ["git", "archive", commit, "hybridopt"]
    archive = subprocess.check_output(words, cwd=Path(__file__).parent.parent)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield folder
