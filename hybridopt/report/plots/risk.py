"""How the objective varies with luck."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from hybridopt.evaluation.result import Evaluation
from hybridopt.report.figures import INK, RED, SKY, legend_above, name_axes, prepared
from hybridopt.report.plots.shared import bars, job_rows
from hybridopt.report.spread import spread_of


def plot_risk(evaluation: Evaluation, ax: Axes | None = None) -> Axes:
    """The objective over simulated runs, with its mean and 90th percentile.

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
    ax, objectives = prepared(ax), spread_of(evaluation).objectives
    least, bad, most = np.quantile(objectives, [0, 0.9, 0.99])
    pad = 0.05 * (most or 1) * (most - least <= 1e-9 * most)
    counts, edges = np.histogram(objectives.clip(max=most), 30, (least - pad, most + pad))
    ax.stairs(counts / len(objectives), edges, fill=True, color=SKY)
    ax.axvline(evaluation.objective, color=INK, label="expected")
    ax.axvline(bad, color=RED, linestyle="--", label="90th percentile")
    ax.xaxis.set_major_locator(MaxNLocator(4))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    name_axes(ax, evaluation.problem.weights.label, "share of runs")
    legend_above(ax)
    return ax


def plot_on_time(evaluation: Evaluation, ax: Axes | None = None) -> Axes:
    """A job with no due date has no bar.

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
    rows = job_rows(ax, evaluation)
    promised = np.array([job.due is not None for job in evaluation.jobs])
    on_time = np.array([job.on_time_probability or 0.0 for job in evaluation.jobs])
    bars(ax, rows, 0 * on_time, on_time, color=SKY, label="on time")
    bars(ax, rows, on_time, promised - on_time, color=RED, label="late")
    ax.set(xlim=(0, 1), xlabel="chance of meeting the due date")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    legend_above(ax)
    return ax
