"""Delivering a plan: to a file, to the terminal and as a report."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hybridopt.algorithms.result import Result
from hybridopt.cli.progress import progress
from hybridopt.cli.terminal import say, say_json, say_table, tell
from hybridopt.evaluation.result import Evaluation
from hybridopt.files.model import Model
from hybridopt.files.plans import SUFFIXES, save_plan
from hybridopt.outputs import check_output
from hybridopt.report import instructions, words
from hybridopt.report.work_lists import work_lists

_MOST_ROWS, _LEAST_ROWS = 200, 5


@dataclass(frozen=True)
class Delivery:
    as_json: bool
    out: Path | None
    report: Path | None

    def check(self, model: Model) -> None:
        if self.out is not None:
            check_output(self.out, SUFFIXES, model.sources)
        if self.report is not None:
            check_output(self.report, (".html", ".htm"), model.sources)

    def deliver(self, evaluation: Evaluation) -> None:
        """The file first and the screen in any case, so that neither's failure loses the plan."""
        try:
            if self.out is not None:
                save_plan(evaluation, self.out)
                tell(f"Saved the plan to {self.out}")
        finally:
            say_json(evaluation.to_dict()) if self.as_json else _show(evaluation)
        if self.report is not None:
            from hybridopt.report.page import write_report

            with progress("Writing the report"):
                write_report(evaluation, self.report)
            tell(f"Wrote the report to {self.report}")


def _show(evaluation: Evaluation) -> None:
    problem = evaluation.problem
    value = words.with_error(evaluation.objective, evaluation.standard_error)
    say(f"{words.objective_name(problem).capitalize()}: {value} ({words.accuracy(evaluation)})")
    if isinstance(evaluation, Result):
        say(words.search_summary(evaluation))

    for sentence in instructions.first_maintenance(evaluation):
        say(f"\n{sentence}")
    _say_order(evaluation)
    if problem.components:
        _say_limits(evaluation)
    unit = f", in {problem.time_unit}" if problem.time_unit else ""
    say(f"\nWhere the time goes{unit}:")
    shares = words.time_shares(evaluation)
    say_table(
        ("Use", "Time", "Share"),
        ((use, f"{time:,.2f}", f"{share:.1%}") for use, time, share in shares),
        left=[0],
    )
    if evaluation.costs is not None:
        say("\nWhere the money goes:")
        say_table(*words.cost_table(evaluation), left=[0])


def _say_order(evaluation: Evaluation) -> None:
    problem, lists = evaluation.problem, work_lists(evaluation)
    times = words.times_shown(problem)
    say(f"\nRun the jobs in this order{f' ({times})' if times else ''}:")
    for work in lists:
        if work.machine is not None:
            say(f"\nOn {work.machine}:{'' if work.jobs else ' nothing.'}")
        if work.jobs:
            _say_jobs(*words.schedule_table(problem, work.jobs), left=[1], tables=len(lists))
    if errors := words.schedule_errors(evaluation):
        say(f"  {errors}")


def _say_limits(evaluation: Evaluation) -> None:
    say("\nAfter each job, measure the wear:")
    for names, rule in instructions.maintenance_rules(evaluation):
        say(f"  {names}: {rule}.")
    if not evaluation.limits:
        return
    lists = [work for work in work_lists(evaluation) if work.jobs and work.parts]
    for work in lists:
        header, rows = instructions.limits_table(evaluation, work)
        say("" if work.machine is None else f"\nOn {work.machine}:")
        _say_jobs(header, rows, left=range(1, len(header)), tables=len(lists))
    say(textwrap.indent(textwrap.fill(instructions.limits_key(evaluation), 78), "  "))


def _say_jobs(header: list[str], rows: list[list[str]], left: Sequence[int], tables: int) -> None:
    """The rows that there is room for, if this is one of so many tables."""
    most = max(_MOST_ROWS // tables, _LEAST_ROWS)
    say_table(header, rows[:most], left)
    if len(rows) > most:
        say(f"  ... and {len(rows) - most:,} more; --out saves them all.")
