import pytest

from hybridopt import Project

# Invented. Nothing wears, and there is one machine, so that a search needs no compiling.
THREE_JOBS = """
progress = "progress.csv"
plan = "plan.json"
jobs = [
  { name = "A", duration = 1, weight = 3 },
  { name = "B", duration = 2, weight = 2 },
  { name = "C", duration = 3, weight = 1 },
]
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Its best order is A, B, C, at a cost of 3 × 1 + 2 × 3 + 1 × 6."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.toml").write_text(THREE_JOBS)
    return Project("model.toml")
