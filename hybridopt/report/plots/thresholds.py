"""The objective as the thresholds vary, for the plan's order."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Component, Floats
from hybridopt.model.component import steady_thresholds
from hybridopt.report.figures import RED, SERIES, label, legend_above, name_axes, prepared
from hybridopt.report.plots.shared import component_index
from hybridopt.search.candidate import Candidate
from hybridopt.search.choice import oracle_for
from hybridopt.simulation.from_now import from_now

_CONTOURS = (0.5, 1, 2, 5, 10, 20)
_MOST_CURVES = 20
_Excess = Callable[[Floats], float]


def plot_thresholds(evaluation: Evaluation, ax: Axes | None = None) -> Axes:
    """Plot what other thresholds would cost in the plan's order.

    Shared thresholds get a map over D_P and D_O. Otherwise, each of the first 20 components gets a
    curve over its D_P. Any limits move with the thresholds.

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

    Raises
    ------
    InputError
        If the machine has no components.
    """
    component_index(evaluation, None)  # Raises if there are no components.
    ax = prepared(ax)
    problem = evaluation.problem
    arrays = evaluation.plan.arrays(problem)
    maintenance = problem.maintenance.replace(lookahead=arrays.looks_ahead)
    oracle = oracle_for(from_now(problem.replace(maintenance=maintenance)))
    plan = Candidate.of(oracle.problem, arrays)
    thresholds = evaluation.plan.threshold_array(problem)

    def objective(readings: Floats) -> float:
        return oracle.objective(
            plan._replace(thresholds=steady_thresholds(problem.components, readings))
        )

    own = objective(thresholds)

    def excess(trial: Floats) -> float:
        # In % of the whole objective, since the oracle's leaves out what no plan can change.
        return 100 * (objective(trial) - own) / (evaluation.objective or 1)

    are_shared = problem.shares_thresholds and (thresholds == thresholds[0]).all()
    if are_shared and len(thresholds) > 1 and problem.maintenance.strategy == "opportunistic":
        _map(ax, excess, thresholds, min(component.end_of_life for component in problem.components))
    else:
        _curves(ax, excess, thresholds, problem.components[:_MOST_CURVES])
    return ax


def _map(ax: Axes, excess: _Excess, thresholds: Floats, failure: float) -> None:
    low, high = thresholds[0]
    preventive = np.union1d(np.linspace(0.15, 1, 12) * failure, high)
    ratio = np.union1d([0.15, 0.4, 0.55, 0.7, 0.85, 1], low / high)[:, None]
    across, up = np.broadcast_arrays(preventive, ratio * preventive)
    pairs = np.stack([up.ravel(), across.ravel()], axis=1)
    costs = np.reshape([excess(np.tile(pair, (len(thresholds), 1))) for pair in pairs], up.shape)
    colours = colormaps["Blues_r"](np.linspace(0.15, 0.97, len(_CONTOURS) + 1))
    filled = ax.contourf(across, up, costs, _CONTOURS, colors=colours, extend="both")
    ax.figure.colorbar(filled, ax=ax, format="%g", label="objective, % above this plan")
    ax.plot(high, low, "o", color=RED, markeredgecolor="white", label="this plan", clip_on=False)
    name_axes(ax, "preventive threshold", "opportunistic threshold")
    legend_above(ax)


def _curves(ax: Axes, excess: _Excess, thresholds: Floats, components: Sequence[Component]) -> None:
    lowest = highest = 0.0
    for index, component in enumerate(components):
        own = thresholds[index, 1] / component.end_of_life
        shares = np.union1d(np.linspace(0.2, 1, 17 if len(components) < 4 else 9), own)
        costs = []
        for share in shares:
            trial = thresholds.copy()
            trial[index] *= share / own
            costs.append(excess(trial))
        colour = SERIES[index % len(SERIES)]
        dashes = ("-", "--", ":")[index // len(SERIES)]
        ax.plot(100 * shares, costs, dashes, color=colour, label=f" {label(component.name, 14)}")
        ax.plot(100 * own, 0, "o", color=colour, markeredgecolor="white", clip_on=False, zorder=3)
        lowest, highest = min(lowest, *costs), max(highest, *costs)
    top = min(max(highest, 1), 50)
    ax.set_ylim(lowest - 0.05 * top, 1.05 * top)
    ax.grid(alpha=0.3)
    name_axes(ax, "preventive threshold, % of failure level", "objective, % above this plan")
    legend_above(ax, 2 if max(len(component.name) for component in components) > 4 else 4)
