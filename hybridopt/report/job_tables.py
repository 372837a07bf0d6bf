"""The jobs' times as text, for the terminal and the report alike."""

from collections.abc import Sequence

from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.files.work_lists import likely_completion, likely_start
from hybridopt.problem import Problem
from hybridopt.report.words import chance, near_moment

Table = tuple[list[str], list[list[str]]]
"""A header, and rows of text."""


def times_shown(problem: Problem) -> str:
    """What the times in these tables are, such as "expected times, in hours"."""
    told = []
    if problem.components:
        told.append("median times" if problem.shop.ever_closes else "expected times")
    if problem.components and problem.time_unit:
        told.append(f"in {problem.time_unit}")
    if problem.timeline and problem.timeline.clock_name:
        told.append(f"on the clock of {problem.timeline.clock_name}")
    return ", ".join(told)


def schedule_table(problem: Problem, jobs: Sequence[ScheduledJob]) -> Table:
    def when(time: float | None) -> str:
        return "" if time is None else near_moment(problem, time, weekday=False)

    columns = {
        "#": [str(number) for number in range(1, len(jobs) + 1)],
        "Job": [job.name for job in jobs],
    }
    if problem.shop.has_setups:
        columns["Setup"] = [f"{job.setup:,.2f}" if job.setup else "" for job in jobs]
    columns["Start"] = [when(likely_start(job)) for job in jobs]
    columns["Complete"] = [when(likely_completion(job)) for job in jobs]
    if problem.components:
        columns["Stop after"] = [chance(job.stop_probability) for job in jobs]
        columns["Downtime"] = [f"{job.downtime:,.2f}" for job in jobs]
    if any(job.due is not None for job in jobs):
        columns["Due"] = [when(job.due) for job in jobs]
        columns |= _promise_column(problem, jobs)
        if problem.components:
            columns["90% by"] = [when(job.completion_p90) for job in jobs]
    return _as_table(columns)


def at_risk_table(evaluation: Evaluation) -> Table:
    """The one that is due first comes first."""
    problem = evaluation.problem
    jobs = sorted((job for job in evaluation.jobs if job.is_at_risk), key=lambda job: job.due or 0)
    columns = {
        "Job": [job.name for job in jobs],
        "Due": [near_moment(problem, job.due or 0) for job in jobs],
        "Likely complete": [near_moment(problem, likely_completion(job)) for job in jobs],
    }
    return _as_table(columns | _promise_column(problem, jobs))


def schedule_errors(evaluation: Evaluation) -> str | None:
    """The largest standard errors of the simulated figures in these tables."""
    largest = {
        key: max(job.standard_errors.get(key, 0) for job in evaluation.jobs)
        for key in ("completion", "completion_p90", "on_time_probability")
    }
    if not evaluation.runs or not any(largest.values()):
        return None
    times = max(largest["completion"], largest["completion_p90"])
    return (
        f"Simulated figures have standard errors of at most {times:.2g} "
        f"{evaluation.problem.time_unit or 'time units'} and {0.5 / evaluation.runs**0.5:.2%}."
    )


def _promise_column(problem: Problem, jobs: Sequence[ScheduledJob]) -> dict[str, list[str]]:
    if not problem.components:
        return {"Late by": [f"{job.tardiness:,.2f}" if job.tardiness else "" for job in jobs]}
    chances = [job.on_time_probability for job in jobs]
    return {"On time": ["" if each is None else chance(each) for each in chances]}


def _as_table(columns: dict[str, list[str]]) -> Table:
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]
