"""The tables of jobs and of machines, as text, for the terminal and the report alike."""

from collections.abc import Sequence

from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.files.plans.work_lists import likely_completion, likely_start
from hybridopt.model import Problem
from hybridopt.report.loads import MachineLoad
from hybridopt.report.words import TextTable, chance, near_moment, rough_length


def times_shown(problem: Problem) -> str:
    """Say what the times in these tables are, such as "expected times, in hours"."""
    told = []
    if problem.components:
        told.append("median times" if problem.shop.ever_closes else "expected times")
    has_lengths = problem.components or problem.shop.has_setups or problem.arrays.wait.any()
    if has_lengths and problem.time_unit:
        told.append(f"in {problem.time_unit}")
    if problem.timeline and problem.timeline.clock_name:
        told.append(f"on the clock of {problem.timeline.clock_name}")
    return ", ".join(told)


def schedule_table(problem: Problem, jobs: Sequence[ScheduledJob]) -> TextTable:
    """List the jobs of one machine, or those that take none."""

    def when(time: float | None) -> str:
        return "" if time is None else near_moment(problem, time, weekday=False)

    columns = {
        "#": [str(number) for number in range(1, len(jobs) + 1)],
        "Job": [job.name for job in jobs],
    }
    if any(job.setup for job in jobs):
        columns["Setup"] = [_unless_zero(job.setup) for job in jobs]
    columns["Start"] = [_start(problem, job) for job in jobs]
    if any(job.wait for job in jobs):
        columns["Wait"] = [_unless_zero(job.wait) for job in jobs]
    columns["Complete"] = [when(likely_completion(job)) for job in jobs]
    if any(job.actions for job in jobs):
        columns["Stop after"] = [chance(job.stop_probability) for job in jobs]
        columns["Downtime"] = [f"{job.downtime:,.2f}" for job in jobs]
    if any(job.due is not None for job in jobs):
        columns["Due"] = [when(job.due) for job in jobs]
        columns |= _promise_column(problem, jobs)
        if problem.components:
            columns["90% by"] = [when(job.completion_p90) for job in jobs]
    return _as_table(columns)


def at_risk_table(evaluation: Evaluation) -> TextTable:
    """List the orders at risk by due date. Those that are overdue already come last."""
    problem = evaluation.problem
    jobs = [job for job in evaluation.jobs if job.is_at_risk]
    jobs.sort(key=lambda job: (is_overdue(problem, job), job.due))
    columns = {
        "Job": [job.name for job in jobs],
        "Due": [near_moment(problem, job.due or 0) for job in jobs],
        "Likely complete": [near_moment(problem, likely_completion(job)) for job in jobs],
    }
    if not problem.shop.has_several:
        return _as_table(columns | _promise_column(problem, jobs))
    columns["Late by"] = [_lateness(problem, job) for job in jobs]
    columns |= _promise_column(problem, jobs)
    return _as_table(columns | {"Machine": [job.machine or "(away)" for job in jobs]})


def machine_table(
    problem: Problem, loads: Sequence[MachineLoad], with_next_jobs: bool
) -> TextTable:
    """Sum up each machine's work in a row."""
    columns = {"Machine": [each.name for each in loads]}
    if with_next_jobs:
        firsts = [next(iter(each.work_list.jobs), None) for each in loads]
        columns["Next job"] = [job.name if job else "" for job in firsts]
        columns["From"] = [_start(problem, job) if job else "" for job in firsts]
    columns["Jobs"] = [f"{len(each.work_list.jobs):,}" for each in loads]
    columns[(problem.time_unit or "work").capitalize()] = [f"{each.work:,.1f}" for each in loads]
    columns["Load"] = [chance(each.load) for each in loads]
    columns["Busy until"] = [
        near_moment(problem, each.busy_until, weekday=False) if each.busy_until else ""
        for each in loads
    ]
    if any(each.jobs_at_risk for each in loads):
        columns["At risk"] = [f"{each.jobs_at_risk or ''}" for each in loads]
    return _as_table(columns)


def machine_table_key(loads: Sequence[MachineLoad]) -> str:
    key = (
        "Load is the share of a machine's working time that goes on jobs and setups, from now "
        "until the last machine is done."
    )
    at_risk = ' "At risk" counts the jobs of orders at risk.'
    return key + (at_risk if any(each.jobs_at_risk for each in loads) else "")


def is_overdue(problem: Problem, job: ScheduledJob) -> bool:
    return job.due is not None and job.due < problem.past.now


def schedule_errors(evaluation: Evaluation) -> str | None:
    """State the largest standard errors of the simulated figures in these tables, if any."""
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


def _start(problem: Problem, job: ScheduledJob) -> str:
    if problem.past.is_under_way(job.name):
        return "running" if problem.past.running[job.name].machine else "away"
    return near_moment(problem, likely_start(job), weekday=False)


def _lateness(problem: Problem, job: ScheduledJob) -> str:
    late_by = 0 if job.due is None else likely_completion(job) - job.due
    return rough_length(problem, late_by) if job.is_at_risk and late_by > 0 else ""


def _promise_column(problem: Problem, jobs: Sequence[ScheduledJob]) -> dict[str, list[str]]:
    if not problem.components:
        return {"Late by": [_lateness(problem, job) for job in jobs]}
    chances = [job.on_time_probability for job in jobs]
    return {"On time": ["" if each is None else chance(each) for each in chances]}


def _unless_zero(time: float) -> str:
    return f"{time:,.2f}" if time else ""


def _as_table(columns: dict[str, list[str]]) -> TextTable:
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]
