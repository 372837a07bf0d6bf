"""Figures, times and results in a planner's words, for the terminal and the report alike."""

from collections.abc import Sequence
from datetime import timedelta
from math import ceil

from hybridopt.algorithms.result import Result
from hybridopt.evaluation.result import Evaluation
from hybridopt.model import SECONDS_PER_UNIT, Problem

TextTable = tuple[list[str], list[list[str]]]
"""A header, and rows of text."""

_STATUSES = {
    "optimal": "proved optimal",
    "optimal_order": "the order is proved optimal for these thresholds, which are not proved",
    "converged": "the search converged",
    "finished": "the search finished",
    "time_limit": "stopped at the time limit",
    "interrupted": "interrupted, so this is the best plan so far",
}
_STOPS = ("preventive", "corrective", "penalty")
_CLEAR_WITHOUT_A_YEAR = timedelta(days=180)
_LEAST_ERROR_SHOWN = 1e-5
USELESS_GAP = 0.95
"""A gap of this or more shows only that the bound says next to nothing."""
_MOST_JOBS, _MOST_MACHINES = 60, 6


def figure(value: float) -> str:
    """Write a number with two decimals, or a small one with three significant digits."""
    return f"{value:,.2f}" if abs(value) >= 1 or abs(value) < 1e-9 else f"{value:.3g}"


def with_error(value: float, error: float | None) -> str:
    if error is None:
        return figure(value)
    return f"{value:,.0f} ± {error:,.0f}" if error >= 10 else f"{figure(value)} ± {error:.2g}"


def chance(probability: float) -> str:
    """Write a probability as a whole percentage, without rounding a small risk away."""
    if 5e-5 < probability < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= probability < 1 - 5e-5 else f"{probability:.0%}"


def moment(problem: Problem, time: float) -> str:
    """Write a time as a date and time, or as a number if the model has no dates."""
    on_calendar = problem.calendar_time(time)
    return f"{time:,.2f}" if on_calendar is None else f"{on_calendar:%Y-%m-%d %H:%M}"


def near_moment(problem: Problem, time: float, weekday: bool = True) -> str:
    """Write a time such as "Mon 02 Mar 06:00", or with its year if it is far from now."""
    then, now = problem.calendar_time(time), problem.calendar_time(problem.past.now)
    if then is None or now is None or abs(then - now) > _CLEAR_WITHOUT_A_YEAR:
        return moment(problem, time)
    return f"{then:%a %d %b %H:%M}" if weekday else f"{then:%d %b %H:%M}"


def length(problem: Problem, time: float) -> str:
    """Write a length of time in the model's unit, such as "2.5 hours"."""
    unit = problem.time_unit or ""
    rounded = round(time, 2) if time >= 0.1 else float(f"{time:.2g}")
    return f"{rounded:g} {unit.removesuffix('s') if time == 1 else unit}".strip()


def rough_length(problem: Problem, time: float) -> str:
    """Give a length of time in the unit that suits it, such as "40 min", "3.5 h" or "12 days"."""
    if problem.time_unit is None:
        return figure(time)
    hours = time * SECONDS_PER_UNIT[problem.time_unit] / SECONDS_PER_UNIT["hours"]
    if hours >= 48:
        return f"{hours / 24:,.0f} days"
    return f"{hours:.1f} h" if hours >= 1 else f"{ceil(60 * hours)} min"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(items: Sequence[str], most: int = 12, separator: str = "; ") -> str:
    """Join the first items of a list, and count the rest."""
    rest = [f"and {len(items) - most:,} more"] if len(items) > most else []
    return separator.join([*items[:most], *rest])


def when(problem: Problem, time: float) -> str:
    """Write a time for use in a sentence: "Mon 02 Mar 06:00" or, without dates, "time 6.00"."""
    return ("" if problem.timeline else "time ") + near_moment(problem, time)


def objective_name(problem: Problem) -> str:
    return ("expected " if problem.components else "") + problem.weights.label


def accuracy(evaluation: Evaluation) -> str:
    """Say how the objective was worked out, and how precisely."""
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


def with_caveat(problem: Problem, claim: str) -> str:
    """Qualify good news while a column that may matter is unused. The caveats say which."""
    if not problem.caveats:
        return claim
    return f"{claim} But a column that may matter was not used: see the warning."


def search_summary(result: Result) -> str:
    """Say how the search ended, and how far its plan may be from the best."""
    ending = _STATUSES.get(result.status, result.status)
    told = f"{result.algorithm}, seed {result.seed}, {result.runtime:.1f} s: {ending}."
    if result.status.startswith("optimal"):
        told = with_caveat(result.problem, told)
    if result.status == "optimal":
        return told
    if not has_useful_bound(result):
        return f"{told} No useful lower bound is known, so the gap is unknown."
    return f"{told} No plan can be below {figure(result.bound)} (gap {result.gap:.1%})."


def time_shares(evaluation: Evaluation) -> list[tuple[str, float, float]]:
    """List each use of the machines' time, with its expected length and its share."""
    times = vars(evaluation.time)
    wears = bool(evaluation.problem.components)
    total = sum(times.values()) or 1.0
    return [
        (use, time, time / total)
        for use, time in times.items()
        if time > 1e-9 * total or (wears and use in _STOPS)
    ]


def cost_table(evaluation: Evaluation) -> TextTable:
    """Tabulate the expected cost of each item, and the total."""
    assert evaluation.costs is not None
    costs, rows = evaluation.costs, []
    for item, amount in costs.amounts.items():
        if amount or evaluation.problem.components or item == "total":
            text = with_error(amount, costs.standard_errors.get(item) or None)
            rows.append([item.replace("_", " "), text, f"{amount / (costs.total or 1):.1%}"])
    return ["Item", "Cost", "Share"], rows


def saving(share: float, error: float | None) -> str:
    if abs(share) < 5e-5:
        return "The same"
    if abs(share) < 2 * (error or 0):
        return "The same, within noise,"
    digits = 2 if abs(share) < 0.01 else 1
    margin = f"\xa0±\xa0{100 * error:.1g}" if error and error >= _LEAST_ERROR_SHOWN else ""
    return f"{abs(share):.{digits}%}{margin} {'lower' if share > 0 else 'higher'}"


def has_many_jobs(problem: Problem) -> bool:
    return len(problem.jobs) > _MOST_JOBS


def has_many_machines(problem: Problem) -> bool:
    return len(problem.shop.index) > _MOST_MACHINES


def is_large_shop(problem: Problem) -> bool:
    return problem.shop.has_several and has_many_jobs(problem)
