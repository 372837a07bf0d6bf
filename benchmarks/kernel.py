"""The compiled kernel: its speed beside NumPy's, and what compiling and a large search cost."""

import os
import subprocess
import sys
import time
from itertools import product
from pathlib import Path
from statistics import median
from unittest.mock import patch

import numpy as np

from benchmarks import releases
from benchmarks.instances import DATA, stored, with_due_dates
from benchmarks.measuring import command, model_file, table
from hybridopt import load_plan
from hybridopt.search.candidate import Candidate
from hybridopt.search.compiled.simulator import Simulator
from hybridopt.simulation.kernel.layout import LANES

MODELS = ("due-25", "due-50", "due-100", "due-300")
SCENARIOS, PLAYS, ROUNDS = 2048, 24, 7
BATCHES = (1, 8)
"""How many plans are simulated in one call. The search mostly passes several."""
IN_NUMPY = f"""
import sys, time
from hybridopt import load, load_plan
from hybridopt.search.sample import Sample, SampledMachine
problem, plan = load(sys.argv[1] + ".toml"), load_plan(sys.argv[1] + ".flat.json")
sample, batch = Sample(problem, {SCENARIOS}, 0), int(sys.argv[2])
machine, order = SampledMachine(sample, plan.levels(problem)), plan.order(problem).tolist()
began = time.perf_counter()
for _ in range({PLAYS} // batch):
    runs = sample.fresh_runs().copies(batch, slice(None))
    for job in order:
        machine.run(runs, job)
print(time.perf_counter() - began)
"""
"""The first release's search simulator: single precision, in place, and the objective alone."""


def measure() -> str:
    with releases.unpacked(releases.FIRST) as folder:
        return f"{_speeds(folder)}\n\n{_costs(folder)}"


def _speeds(folder: str) -> str:
    rows = []
    for name, batch in product(MODELS, BATCHES):
        problem = stored(f"shop/{name}")
        # In turns, so that a change in the machine's speed hits both alike.
        rounds = [
            (_numpy_seconds(name, batch, folder), _kernel_seconds(name, batch))
            for _ in range(ROUNDS)
        ]
        millions = len(problem.jobs) * SCENARIOS * PLAYS / 1e6
        speeds = [f"{millions / median(seconds):.0f}" for seconds in zip(*rounds, strict=True)]
        ratio = median(before / now for before, now in rounds)
        rows.append((f"`{name}`", len(problem.components), batch, *speeds, f"{ratio:.1f}×"))
    return table(("Model", "Components", "Plans a call", "NumPy", "Kernel", "Ratio"), rows)


def _numpy_seconds(name: str, batch: int, release: str) -> float:
    words = [sys.executable, "-c", IN_NUMPY, DATA / "shop" / name, str(batch)]
    return float(subprocess.check_output(words, cwd=release))


def _kernel_seconds(name: str, batch: int) -> float:
    problem = stored(f"shop/{name}")
    plan = Candidate.of(problem, load_plan(DATA / f"shop/{name}.flat.json").arrays(problem))
    simulator = Simulator(problem)
    sample = simulator.sample(SCENARIOS // LANES, np.random.default_rng(0))
    simulator.simulate([plan], sample)
    began = time.perf_counter()
    for _ in range(PLAYS // batch):
        simulator.simulate([plan] * batch, sample)
    return time.perf_counter() - began


def _costs(folder: str) -> str:
    example = Path(folder) / "example"
    command("init", example)
    solve = "solve", example / "model.toml", "--report", example / "plan.html"
    with patch.dict(os.environ, NUMBA_CACHE_DIR=f"{folder}/cache"):
        runs = {"`init`'s example with `--report`, compiling first": command(*solve)}
        runs["The same, from the cache"] = command(*solve)
    model = model_file(with_due_dates(1000, 6, seed=77), folder)
    large = ("solve", model, "--set", "maintenance.lookahead=true", "--workers", 1)
    runs["20 s on 1,000 jobs and 6 components, looking ahead"] = command(*large, "--time-limit", 20)
    rows = ((name, f"{run.seconds:.1f}", f"{run.megabytes:.0f}") for name, run in runs.items())
    return table(("`solve`", "Seconds", "MB"), rows)
