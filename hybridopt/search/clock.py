"""The time limit."""

import time
from dataclasses import dataclass, field
from math import inf

from hybridopt.cancelling import raise_if_cancelled


class OutOfTimeError(Exception):
    """Raised when time runs out in work that cannot use a partial result."""


@dataclass
class Clock:
    """A time limit in seconds, on the system's monotonic clock, which worker processes share."""

    limit: float = inf
    started: float = field(default_factory=lambda: time.monotonic())

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        raise_if_cancelled()  # Every search looks at its clock often.
        return self.limit - self.elapsed

    @property
    def used(self) -> float:
        """The share of the time that has passed."""
        return self.elapsed / self.limit if self.limit > 0 else 1.0

    def expired(self) -> bool:
        return self.left <= 0

    def share(self, fraction: float) -> "Clock":
        """Return a clock that expires after this fraction of the time left."""
        return Clock(fraction * self.left)

    def at_most(self, seconds: float) -> "Clock":
        """Return a clock that expires after so many seconds, or with this one."""
        return Clock(min(seconds, self.left))
