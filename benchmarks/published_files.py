"""Readers for published scheduling problems without wear. docs/benchmarks.md credits them."""

import csv
import re
from pathlib import Path

from hybridopt import Job, Problem

_DUE_FACTOR_IN_TENTHS = 13


def published_values(folder: Path, name: str) -> dict[Path, float]:
    """The optimal or best known value of each file whose path begins with this name."""
    with (folder / "values.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(name)]
    return {folder / row["file"]: float(row["value"]) for row in rows}


def read_published(path: Path) -> Problem:
    reader = {
        "setups": _with_setups,
        "parallel": _parallel,
        "flexible": _flexible,
        "job_shop": _job_shop,
    }
    return reader[path.parent.name](path)


def _with_setups(path: Path) -> Problem:
    sections = re.split(r"(?:Process Times|Weights|Duedates|Setup Times):", path.read_text())[1:]
    durations, weights, dues, setups = (
        [int(number) for number in re.findall(r"-?\d+", section)] for section in sections
    )
    times: dict[str, dict[str, int]] = {}
    for before, after, time in zip(setups[::3], setups[1::3], setups[2::3], strict=True):
        times.setdefault(str(before), {})[str(after)] = time
    jobs = [
        Job(name=str(number), family=str(number), duration=duration, weight=weight, due=due)
        for number, (duration, weight, due) in enumerate(zip(durations, weights, dues, strict=True))
    ]
    return Problem(
        jobs=jobs,
        machines=[{"family": "-1"}],
        setups={"times": times},
        objective="weighted_tardiness",
    )


def _parallel(path: Path) -> Problem:
    count, *numbers = map(int, path.read_text().split())
    columns = (numbers[first : first + count] for first in range(0, 3 * count, count))
    jobs = [Job(duration=p, weight=w, due=d) for p, w, d in zip(*columns, strict=True)]
    machines = int(re.search(r"-(\d+)m-", path.name)[1])
    return Problem(jobs=jobs, machines=[{}] * machines, objective="weighted_tardiness")


def _flexible(path: Path) -> Problem:
    header, *lines = path.read_text().strip().splitlines()
    jobs = []
    for order, line in enumerate(lines):
        numbers = map(int, line.split())
        for operation in range(next(numbers)):
            pairs = [(next(numbers), next(numbers)) for _ in range(next(numbers))]
            durations = {f"M{machine + 1}": time for machine, time in pairs}
            after = [jobs[-1].name] if operation else []
            jobs.append(Job(name=f"{order}.{operation}", duration=durations, after=after))
    return Problem(jobs=jobs, machines=[{}] * int(header.split()[1]), objective="makespan")


def _job_shop(path: Path) -> Problem:
    """Taillard's files are for makespan. Lawrence's get Singer and Pinedo's weights and dates."""
    header, *lines = path.read_text().strip().splitlines()
    has_due_dates, fifth, jobs = path.name.startswith("la"), len(lines) // 5, []
    for order, line in enumerate(lines):
        numbers = list(map(int, line.split()))
        for operation, (machine, time) in enumerate(zip(numbers[::2], numbers[1::2], strict=True)):
            after = [jobs[-1].name] if operation else []
            duration = {f"M{machine + 1}": time}
            jobs.append(Job(name=f"{order}.{operation}", duration=duration, after=after))
        if has_due_dates:
            weight = 4 if order < fifth else 1 if order >= len(lines) - fifth else 2
            due = _DUE_FACTOR_IN_TENTHS * sum(numbers[1::2]) // 10
            jobs[-1] = jobs[-1].replace(weight=weight, due=due)
    objective = "weighted_tardiness" if has_due_dates else "makespan"
    return Problem(jobs=jobs, machines=[{}] * int(header.split()[1]), objective=objective)
