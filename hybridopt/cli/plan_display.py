"""A plan on the terminal, with what is most urgent first."""

from collections.abc import Sequence

from hybridopt.algorithms.result import Result
from hybridopt.cli.terminal import say, say_table, say_wrapped
from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.files.plans.work_lists import jobs_away, limits_key, work_lists
from hybridopt.model import Problem
from hybridopt.report import instructions, job_tables, words
from hybridopt.report.briefing import briefing_of
from hybridopt.report.loads import MachineLoad, machine_loads
from hybridopt.report.words import has_many_machines, is_large_shop

_MOST_ROWS, _LEAST_ROWS, _MOST_AT_RISK = 200, 5, 15
_MOST_NAMES, _LEAST_NAMES = 100, 4
_LEAST_NEEDED_FIRST = ("90% by", "Downtime", "Setup", "Stop after", "Wait")
_INDENT, _BULLET = "  ", "  - "


def show_plan(evaluation: Evaluation) -> None:
    """Print what to do now, the objective, the order, the limits, and where time and money go."""
    problem, loads = evaluation.problem, machine_loads(evaluation)
    _say_briefing(evaluation, loads)
    _say_objective(evaluation)
    if problem.shop.has_several and not has_many_machines(problem):
        _say_loads(problem, loads)
    if is_large_shop(problem):
        _say_queues(evaluation, loads)
    else:
        _say_order(evaluation, loads)
    if problem.components and is_large_shop(problem):
        _say_components(evaluation)
    elif problem.components:
        _say_limits(evaluation)
    _say_splits(evaluation)


def _say_briefing(evaluation: Evaluation, loads: Sequence[MachineLoad]) -> None:
    problem, briefing = evaluation.problem, briefing_of(evaluation)
    say_wrapped(f"{briefing.title}:")
    for step in briefing.steps:
        say_wrapped(step, _BULLET)
    for note in briefing.unmeasured:
        say_wrapped(note, _INDENT)
    if has_many_machines(problem):
        _say_loads(problem, loads)

    say_wrapped(f"\n{briefing.risk}")
    for caveat in problem.caveats:
        say_wrapped(f"Warning: {caveat}", _INDENT)
    header, rows = briefing.at_risk
    if rows:
        _say_jobs(header, rows, [0], _MOST_AT_RISK, optional=["Machine", "Likely complete"])
        _say_errors(evaluation)

    _say_list("Changes from the last plan", briefing.changes)
    _say_list("Holidays", briefing.calendar)


def _say_loads(problem: Problem, loads: Sequence[MachineLoad]) -> None:
    with_next_jobs = has_many_machines(problem)
    header, rows = job_tables.machine_table(problem, loads, with_next_jobs)
    say("\nMachines:")
    say_table(header, rows, [0, 1] if with_next_jobs else [0], optional=["Busy until", "Jobs"])
    say_wrapped(job_tables.machine_table_key(loads), _INDENT)


def _say_list(title: str, sentences: Sequence[str]) -> None:
    if sentences:
        say(f"\n{title}:")
    for sentence in sentences:
        say_wrapped(sentence, _BULLET)


def _say_objective(evaluation: Evaluation) -> None:
    name = words.objective_name(evaluation.problem).capitalize()
    value = words.with_error(evaluation.objective, evaluation.standard_error)
    say_wrapped(f"\n{name}: {value} ({words.accuracy(evaluation)})")
    if isinstance(evaluation, Result):
        say_wrapped(words.search_summary(evaluation))


def _say_order(evaluation: Evaluation, loads: Sequence[MachineLoad]) -> None:
    problem = evaluation.problem
    times = job_tables.times_shown(problem)
    say_wrapped(f"\nRun the jobs in this order{f' ({times})' if times else ''}:")

    def say_schedule(jobs: Sequence[ScheduledJob]) -> None:
        header, rows = job_tables.schedule_table(problem, jobs)
        _say_jobs(header, rows, [1], _rows_each(len(loads)), _LEAST_NEEDED_FIRST)

    for load in loads:
        if problem.shop.has_several:
            say_wrapped(f"\nOn {load.title}:{'' if load.work_list.jobs else ' nothing.'}")
        if load.work_list.jobs:
            say_schedule(load.work_list.jobs)
    if away := jobs_away(evaluation):
        say("\nAway, on no machine:")
        say_schedule(away)
    _say_errors(evaluation)


def _say_queues(evaluation: Evaluation, loads: Sequence[MachineLoad]) -> None:
    """Name each machine's first jobs, where tables of their times would run to many screens."""
    say_wrapped("\nRun the jobs in this order (--out and --report have them all, with times):")
    queues = [(load.name, load.work_list.jobs) for load in loads]
    most = max(_MOST_NAMES // len(queues), _LEAST_NAMES)
    for title, jobs in [*queues, ("Away", jobs_away(evaluation))]:
        if jobs:
            names = words.some([job.name for job in jobs], most, ", ")
            say_wrapped(f"{title}: {names}.", _BULLET)


def _say_components(evaluation: Evaluation) -> None:
    header, rows = instructions.components_table(evaluation)
    if rows:
        say("\nAfter each job, measure the wear:")
        say_table(header, rows, left=[0, 1])
        say_wrapped(limits_key(evaluation.plan, work_lists(evaluation)), _INDENT)


def _say_limits(evaluation: Evaluation) -> None:
    say("\nAfter each job, measure the wear:")
    for names, rule in instructions.maintenance_rules(evaluation):
        say_wrapped(f"{names}: {rule}.", _BULLET)
    if not evaluation.limits:
        return
    lists = [work for work in work_lists(evaluation) if work.jobs and work.components]
    for work in lists:
        header, rows = instructions.limits_table(evaluation, work)
        say_wrapped("" if work.machine is None else f"\nOn {work.machine}:")
        _say_jobs(header, rows, range(1, len(header)), _rows_each(len(lists)))
    say_wrapped(limits_key(evaluation.plan, lists), _INDENT)


def _say_splits(evaluation: Evaluation) -> None:
    unit = evaluation.problem.time_unit
    say(f"\nWhere the time goes{f', in {unit}' if unit else ''}:")
    shares = words.time_shares(evaluation)
    rows = ((use, f"{time:,.2f}", f"{share:.1%}") for use, time, share in shares)
    say_table(("Use", "Time", "Share"), rows, left=[0])
    if evaluation.costs is not None:
        say("\nWhere the money goes:")
        say_table(*words.cost_table(evaluation), left=[0])


def _say_errors(evaluation: Evaluation) -> None:
    if errors := job_tables.schedule_errors(evaluation):
        say_wrapped(errors, _INDENT)


def _rows_each(tables: int) -> int:
    return max(_MOST_ROWS // tables, _LEAST_ROWS)


def _say_jobs(
    header: list[str],
    rows: list[list[str]],
    left: Sequence[int],
    most: int,
    optional: Sequence[str] = (),
) -> None:
    say_table(header, rows[:most], left, optional)
    if len(rows) > most:
        say(f"{_INDENT}... and {len(rows) - most:,} more; --out saves them all.")
