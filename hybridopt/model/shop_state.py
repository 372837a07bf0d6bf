"""The shop state: what is done, running, down and failed now."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator

from hybridopt.model.base import Frozen, FrozenDict, Name, NonNegative, Number
from hybridopt.model.job import Job


class Running(Frozen):
    """A job that has started, and not finished. The problem's copy of it is what is left."""

    machine: Name | None
    """This is None for a job of no duration, whose pieces are away."""
    started: Number
    remaining: NonNegative
    """The running time that is left on its machine; or the wait, for pieces that are away."""


class HeadStart(Frozen):
    """The working time that a free machine has had for its next setup, before now."""

    time: NonNegative
    except_for: tuple[Name, ...] = ()
    """The jobs that would have started by now, had the machine been set up for them."""


class ShopState(Frozen):
    """What has happened so far. The wear and the jobs that are left are in the problem itself."""

    now: NonNegative = 0.0
    """The time before which nothing is planned. Times still count from the start."""
    done: tuple[Name, ...] = ()
    last_jobs: Annotated[Mapping[Name, Job], AfterValidator(FrozenDict)] = FrozenDict()
    """Each machine's last job. The one that finished last of all comes at the end."""
    holds_last_job: bool = False
    """Whether that last job has only just ended, so that a stop now would follow on from it."""
    fresh: tuple[Name, ...] = ()
    """The components that have been maintained, and have not run since."""
    failed: tuple[Name, ...] = ()
    """The components that are replaced before anything else. Their `initial` is the new part's."""
    running: Annotated[Mapping[Name, Running], AfterValidator(FrozenDict)] = FrozenDict()
    """The running jobs, by name. Each is first on its machine, and may move if that is down."""
    down: Annotated[Mapping[Name, NonNegative], AfterValidator(FrozenDict)] = FrozenDict()
    """When each machine that is down will be back. Its `available` is no earlier."""
    head_starts: Annotated[Mapping[Name, HeadStart], AfterValidator(FrozenDict)] = FrozenDict()
    """The setup that each free machine has had time for already."""

    @property
    def busy(self) -> dict[str, str]:
        """The job that each busy machine is in the middle of."""
        return {each.machine: job for job, each in self.running.items() if each.machine}

    def is_interrupted(self, job: str) -> bool:
        """Tell whether the job was running on a machine that is down now."""
        return job in self.running and self.running[job].machine in self.down

    def is_under_way(self, job: str) -> bool:
        """Tell whether the job is running or away now, and not held up by a breakdown."""
        return job in self.running and not self.is_interrupted(job)
