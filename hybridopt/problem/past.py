"""What has happened between the start and now."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator

from hybridopt.problem.base import Frozen, FrozenDict, Name, NonNegative
from hybridopt.problem.job import Job


class Past(Frozen):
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
