"""Published job shops: weighted tardiness and makespan, as the mean of three seeds."""

from pathlib import Path

from benchmarks.measuring import SEEDS, table
from benchmarks.published import HEADER, compared

SECONDS = {"job_shop/la": (10, 60), "job_shop/ta": (10,)}


def measure(folder: Path) -> str:
    rows = [row for name in SECONDS for row in compared(folder, name, SECONDS[name], SEEDS)]
    return table(HEADER[:-1], (row[:-1] for row in rows))
