"""The chance of each kind of stop after each job."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from hybridopt.evaluation.result import Evaluation
from hybridopt.report.figures import ACTION_COLOURS, legend_above, prepared
from hybridopt.report.plots.shared import bars, job_rows

_KINDS = {
    "corrective": "replacement",
    "preventive": "preventive only",
    "opportunistic": "with opportunistic",
}


def plot_maintenance(evaluation: Evaluation, ax: Axes | None = None) -> Axes:
    """The combinations of eqs. 15-21, in three groups.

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
    chances = {kind: np.zeros(len(rows)) for kind in _KINDS}
    for position, job in enumerate(evaluation.jobs):
        for combination, chance in job.combinations.items():
            failed, due, near = map(int, re.findall(r"\d+", combination))
            if failed or due:
                kind = "corrective" if failed else "opportunistic" if near else "preventive"
                chances[kind][position] += chance
    left = np.zeros(len(rows))
    for kind, name in _KINDS.items():
        bars(ax, rows, left, chances[kind], color=ACTION_COLOURS[kind], label=name)
        left = left + chances[kind]
    ax.set(xlim=(0, 1), xlabel="chance of a stop after the job")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    legend_above(ax)
    return ax
