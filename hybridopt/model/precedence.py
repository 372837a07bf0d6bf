"""Checks on the `after` lists."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from hybridopt.errors import suggest
from hybridopt.model.job import Job


def check_precedence(jobs: Sequence[Job]) -> None:
    """Raise `ValueError` naming an unknown job or a cycle."""
    names = dict.fromkeys(job.name for job in jobs)
    graph = {job.name: job.after for job in jobs if job.after}
    for name, earlier_jobs in graph.items():
        for earlier in earlier_jobs:
            if earlier not in names:
                raise ValueError(
                    f"jobs[{name!r}].after: there is no job {earlier!r}. {suggest(earlier, names)}"
                )
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        cycle = " after ".join(repr(name) for name in reversed(error.args[1]))
        raise ValueError(f"jobs.after forms a cycle: {cycle}. Remove one of these.") from None
