"""Timing whole commands, and writing tables."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hybridopt import Evaluation, Plan, Problem, evaluate

SEEDS = (1, 2, 3)
FRESH = {"runs": 50_000, "seed": 1000}
"""Scenarios that no search has met, and the same for every plan."""


class Timed(NamedTuple):
    document: Any
    seconds: float
    megabytes: float


def command(*arguments: object, code: int = 0, folder: str | None = None) -> Timed:
    """Run `hybridopt` as a user would, start-up included; or the copy of it in `folder`."""
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        words = [sys.executable, "-m", "hybridopt", *map(str, arguments)]
        process = subprocess.Popen(words, stdout=output, stderr=subprocess.DEVNULL, cwd=folder)
        status, peak = 0, 0.0
        # The system's own figure for a child includes its parent's memory, so watch it instead.
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            peak = max(peak, _peak_megabytes(process.pid))
            time.sleep(0.01)
        seconds, status = time.perf_counter() - began, os.waitstatus_to_exitcode(ended[1])
        if status != code:
            raise RuntimeError(f"{words} ended with {status}")
        output.seek(0)
        return Timed(json.load(output) if "--json" in words and not code else None, seconds, peak)


def _peak_megabytes(process: int) -> float:
    status = Path(f"/proc/{process}/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return sum(int(line.split()[1]) / 1000 for line in lines if line.startswith("VmHWM"))


def model_file(problem: Problem, folder: str) -> Path:
    def toml(value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items()) + "}"
        return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)

    data = problem.model_dump(mode="json", exclude_defaults=True)
    path = Path(folder) / "model.toml"
    path.write_text("".join(f"{key} = {toml(value)}\n" for key, value in data.items()))
    return path


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def mean_percent(shares: Sequence[float]) -> str:
    """With the standard error over the instances."""
    error = np.std(shares, ddof=1) / np.sqrt(len(shares))
    return f"{100 * np.mean(shares):z.2f} ± {100 * error:.2f}"


def solved(
    problem: Problem, *flags: object, workers: int = 1, fresh: dict[str, int] = FRESH
) -> tuple[list[Timed], list[Evaluation]]:
    """Run `solve` for each seed, and value its plans on fresh scenarios."""
    with tempfile.TemporaryDirectory() as folder:
        solve = "solve", model_file(problem, folder), "--workers", workers, "--json", *flags
        runs = [command(*solve, "--seed", seed) for seed in SEEDS]
    return runs, [evaluate(problem, plan_of(run), **fresh) for run in runs]


def plan_of(run: Timed) -> Plan:
    return Plan(**{key: run.document[key] for key in Plan.model_fields if key in run.document})


def figures(evaluations: list[Evaluation]) -> str:
    """With the largest of their standard errors."""
    digits = sum(evaluations[0].objective <= size for size in (50, 5_000))
    values = "; ".join(f"{each.objective:,.{digits}f}" for each in evaluations)
    return f"{values} ± {max(each.standard_error for each in evaluations):.{digits}f}"


def excesses(evaluations: list[Evaluation], base: Evaluation) -> str:
    return "; ".join(f"{100 * (each.objective / base.objective - 1):+z.1f}" for each in evaluations)
