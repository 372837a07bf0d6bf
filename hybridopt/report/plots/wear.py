"""A component's wear along the plan (the paper's Fig. 1)."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hybridopt.evaluation.result import Evaluation
from hybridopt.report.figures import (
    ACTION_COLOURS,
    BLUE,
    INK,
    MOST_NAMED_JOBS,
    label,
    legend_above,
    name_axes,
    prepared,
)
from hybridopt.report.plots.shared import component_index, in_unit, place_of
from hybridopt.report.spread import spread_of


def plot_wear(evaluation: Evaluation, ax: Axes | None = None, component: str | None = None) -> Axes:
    """The band that holds 80% of scenarios, with the limits.

    Parameters
    ----------
    evaluation
        What `solve` or `evaluate` returned.
    ax
        Where to draw. By default, on a new figure.
    component
        Its name. By default, the first.

    Returns
    -------
    Axes
        Those drawn on.

    Raises
    ------
    InputError
        If there is no such component.
    """
    index, ax, problem = component_index(evaluation, component), prepared(ax), evaluation.problem
    spread, plan = spread_of(evaluation), evaluation.plan.arrays(problem)
    machine, place = place_of(evaluation, index)
    plotted, wear = problem.components[index], spread.wear[machine][:, :, place]
    runs_here = plan.machines[plan.order] == machine
    ends = problem.shop.durations[machine, plan.order[runs_here]].cumsum()
    # With many jobs the drops at each stop would be a blur, so only the readings are shown.
    few = len(ends) <= MOST_NAMED_JOBS
    time = np.append(0, ends.repeat(2) if few else ends)
    levels = np.vstack(
        [spread.first_wear[machine][place], wear.reshape(-1, 4) if few else wear[:, 0]]
    )
    low, median, high, one_run = levels.T
    ax.fill_between(time, low, high, color=BLUE, alpha=0.2, linewidth=0, label="80% of runs")
    ax.plot(time, median, color=BLUE, linewidth=1.3 if few else 0.6, label="median")
    if few:
        ax.plot(time, one_run, color=INK, linewidth=0.6, alpha=0.7, label="one run")

    limits = plotted.degradation.to_readings(plan.limits[runs_here, index])
    lines = np.column_stack([limits, np.full(len(ends), plotted.end_of_life)]).T
    style: dict[str, Any] = {"linestyle": "--", "linewidth": 1.1 if few else 0.6, "baseline": None}
    for number, (action, colour) in enumerate(ACTION_COLOURS.items()):
        if not any(np.array_equal(lines[number], higher) for higher in lines[number + 1 :]):
            name = "failure" if action == "corrective" else action
            ax.stairs(lines[number], np.append(0, ends), color=colour, label=name, **style)
    ax.set(
        xlim=(0, 1.01 * time[-1] or 1),
        ylim=(0, 1.05 * max(plotted.end_of_life, high.max(), one_run.max() * few)),
    )
    name_axes(ax, in_unit(evaluation, "running time"), f"wear of {label(plotted.name, 18)}")
    legend_above(ax)
    return ax
