"""Large inputs, and more workers."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.instances import DATA
from benchmarks.measuring import command, table

STUDY = f"""
model = "{DATA.as_posix()}/reference/paper.toml"
algorithms = ["ga"]
seeds = 24
"""


def measure() -> str:
    with tempfile.TemporaryDirectory() as folder:
        return f"{_inputs(Path(folder))}\n\n{_workers(Path(folder))}"


def _inputs(folder: Path) -> str:
    rng, rows = np.random.default_rng(0), []
    for jobs, code in ((1_000, 0), (10_000, 0), (1_000_000, 2)):
        (folder / "jobs.csv").write_text(
            "p\n" + "".join(f"{p:.2f}\n" for p in rng.uniform(1, 7, jobs))
        )
        plan = '{"sequence": ' + str(list(range(1, min(jobs, 10_000) + 1))) + "}"
        (folder / "plan.json").write_text(plan)
        flags = ("--set", f"jobs={folder}/jobs.csv", "--set", "maintenance.strategy=corrective")
        run = command(
            "evaluate",
            DATA / "reference/paper.toml",
            *flags,
            "--plan",
            folder / "plan.json",
            code=code,
        )
        rows.append((f"`evaluate`, {jobs:,} jobs", run, code))
    for readings, code in ((100_000, 0), (1_000_000, 0), (3_000_000, 2)):
        wear = rng.gamma(2, 0.01, (readings // 100, 100)).cumsum(1).ravel().tolist()
        lines = (f"u{at // 100},{at % 100},{level:.5f}\n" for at, level in enumerate(wear))
        (folder / "log.csv").write_text("unit,hours,wear\n" + "".join(lines))
        rows.append(
            (f"`fit`, {readings:,} readings", command("fit", folder / "log.csv", code=code), code)
        )
    cells = (
        (name + " (refused)" * bool(code), f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
        for name, run, code in rows
    )
    return table(("Command", "Seconds", "MB"), cells)


def _workers(folder: Path) -> str:
    (study := folder / "study.toml").write_text(STUDY)
    local = [
        command("study", study, "--out", folder / f"l{n}", "--workers", n).seconds for n in (1, 2)
    ]
    cluster = [_on_cluster(study, folder / f"c{workers}", workers) for workers in (1, 2)]
    rows = (
        (name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}×")
        for name, (one, two) in (("Local processes", local), ("Dask, on loopback", cluster))
    )
    return table(("24 runs of `ga`", "One worker, s", "Two workers, s", "Speed-up"), rows)


def _on_cluster(study: Path, out: Path, workers: int) -> float:
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        return command(
            "study", study, "--out", out, "--scheduler", cluster.scheduler_address
        ).seconds
