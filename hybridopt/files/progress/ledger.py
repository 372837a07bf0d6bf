"""A model's progress: its files, and the problem that they leave."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hybridopt.errors import prefixed
from hybridopt.files.progress.consistency import check_entries, starts_of_running_jobs
from hybridopt.files.progress.layout import ProgressSource, is_blank
from hybridopt.files.progress.reading import Entry, read_entries
from hybridopt.model import Job, Problem
from hybridopt.model.progress.history import Event, history_of
from hybridopt.model.progress.records import Record, in_time_order
from hybridopt.model.progress.remaining import remaining
from hybridopt.notices import muted, note


@dataclass(frozen=True)
class Ledger:
    whole: Problem
    """As at the start."""
    finished_jobs: Sequence[Job]
    """Those that the job table marks as done."""
    source: ProgressSource
    paths: Sequence[Path]
    """New records go into the last."""
    follows: Mapping[str, Sequence[str]]
    """By job: those of `finished_jobs` that came before it, and have a wait."""

    @cached_property
    def jobs(self) -> dict[str, Job]:
        return {job.name: job for job in (*self.finished_jobs, *self.whole.jobs)}

    def records(self) -> list[Record]:
        """Read the records as the files stand now, in time order."""
        entries = [entry for path in self.paths for entry in self._entries(path)]
        records = in_time_order(entry.record for entry in entries)
        check_entries(entries, records, self.whole, self.jobs)
        return records

    def records_with(self, last_file: Sequence[Entry]) -> list[Record]:
        """List the records in time order, given those of the last file as it has become."""
        with muted("note", "warning"):
            others = [entry for path in self.paths[:-1] for entry in self._entries(path)]
        return in_time_order(entry.record for entry in (*others, *last_file))

    def latest(self) -> float:
        """Find the last time that the files tell of, without repeating their warnings."""
        with muted("note", "warning"):
            return latest_time(self.records())

    def history(self, records: Sequence[Record]) -> list[Event]:
        return history_of(self.whole, records, self.finished_jobs)

    def remaining(self, records: Sequence[Record], now: float | None) -> Problem:
        if not records and not self.finished_jobs and now is None:
            return self.whole
        finished = [job.name for job in self.finished_jobs if job.name not in self.whole.job_index]
        return remaining(self.whole, self.history(records), now, finished, self.follows)

    def announce(self, records: Sequence[Record]) -> None:
        if missing := [str(path) for path in self.paths if not path.exists()]:
            note("%s: there is no such file yet, so it has no progress.", ", ".join(missing))
        if records:
            files = ", ".join(str(path) for path in self.paths if path.exists())
            running = starts_of_running_jobs(records)
            done = {record.job for record in records} - {None, *running}
            more = f", and {len(running)} started" if running else ""
            note("%s: %d of the jobs are done%s.", files, len(done), more)
        if earlier := sum((record.finished or 0) < 0 for record in records):
            note(
                "%d of its rows are from before the model's start, so they do not change the wear: "
                "that is each component's initial.",
                earlier,
            )

    def _entries(self, path: Path) -> list[Entry]:
        with prefixed(f"{path}: "):
            return [] if is_blank(path) else read_entries(path, self.source, self.whole, self.jobs)


def latest_time(records: Sequence[Record]) -> float:
    """Find the last time that the records tell of, which is the start if they give none."""
    return max([0.0, *(each.time for each in records if each.time is not None)])
