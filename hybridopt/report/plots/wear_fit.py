"""An inspection log over the process fitted to it."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import gammaincinv

from hybridopt.fitting.result import Fit
from hybridopt.report.figures import BLUE, INK, RED, legend_above, name_axes, prepared

_MOST_PATHS, _MOST_POINTS = 100, 2_000


def plot_fit(fit: Fit, ax: Axes | None = None) -> Axes:
    """Each history from its first reading, over the band that should hold 90% of them.

    Parameters
    ----------
    fit
        What `fit` returned.
    ax
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        Those drawn on.
    """
    ax, histories = prepared(ax), fit.histories
    age, wear = histories.since_start(histories.time), histories.since_start(histories.wear)
    firsts = np.flatnonzero(np.diff(histories.history)) + 1
    paths = np.split(np.arange(len(age)), firsts[:_MOST_PATHS])[:_MOST_PATHS]
    for number, path in enumerate(paths):
        shown = path[:: 1 + len(path) // _MOST_POINTS]
        name = None if number else "readings"
        ax.plot(age[shown], wear[shown], color=INK, linewidth=0.7, alpha=0.6, label=name)

    time = np.linspace(0, age.max(), 200)[1:]
    low, high = (gammaincinv(fit.shape * time, share) * fit.scale for share in (0.05, 0.95))
    ax.fill_between(time, low, high, color=BLUE, alpha=0.2, linewidth=0, label="fitted 90% band")
    ax.plot(time, fit.shape * fit.scale * time, color=BLUE, linewidth=2, label="fitted mean")
    if fit.failure is not None:
        ax.axhline(fit.failure, color=RED, linestyle="--", label="failure")
    ax.set(xlim=(0, None), ylim=(0, None))
    name_axes(
        ax, f"{fit.time_unit or 'time'} since the first reading", "wear since the first reading"
    )
    legend_above(ax, 4)
    return ax
