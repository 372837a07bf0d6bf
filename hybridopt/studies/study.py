"""Running a study, and storing each run as it ends so that the study can be resumed."""

import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

from hybridopt.errors import InputError, missing_extra
from hybridopt.model import Algorithm
from hybridopt.outputs import check_output, make_folder
from hybridopt.studies.grid import PlannedRun, plan_runs
from hybridopt.studies.output import PLOTS, write_plots, write_table
from hybridopt.studies.summary import Row, compare, excess_over_best, summarise
from hybridopt.studies.task import Record, run_locally, run_on_cluster

_FORMAT = 1
_TABLES = ("results", "summary", "comparisons")
_FIGURES = ("status", "objective", "standard_error", "bound", "gap", "runtime", "evaluations")


@dataclass(frozen=True, kw_only=True)
class StudyResult:
    """What `study` returns.

    Attributes
    ----------
    results, summary, comparisons
        The rows of the CSV files of the same names.
    factors
        The columns in which the problems differ.
    reused
        How many runs were already in the folder.
    """

    results: Sequence[Row]
    summary: Sequence[Row]
    comparisons: Sequence[Row]
    factors: Sequence[str]
    reused: int

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON document of `study --json`."""
        return {"format": _FORMAT, **vars(self)}


def study(
    path: str | PathLike[str],
    out: str | PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    on_progress: Callable[[int, int], None] | None = None,
) -> StudyResult:
    """Run whatever of a study file is not yet in the folder `out`, and summarise it all there.

    Parameters
    ----------
    path
        The study file.
    out
        The folder that results go to, and that a study resumes from.
    workers
        How many local processes; by default one per core.
    scheduler
        The address of a Dask scheduler, to run on its workers instead.
    retry_failed
        Whether to run the failed runs again.
    on_progress
        Called with the number of runs done, and the total.

    Returns
    -------
    StudyResult
        A run that fails is recorded there, and raises nothing.

    Raises
    ------
    InputError
        If the study or one of its models is wrong, or `out` or the scheduler cannot be used.
    """
    if scheduler is not None and workers is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers.")
    if scheduler is not None and find_spec("distributed") is None:
        raise missing_extra("Running on a cluster", "distributed", "dask")
    workers = Algorithm(workers=min(_cores(), 64) if workers is None else workers).workers
    runs, folder = plan_runs(Path(path)), Path(out)
    make_folder(folder)
    for name in (*(f"{table}.csv" for table in _TABLES), *(f"{plot}.png" for plot in PLOTS)):
        check_output(folder / name)

    with _open_store(folder) as store:
        failed = {key for key, record in store.records.items() if "error" in record}
        done = store.records.keys() - (failed if retry_failed else ())
        tasks = list({run.task.key: run.task for run in runs if run.task.key not in done}.values())
        report = on_progress or (lambda finished, total: None)
        report(len(runs) - len(tasks), len(runs))
        if tasks:
            runner = run_on_cluster(tasks, scheduler) if scheduler else run_locally(tasks, workers)
            with closing(runner):
                for count, (task, record) in enumerate(runner, len(runs) - len(tasks) + 1):
                    store.add(task.key, record)
                    report(count, len(runs))
        rows = [_row(run, store.records[run.task.key]) for run in runs]
    return _conclude(folder, runs, rows, reused=sum(run.task.key in done for run in runs))


class _Store:
    """The finished runs, in a file with one line of JSON for each, appended as they end."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.records: dict[str, Record] = {}
        file.seek(0)
        line = b"\n"
        for line in file:
            # A line torn by a kill does not parse, so that run is simply done again.
            with suppress(ValueError, KeyError, TypeError):
                record = json.loads(line)
                self.records[record["key"]] = record
        if any(record.get("format") != _FORMAT for record in self.records.values()):
            raise InputError(f"{file.name}: it is from a later release. Upgrade hybridopt.")
        if not line.endswith(b"\n"):
            file.write(b"\n")

    def add(self, key: str, record: Record) -> None:
        self.records[key] = {"format": _FORMAT, "key": key, **record}
        self._file.write(json.dumps(self.records[key]).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())


@contextmanager
def _open_store(folder: Path) -> Iterator[_Store]:
    check_output(path := folder / "runs.jsonl")
    with path.open("a+b") as file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{folder}: another study is writing here. Let it end.") from None
            except OSError:
                pass  # Some network file systems have no locks.
        yield _Store(file)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _row(run: PlannedRun, record: Record) -> Row:
    row = {**run.cell, "algorithm": run.algorithm, "seed": run.task.settings.seed}
    row |= {key: record.get(key) for key in _FIGURES} | {"above_best": None}
    for name, levels in record.get("thresholds", {}).items():
        row |= {f"{level}.{name}": value for level, value in levels.items()}
    if machines := record.get("machines"):
        row["machines"] = ", ".join(machines[job] for job in record["sequence"])
    return row | {
        "sequence": ", ".join(record.get("sequence", ())),
        "error": record.get("error"),
        "version": record.get("version"),
    }


def _conclude(folder: Path, runs: list[PlannedRun], rows: list[Row], reused: int) -> StudyResult:
    """Summarise the runs, and write the tables and plots."""
    columns = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
    rows = [{key: row.get(key) for key in columns} for row in rows]
    factors = [key for key in runs[0].cell if len({str(run.cell[key]) for run in runs}) > 1]
    factors = factors or ["model"]
    for row, excess in zip(rows, excess_over_best(rows, factors), strict=True):
        row["above_best"] = excess
    result = StudyResult(
        results=rows,
        summary=summarise(rows, factors),
        comparisons=compare(rows, factors),
        factors=factors,
        reused=reused,
    )
    for table in _TABLES:
        write_table(folder / f"{table}.csv", getattr(result, table))
    write_plots(folder, rows, factors)
    return result
