"""Each job's chance of meeting its due date."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from hybridopt.evaluation.result import Evaluation
from hybridopt.report.figures import RED, SKY, legend_above, prepared
from hybridopt.report.plots.shared import bars, job_rows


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
