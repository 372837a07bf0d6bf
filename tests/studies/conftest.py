import json
import subprocess
import sys
import time

import pytest

STUDY = """
model = "model.toml"
algorithms = ["rule", { name = "ga", generations = 2, population = 5 }, "mine:plan"]
seeds = 3

[grid]
components.shape = [2.5, 3.5]

[instances]
jobs = [5]
"""
# It waits while the file named by HOLD exists, so that a test can kill something in mid-study.
ALGORITHM = """
import os, time
from hybridopt import Plan

def plan(problem, run):
    while os.path.exists(os.environ.get("HOLD", "")):
        time.sleep(0.05)
    # extra
    names = run.rng.permutation([job.name for job in problem.jobs]).tolist()
    return Plan(sequence=names, thresholds={p.name: {"preventive": 6} for p in problem.components})
"""


class Folder:
    def __init__(self, path):
        self.path, self.study, self.out = path, path / "study.toml", path / "out"
        self.records = self.out / "runs.jsonl"
        self.hold = path / "hold"

    def write_algorithm(self, extra=""):
        (self.path / "mine.py").write_text(ALGORITHM.replace("# extra", extra))

    def keys(self):
        lines = self.records.read_text().splitlines() if self.records.exists() else []
        return [json.loads(line)["key"] for line in lines if line.endswith("}}")]

    def start(self, *flags):
        command = [
            sys.executable,
            "-m",
            "hybridopt",
            "study",
            self.study,
            "--out",
            self.out,
            *flags,
        ]
        return subprocess.Popen(command, stdout=subprocess.DEVNULL)

    def wait_for(self, count):
        deadline = time.monotonic() + 120
        while len(self.keys()) < count:
            assert time.monotonic() < deadline
            time.sleep(0.02)


@pytest.fixture
def folder(tmp_path):
    from tests.cases import PAPER

    (tmp_path / "model.toml").write_bytes(PAPER.read_bytes())
    (tmp_path / "study.toml").write_text(STUDY)
    (made := Folder(tmp_path)).write_algorithm()
    yield made
    sys.modules.pop("mine", None)
