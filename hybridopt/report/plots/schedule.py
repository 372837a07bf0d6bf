"""The Gantt chart."""

from math import ceil

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes

from hybridopt.evaluation.result import Evaluation
from hybridopt.model import SECONDS_PER_UNIT, Floats
from hybridopt.report.figures import BLUE, INK, MOST_NAMED_JOBS, ORANGE, RED, legend_above, prepared
from hybridopt.report.plots.lane_layout import LaneLayout
from hybridopt.report.plots.lanes import draw_lanes, has_lanes
from hybridopt.report.plots.shared import bars, in_unit, job_rows
from hybridopt.report.spread import spread_of
from hybridopt.report.words import moment

_DATE_FORMATS = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S.%f"]
_LEAST_JOBS_PER_LINE, _MOST_LINES = 10, 20


def plot_schedule(evaluation: Evaluation, ax: Axes | None = None) -> Axes:
    """Draw a Gantt chart: each job at its expected start, with its stop and range of completion.

    Many jobs are wrapped like text, several to a line, with the range for each line's last. With
    several machines, setups, a calendar, waits or a running job, each machine has a lane
    instead, with median times. Jobs that take no machine share a last lane.

    Parameters
    ----------
    evaluation
        What `solve` or `evaluate` returned.
    ax
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        Those drawn on.
    """
    ax = prepared(ax)
    problem, jobs = evaluation.problem, evaluation.jobs
    if has_lanes(problem):
        return draw_lanes(ax, evaluation, LaneLayout.of(evaluation))
    order = evaluation.plan.order(problem)
    start, downtime = np.array([(job.start, job.downtime) for job in jobs]).T
    duration, due = problem.arrays.duration[order], problem.arrays.due[order]
    is_wrapped = len(jobs) > MOST_NAMED_JOBS
    rows, origin, unit = (_wrapped_rows if is_wrapped else _row_per_job)(ax, evaluation)
    now, ends = problem.past.now, [start + duration + downtime]

    edge = {"edgecolor": "white", "linewidth": 0.5 * (is_wrapped and len(jobs) < 1000)}
    bars(ax, rows, origin + unit * start, unit * duration, facecolor=BLUE, label="job", **edge)
    if problem.components:
        finish = origin + unit * (start + duration)
        bars(ax, rows, finish, unit * downtime, color=ORANGE, label="expected stop")
        if (opening := spread_of(evaluation).first_stop_ends - now).any():
            bars(ax, rows[:1], origin[:1] + unit * now, unit * opening, color=ORANGE)
        early, _, late = spread_of(evaluation).completion.T
        last = np.diff(rows, append=0) != 0
        span = (origin + unit * np.array([early, late]))[:, last]
        ax.hlines(rows[last], *span, color=INK, linewidth=0.9, label="80% of completions")
        ax.plot(span.ravel(), np.tile(rows[last], 2), "|", color=INK, markersize=4)
        ends.append(np.where(last, late, start))
    shown = (due >= now) & (due <= now + 1.3 * (np.max(ends) - now))
    if shown.any() and not is_wrapped:
        across = (origin + unit * due)[shown]
        ax.plot(across, rows[shown], "D", color=RED, markersize=4, label="due")
        ends.append(np.where(shown, due, 0))
    left, right = origin[0] + unit * now, np.max(origin + unit * np.array(ends))
    ax.set_xlim(left, right + 0.02 * (right - left))
    legend_above(ax, 4)
    return ax


def _row_per_job(ax: Axes, evaluation: Evaluation) -> tuple[Floats, Floats, float]:
    """Give each job a row. Return the rows, where time 0 lies on each, and a unit's length."""
    problem = evaluation.problem
    rows = job_rows(ax, evaluation)
    horizon = 3 * evaluation.jobs[-1].completion
    if not (problem.timeline and problem.time_unit and problem.calendar_time(horizon)):
        ax.set_xlabel(in_unit(evaluation, "time"))
        return rows, np.zeros(len(rows)), 1.0
    zone = problem.timeline.zone
    ax.xaxis.set_major_locator(locator := dates.AutoDateLocator(zone, minticks=3, maxticks=7))
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, zone, formats=_DATE_FORMATS))
    origin = float(dates.date2num(problem.timeline.origin))
    unit = SECONDS_PER_UNIT[problem.time_unit] / SECONDS_PER_UNIT["days"]
    return rows, np.full(len(rows), origin), unit


def _wrapped_rows(ax: Axes, evaluation: Evaluation) -> tuple[Floats, Floats, float]:
    """Put several jobs on each row. Return the same as `_row_per_job`."""
    jobs = evaluation.jobs
    length = max(_LEAST_JOBS_PER_LINE, ceil(len(jobs) / _MOST_LINES))
    firsts = range(0, len(jobs), length)
    line = np.arange(len(jobs)) // length
    starts = np.array([jobs[first].start for first in firsts])
    starts[0] = evaluation.problem.past.now
    names = [
        f"{first + 1}–{min(first + length, len(jobs))}, from {moment(evaluation.problem, start)}"
        for first, start in zip(firsts, starts, strict=True)
    ]
    ax.set_yticks(np.arange(len(names)) + 1, names)
    ax.tick_params(axis="y", length=0)
    ax.set(ylim=(len(names) + 0.6, 0.4), ylabel="positions in the order")
    ax.set_xlabel(in_unit(evaluation, "time along the line"))
    return line + 1.0, -starts[line], 1.0
