"""The few figures with which the report of a shop opens."""

from collections.abc import Sequence
from typing import NamedTuple

from hybridopt.evaluation.result import Evaluation
from hybridopt.files.plans.work_lists import likely_completion
from hybridopt.report.job_tables import is_overdue
from hybridopt.report.loads import MachineLoad
from hybridopt.report.words import counted, near_moment


class KeyFigure(NamedTuple):
    value: str
    meaning: str
    detail: str
    is_bad: bool = False


def figures_at_a_glance(evaluation: Evaluation, loads: Sequence[MachineLoad]) -> list[KeyFigure]:
    """Say how many orders are at risk, which machine is busiest, and when all is done."""
    problem, jobs = evaluation.problem, evaluation.jobs
    if not problem.shop.has_several:
        return []
    busiest = max(loads, key=lambda each: each.load)
    work = f"{busiest.work:,.0f} {problem.time_unit or 'time units'} of work"
    return [
        *_orders_at_risk(evaluation),
        KeyFigure(busiest.name, "is the busiest machine", f"{work}, a load of {busiest.load:.0%}"),
        KeyFigure(
            near_moment(problem, max(map(likely_completion, jobs))),
            "is the likely end",
            f"{counted(len(jobs), 'job')} on {counted(len(loads), 'machine')}",
        ),
    ]


def _orders_at_risk(evaluation: Evaluation) -> list[KeyFigure]:
    promised = [job for job in evaluation.jobs if job.due is not None]
    if not promised:
        return []
    at_risk = sum(job.is_at_risk for job in promised)
    overdue = sum(is_overdue(evaluation.problem, job) for job in promised)
    detail = f"{overdue:,} of them overdue already" if overdue else "none is overdue yet"
    return [
        KeyFigure(f"{at_risk:,} of {len(promised):,}", "orders are at risk", detail, at_risk > 0)
    ]
