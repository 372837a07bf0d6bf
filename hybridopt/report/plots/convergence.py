"""The search's progress against the bound."""

from matplotlib.axes import Axes

from hybridopt.algorithms.result import Result
from hybridopt.report.figures import BLUE, GREY, legend_above, name_axes, prepared


def plot_convergence(result: Result, ax: Axes | None = None) -> Axes:
    """The best plan so far as the search valued it, then the final evaluation."""
    ax = prepared(ax)
    if result.history:
        seconds, _, objectives = zip(*result.history, strict=True)
        path = [*seconds, result.runtime], [*objectives, objectives[-1]]
        ax.step(*path, where="post", color=BLUE, label="best so far")
    ax.plot(result.runtime, result.objective, "o", color=BLUE, label="result")
    ax.axhline(result.bound, color=GREY, linestyle="--", label="bound")
    ax.set_xlim(left=0)
    name_axes(ax, "seconds", result.problem.weights.label)
    legend_above(ax)
    return ax
