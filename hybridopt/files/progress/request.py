"""What someone on the shop floor has typed into `record`, and the record that it stands for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from hybridopt.errors import InputError
from hybridopt.files.moments import clock_if_current, read_length, read_moment
from hybridopt.files.progress.ledger import Ledger
from hybridopt.model.progress.records import Record


@dataclass(frozen=True, kw_only=True)
class RecordRequest:
    """The keywords of `record`. A time may be a number, a date and time, or text for either."""

    job: str | None = None
    started: Any = None
    finished: Any = None
    remaining: Any = None
    machine: str | None = None
    wear: Mapping[str, float] = field(default_factory=dict)
    maintained: Sequence[str] = ()
    replaced: Sequence[str] = ()
    down: str | None = None
    until: Any = None
    now: Any = None
    """The time of reporting. It is also the job's finish, unless the job is running."""

    def read(self, ledger: Ledger) -> tuple[Record, float | None]:
        """Return the record, and the time now if that is given apart from the record's times."""
        self._check()
        problem = ledger.whole
        so_far: list[float] = []
        last_recorded = cache(ledger.latest)  # Each call would read the files again.

        def latest() -> float:
            return so_far[-1] if so_far else last_recorded()

        def moment(given: Any, keyword: str) -> float | None:
            if given is None:
                return None
            if given == "now" and self.now is not None:
                given = self.now
            so_far.append(read_moment(given, keyword, problem, latest, keyword == "`started`"))
            return so_far[-1]

        started, finished = moment(self.started, "`started`"), moment(self.finished, "`finished`")
        now, until = moment(self.now, "`now`"), moment(self.until, "`until`")
        remaining = None
        if self.remaining is not None:
            remaining = read_length(self.remaining, "`remaining`", problem)
            if now is None:
                now = clock_if_current(problem, max(last_recorded(), started or 0.0))
        if (started, finished, remaining) == (None, None, None):
            finished, now = now, None
        record = Record(
            job=self.job,
            finished=finished,
            machine=self.machine if self.down is None else self.down,
            wear=self.wear,
            maintained=self.maintained,
            replaced=self.replaced,
            started=started,
            remaining=remaining,
            down_until=until,
        )
        if now is not None and now < max(record.time or 0.0, last_recorded()):
            raise InputError("`now`: this is before the last time recorded. Give a later time.")
        return record, now

    def _check(self) -> None:
        if self.down is not None and self.until is None:
            raise InputError("`down` needs `until`: the time when the machine will work again.")
        if self.until is not None and self.down is None:
            raise InputError("`until` is for a machine that is down. Name it with `down`.")
        if self.down is not None and self.machine not in (None, self.down):
            raise InputError("`down` names the machine. Leave `machine` out.")
