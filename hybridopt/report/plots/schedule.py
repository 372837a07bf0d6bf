"""The Gantt chart."""

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes

from hybridopt.evaluation.outlook import Evaluation
from hybridopt.problem import SECONDS_PER_UNIT
from hybridopt.report.figures import BLUE, INK, MOST_NAMED_JOBS, ORANGE, RED, legend_above, prepared
from hybridopt.report.plots.shared import bars, in_unit, job_rows
from hybridopt.report.spread import spread_of

_DATE_FORMATS = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S.%f"]


def plot_schedule(evaluation: Evaluation, ax: Axes | None = None) -> Axes:
    """Each job at its expected start, with its expected stop and its range of completion."""
    ax, problem, jobs = prepared(ax), evaluation.problem, evaluation.jobs
    rows, order = job_rows(ax, evaluation), evaluation.plan.order(problem)
    start, downtime = np.array([(job.start, job.downtime) for job in jobs]).T
    duration, due = problem.arrays.duration[order], problem.arrays.due[order]
    end, crowded = (start + duration + downtime)[-1], len(jobs) > MOST_NAMED_JOBS

    origin, unit = 0.0, 1.0
    if problem.start and problem.time_unit and problem.calendar_time(3 * end):
        origin = float(dates.date2num(problem.start.replace(tzinfo=None)))
        unit = SECONDS_PER_UNIT[problem.time_unit] / SECONDS_PER_UNIT["days"]
        ax.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=8))
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, formats=_DATE_FORMATS))
    else:
        ax.set_xlabel(in_unit(evaluation, "time"))

    bars(ax, rows, origin + unit * start, unit * duration, color=BLUE, label="job", zorder=2)
    if problem.components:
        finish = origin + unit * (start + duration)
        bars(ax, rows, finish, unit * downtime, color=ORANGE, label="expected stop", zorder=2)
        early, _, late = spread_of(evaluation).completion.T
        span = (origin + unit * early, origin + unit * late)
        style = {"color": INK, "linewidth": 0.9, "label": "80% of completions"}
        if crowded:
            ax.fill_betweenx(rows, *span, color=INK, alpha=0.15, linewidth=0, label=style["label"])
        else:
            ax.hlines(rows, *span, zorder=3, **style)  # type: ignore[arg-type]
            ax.plot(np.concatenate(span), np.tile(rows, 2), "|", color=INK, markersize=4, zorder=3)
        end = max(end, late.max())
    if (shown := (due >= 0) & (due <= 1.3 * end)).any():
        marks = origin + unit * due[shown]
        ax.plot(
            marks,
            rows[shown],
            "D",
            color=RED,
            markersize=2 if crowded else 4,
            label="due",
            zorder=4,
        )
        end = max(end, due[shown].max())
    ax.set_xlim(origin, origin + unit * end * 1.02)
    legend_above(ax, 4)
    return ax
