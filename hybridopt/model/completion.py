"""When a job counts as complete."""

from dataclasses import dataclass
from typing import TypeVar

from hybridopt.model.base import Floats, Ints

Value = TypeVar("Value")
Length = TypeVar("Length", float, Floats)


@dataclass(frozen=True, eq=False)
class Completion:
    """The rule that a job leaves its machine, waits if it has a `wait`, and is then complete.

    In the paper it leaves only when the maintenance stop after it has ended. With
    `maintenance.completion = "before_maintenance"` it leaves as soon as it has run.
    """

    includes_stop: bool
    wait: Floats

    def leaves(self, finish: Value, stop_ends: Value) -> Value:
        """Choose when the job leaves its machine: as it finishes, or as its stop ends."""
        return stop_ends if self.includes_stop else finish

    def time(self, jobs: Ints | int, finish: Floats, stop_ends: Floats) -> Floats:
        """Return the completion time of jobs that finish, and whose stops end, at these times."""
        return self.leaves(finish, stop_ends) + self.wait[jobs]

    def delayed_by_stop(self, job_and_later: Value, only_later: Value) -> Value:
        """Choose the jobs that a stop delays, given as sets or as their total weights."""
        return job_and_later if self.includes_stop else only_later

    def after_leaving(self, stop_length: Length) -> Length:
        """Return how much of a job's stop takes place after the job has left."""
        return stop_length * (not self.includes_stop)
