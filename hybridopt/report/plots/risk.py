"""What is left to chance: the objective, each job's being on time, and the stop after it."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from hybridopt.evaluation.result import Evaluation
from hybridopt.report import figures
from hybridopt.report.figures import ACTION_COLOURS, INK, RED, SKY
from hybridopt.report.plots.shared import bars, job_rows
from hybridopt.report.spread import spread_of

_STOPS = {
    "corrective": "replacement",
    "preventive": "preventive only",
    "opportunistic": "with opportunistic",
}


def plot_risk(evaluation: Evaluation, ax: Axes | None = None) -> Axes:
    """Plot a histogram of the objective over simulated runs, with its mean and 90th percentile.

    The last bar includes the worst 1% of runs, however far out they lie.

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
    ax = figures.prepared(ax)
    objectives = spread_of(evaluation).objectives
    least, bad, most = np.quantile(objectives, [0, 0.9, 0.99])
    pad = 0.05 * (most or 1) * (most - least <= 1e-9 * most)
    counts, edges = np.histogram(objectives.clip(max=most), 30, (least - pad, most + pad))
    ax.stairs(counts / len(objectives), edges, fill=True, color=SKY)
    ax.axvline(evaluation.objective, color=INK, label="expected")
    ax.axvline(bad, color=RED, linestyle="--", label="90th percentile")
    ax.xaxis.set_major_locator(MaxNLocator(4))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    figures.name_axes(ax, evaluation.problem.weights.label, "share of runs")
    figures.legend_above(ax)
    return ax


def plot_on_time(evaluation: Evaluation, ax: Axes | None = None) -> Axes:
    """Plot each job's chance of being on time. A job with no due date has no bar.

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
    ax = figures.prepared(ax)
    rows = job_rows(ax, evaluation)
    promised = np.array([job.due is not None for job in evaluation.jobs])
    on_time = np.array([job.on_time_probability or 0.0 for job in evaluation.jobs])
    bars(ax, rows, 0 * on_time, on_time, color=SKY, label="on time")
    bars(ax, rows, on_time, promised - on_time, color=RED, label="late")
    ax.set(xlim=(0, 1), xlabel="chance of meeting the due date")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    figures.legend_above(ax)
    return ax


def plot_maintenance(evaluation: Evaluation, ax: Axes | None = None) -> Axes:
    """Plot the chance of a stop after each job: the combinations of eqs. 15-21, in three groups.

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
    ax = figures.prepared(ax)
    rows = job_rows(ax, evaluation)
    chances = {kind: np.zeros(len(rows)) for kind in _STOPS}
    for position, job in enumerate(evaluation.jobs):
        for combination, chance in job.combinations.items():
            failed, due, near = map(int, re.findall(r"\d+", combination))
            if failed:
                chances["corrective"][position] += chance
            elif due:
                chances["opportunistic" if near else "preventive"][position] += chance
    left = np.zeros(len(rows))
    for kind, name in _STOPS.items():
        bars(ax, rows, left, chances[kind], color=ACTION_COLOURS[kind], label=name)
        left = left + chances[kind]
    ax.set(xlim=(0, 1), xlabel="chance of a stop after the job")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    figures.legend_above(ax)
    return ax
