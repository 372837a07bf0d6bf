"""The search's progress against the bound."""

from matplotlib.axes import Axes

from hybridopt.algorithms.result import Result
from hybridopt.report.figures import BLUE, GREY, legend_above, name_axes, prepared
from hybridopt.report.words import has_useful_bound

_FAR_WORSE = 1.5


def plot_convergence(result: Result, ax: Axes | None = None) -> Axes:
    """Plot the best objective so far, by the search's own estimate, and the final evaluation.

    Parameters
    ----------
    result
        What `solve` returned.
    ax
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        Those drawn on.
    """
    ax = prepared(ax)
    if result.history:
        seconds, _, objectives = zip(*result.history, strict=True)
        path = [*seconds, result.runtime], [*objectives, objectives[-1]]
        ax.step(*path, where="post", color=BLUE, label="best so far")
    ax.plot(result.runtime, result.objective, "o", color=BLUE, label="result")
    if has_useful_bound(result):
        ax.axhline(result.bound, color=GREY, linestyle="--", label="bound")
    ax.set_xlim(left=0)
    if result.history and objectives[0] > _FAR_WORSE * result.objective > 0:
        # The first plans would squeeze all that follows into one line.
        lowest = min(*objectives, result.objective)
        lowest = min(lowest, result.bound) if has_useful_bound(result) else lowest
        ax.set_ylim(0.95 * lowest, _FAR_WORSE * result.objective)
    name_axes(ax, "seconds", result.problem.weights.label)
    legend_above(ax)
    return ax
