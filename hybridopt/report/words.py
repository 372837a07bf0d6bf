"""A result in a planner's words, for the terminal and the report alike."""

from collections.abc import Sequence

from hybridopt.algorithms.result import Result
from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.problem import Problem

_STATUSES = {
    "optimal": "proved optimal",
    "optimal_order": "the order is proved optimal for these thresholds, which are not proved",
    "converged": "the search converged",
    "finished": "the search finished",
    "time_limit": "stopped at the time limit",
    "interrupted": "interrupted, so this is the best plan so far",
}
_STOPS = ("preventive", "corrective", "penalty")
USELESS_GAP = 0.95
"""From here, a gap shows only that the bound says next to nothing."""


def figure(value: float) -> str:
    """Two decimals, or three significant digits of a small number."""
    return f"{value:,.2f}" if abs(value) >= 1 or abs(value) < 1e-9 else f"{value:.3g}"


def with_error(value: float, error: float | None) -> str:
    if error is None:
        return figure(value)
    return f"{value:,.0f} ± {error:,.0f}" if error >= 10 else f"{figure(value)} ± {error:.2g}"


def chance(probability: float) -> str:
    """Never rounds a risk away."""
    if 5e-5 < probability < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= probability < 1 - 5e-5 else f"{probability:.0%}"


def moment(problem: Problem, time: float) -> str:
    on_calendar = problem.calendar_time(time)
    return f"{time:,.2f}" if on_calendar is None else f"{on_calendar:%Y-%m-%d %H:%M}"


def objective_name(problem: Problem) -> str:
    return ("expected " if problem.components else "") + problem.weights.label


def accuracy(evaluation: Evaluation) -> str:
    if evaluation.standard_error is not None:
        return f"mean ± standard error of {evaluation.runs:,} simulated runs"
    if evaluation.error_estimate is not None:
        error = max(evaluation.error_estimate, 1e-9)
        return f"by quadrature, with an estimated relative error of {error:.0e}"
    if evaluation.evaluator == "marginal":
        return "by the paper's product form, an approximation"
    return "no wear"


def has_useful_bound(result: Result) -> bool:
    return result.gap < USELESS_GAP


def search_summary(result: Result) -> str:
    ending = _STATUSES.get(result.status, result.status)
    told = f"{result.algorithm}, seed {result.seed}, {result.runtime:.1f} s: {ending}."
    if result.status == "optimal":
        return told
    if not has_useful_bound(result):
        return f"{told} No useful lower bound is known, so the gap is unknown."
    return f"{told} No plan can be below {figure(result.bound)} (gap {result.gap:.1%})."


def time_shares(evaluation: Evaluation) -> list[tuple[str, float, float]]:
    """Each use of the machines' time, its expected length and its share."""
    times, wears = vars(evaluation.time), bool(evaluation.problem.components)
    total = sum(times.values())
    return [
        (use, time, time / total)
        for use, time in times.items()
        if time > 1e-9 * total or (wears and use in _STOPS)
    ]


def cost_table(evaluation: Evaluation) -> tuple[list[str], list[list[str]]]:
    """A header, and a row of text per item and for the total."""
    assert evaluation.costs is not None
    costs, rows = evaluation.costs, []
    for item, amount in costs.amounts.items():
        if amount or evaluation.problem.components or item == "total":
            text = with_error(amount, costs.standard_errors.get(item) or None)
            rows.append([item.replace("_", " "), text, f"{amount / (costs.total or 1):.1%}"])
    return ["Item", "Cost", "Share"], rows


def times_shown(problem: Problem) -> str:
    """What the times in `schedule_table` are, such as "expected times, in hours"."""
    told = []
    if problem.components:
        told.append("median times" if problem.shop.ever_closes else "expected times")
    if problem.components and problem.time_unit:
        told.append(f"in {problem.time_unit}")
    if problem.timeline and problem.timeline.clock_name:
        told.append(f"on the clock of {problem.timeline.clock_name}")
    return ", ".join(told)


def schedule_table(
    problem: Problem, jobs: Sequence[ScheduledJob]
) -> tuple[list[str], list[list[str]]]:
    """A header, and a row of text per job."""
    columns = {
        "#": [str(number) for number in range(1, len(jobs) + 1)],
        "Job": [job.name for job in jobs],
    }
    if problem.shop.has_setups:
        columns["Setup"] = [f"{job.setup:,.2f}" if job.setup else "" for job in jobs]
    starts = (job.start if job.median_start is None else job.median_start for job in jobs)
    columns["Start"] = [moment(problem, time) for time in starts]
    columns["Complete"] = [moment(problem, job.median_completion or job.completion) for job in jobs]
    if problem.components:
        columns["Stop after"] = [chance(job.stop_probability) for job in jobs]
        columns["Downtime"] = [f"{job.downtime:,.2f}" for job in jobs]
    if any(job.due is not None for job in jobs):
        columns["Due"] = ["" if job.due is None else moment(problem, job.due) for job in jobs]
        if problem.components:
            chances = [job.on_time_probability for job in jobs]
            times = [job.completion_p90 for job in jobs]
            columns["On time"] = ["" if each is None else chance(each) for each in chances]
            columns["90% by"] = ["" if each is None else moment(problem, each) for each in times]
        else:
            columns["Late by"] = [f"{job.tardiness:,.2f}" if job.tardiness else "" for job in jobs]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def schedule_errors(evaluation: Evaluation) -> str | None:
    """The largest standard errors of the simulated figures in `schedule_table`."""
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


def saving(share: float, error: float | None) -> str:
    if abs(share) < 5e-5:
        return "The same"
    digits = 2 if abs(share) < 0.01 else 1
    margin = "" if error is None else f"\xa0±\xa0{100 * error:.1g}"
    return f"{abs(share):.{digits}%}{margin} {'lower' if share > 0 else 'higher'}"
