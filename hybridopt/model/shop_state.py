"""What has happened between the start and now."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator

from hybridopt.model.base import Frozen, FrozenDict, Name, NonNegative, Number
from hybridopt.model.job import Job


class Running(Frozen):
    """A job that has started, and not finished. The problem's copy of it is what is left."""

    machine: Name | None
    """None for a job of no duration, whose parts are away."""
    started: Number
    remaining: NonNegative
    """The running time that is left on its machine; or the wait, for parts that are away."""


class HeadStart(Frozen):
    """The open time that a free machine has had for its next setup, before now."""

    time: NonNegative
    except_for: tuple[Name, ...] = ()
    """The jobs that would have started by now, had the machine been set up for them."""


class ShopState(Frozen):
    """The rest of the state is in the problem's machines and components, and in the jobs left."""

    now: NonNegative = 0.0
    """Nothing is planned before it. Times still count from the start."""
    done: tuple[Name, ...] = ()
    last_jobs: Annotated[Mapping[Name, Job], AfterValidator(FrozenDict)] = FrozenDict()
    """By machine, with the one that finished last at the end."""
    holds_last_job: bool = False
    """Whether that one's job has only just ended, so that a stop now would follow on from it."""
    fresh: tuple[Name, ...] = ()
    """The components that have been maintained, and have not run since."""
    failed: tuple[Name, ...] = ()
    """The components that are replaced before anything else. Their `initial` is the new part's."""
    running: Annotated[Mapping[Name, Running], AfterValidator(FrozenDict)] = FrozenDict()
    """By job. Each is first on its machine. One whose machine is down may move to another."""
    down: Annotated[Mapping[Name, NonNegative], AfterValidator(FrozenDict)] = FrozenDict()
    """By machine: when it is back. Its `available` is no earlier."""
    head_starts: Annotated[Mapping[Name, HeadStart], AfterValidator(FrozenDict)] = FrozenDict()
    """By machine."""

    @property
    def busy(self) -> dict[str, str]:
        """Name the job that each machine is in the middle of."""
        return {each.machine: job for job, each in self.running.items() if each.machine}

    def is_interrupted(self, job: str) -> bool:
        """Tell whether the job was running on a machine that is down now."""
        return job in self.running and self.running[job].machine in self.down

    def is_under_way(self, job: str) -> bool:
        """Tell whether the job is running or away now, and not held up by a breakdown."""
        return job in self.running and not self.is_interrupted(job)
