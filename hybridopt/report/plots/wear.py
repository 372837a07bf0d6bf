"""The components' wear: along the plan (the paper's Fig. 1), and against each other (Fig. 2)."""

from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from hybridopt.errors import InputError
from hybridopt.evaluation.result import Evaluation
from hybridopt.report import figures
from hybridopt.report.figures import ACTION_COLOURS, BLUE, INK, MOST_NAMED_JOBS, label
from hybridopt.report.plots.shared import component_index, in_unit
from hybridopt.report.spread import spread_of
from hybridopt.simulation.maintenance import Action, inspect

_BEYOND_FAILURE = 1.2
_FILLS = {
    "run on": "#eef1f4",
    "maintain": ACTION_COLOURS["preventive"],
    "with opportunistic": ACTION_COLOURS["opportunistic"],
    "replace": ACTION_COLOURS["corrective"],
}
_KINDS = {Action.NONE: "run on", Action.PREVENTIVE: "maintain", Action.CORRECTIVE: "replace"}


def plot_wear(evaluation: Evaluation, ax: Axes | None = None, component: str | None = None) -> Axes:
    """Plot a component's wear along the plan, as a band that holds 80% of runs, with its limits.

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
    index = component_index(evaluation, component)
    ax = figures.prepared(ax)
    problem, spread = evaluation.problem, spread_of(evaluation)
    plan = evaluation.plan.arrays(problem)
    machine, place = _place_of(evaluation, index)
    plotted, wear = problem.components[index], spread.wear[machine][:, :, place]
    runs_here = plan.machines[plan.order] == machine
    ends = problem.shop.durations[machine, plan.order[runs_here]].cumsum()
    # With many jobs the drops at each stop would be a blur, so only the readings are shown.
    few = len(ends) <= MOST_NAMED_JOBS
    time = np.append(0, ends.repeat(2) if few else ends)
    inspected = wear.reshape(-1, 4) if few else wear[:, 0]
    low, median, high, one_run = np.vstack([spread.first_wear[machine][place], inspected]).T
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
    top = max(plotted.end_of_life, high.max(), one_run.max() * few)
    ax.set(xlim=(0, 1.01 * time[-1] or 1), ylim=(0, 1.05 * top))
    figures.name_axes(ax, in_unit(evaluation, "running time"), f"wear of {label(plotted.name, 18)}")
    figures.legend_above(ax)
    return ax


def plot_partition(
    evaluation: Evaluation, ax: Axes | None = None, components: tuple[str, str] | None = None
) -> Axes:
    """Plot which maintenance is done at each pair of readings of two components.

    Parameters
    ----------
    evaluation
        What `solve` or `evaluate` returned.
    ax
        Where to draw. By default, on a new figure.
    components
        Two names, of one machine. By default, the first two that share one.

    Returns
    -------
    Axes
        Those drawn on.

    Raises
    ------
    InputError
        If there is no such component, or the two are on different machines.
    """
    every_component = evaluation.problem.components
    fullest = max(evaluation.problem.shop.components, key=lambda own: min(len(own), 2))
    names = components or [every_component[index].name for index in fullest[:2].tolist()] or [""]
    indices = [component_index(evaluation, name) for name in names]
    ax = figures.prepared(ax)
    machines, places = zip(*(_place_of(evaluation, index) for index in indices), strict=True)
    if len(set(machines)) > 1:
        raise InputError("these components are on different machines. Choose two of one.")
    plotted = [every_component[index] for index in indices]
    thresholds = evaluation.plan.threshold_array(evaluation.problem)[indices]
    cuts = [
        [0, *own, component.end_of_life, _BEYOND_FAILURE * component.end_of_life]
        for component, own in zip(plotted, thresholds.tolist(), strict=True)
    ]
    across = cuts[0]
    up = cuts[1] if len(cuts) > 1 else [0, 1]

    shown = set()
    for (left, right), (bottom, top) in product(pairwise(across), pairwise(up)):
        if right == left or top == bottom:
            continue
        x, y = (left + right) / 2, (bottom + top) / 2
        centre = np.array([[x], [y]])[: len(cuts)]
        actions = sorted(inspect(plotted, centre, thresholds)[:, 0].tolist(), reverse=True)
        kind = "with opportunistic" if Action.OPPORTUNISTIC in actions else _KINDS[actions[0]]
        shown.add(kind)
        size = right - left, top - bottom
        style: dict[str, Any] = {"facecolor": _FILLS[kind], "alpha": 0.45, "edgecolor": "white"}
        ax.add_patch(Rectangle((left, bottom), *size, **style))
        if size[0] > 0.06 * across[-1] and size[1] > 0.06 * up[-1]:
            letters = "".join(" OPC"[action] for action in actions).strip()
            ax.text(x, y, letters, ha="center", va="center", size=8)

    readings = spread_of(evaluation).readings[machines[0]][list(places)]
    # One component has no second axis, so the golden ratio scatters its readings evenly.
    heights = readings[1] if len(cuts) > 1 else [(0.618 * k) % 1 for k in range(readings.shape[1])]
    ax.plot(readings[0], heights, ".", color=INK, markersize=2, alpha=0.4, markeredgewidth=0)
    ax.set(xlim=(0, across[-1]), ylim=(0, up[-1]))
    titles = [f"wear of {label(name, 20)}" for name in names]
    figures.name_axes(ax, titles[0], "".join(titles[1:]))
    if len(cuts) == 1:
        ax.set_yticks([])
    keys = [Patch(color=_FILLS[kind], alpha=0.45, label=kind) for kind in _FILLS if kind in shown]
    figures.legend_above(ax, 2, handles=keys)
    return ax


def _place_of(evaluation: Evaluation, component: int) -> tuple[int, int]:
    """Return a component's machine, and its number among that machine's components."""
    shop = evaluation.problem.shop
    machine = int(shop.machine_of_component[component])
    return machine, shop.components[machine].tolist().index(component)
