"""The regions of the joint wear space (the paper's Fig. 2)."""

from itertools import pairwise, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from hybridopt.errors import InputError
from hybridopt.evaluation.result import Evaluation
from hybridopt.report.figures import ACTION_COLOURS, INK, label, legend_above, name_axes, prepared
from hybridopt.report.plots.shared import component_index, place_of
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


def plot_partition(
    evaluation: Evaluation, ax: Axes | None = None, components: tuple[str, str] | None = None
) -> Axes:
    """What is done at each pair of readings.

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
    indices, ax = [component_index(evaluation, name) for name in names], prepared(ax)
    machines, places = zip(*(place_of(evaluation, index) for index in indices), strict=True)
    if len(set(machines)) > 1:
        raise InputError("these components are on different machines. Choose two of one.")
    plotted = [every_component[index] for index in indices]
    levels = evaluation.plan.levels(evaluation.problem)[indices]
    cuts = [
        [0, *own, component.end_of_life, _BEYOND_FAILURE * component.end_of_life]
        for component, own in zip(plotted, levels.tolist(), strict=True)
    ]
    across, up = cuts[0], cuts[1] if len(cuts) > 1 else [0, 1]

    shown = set()
    for (left, right), (bottom, top) in product(pairwise(across), pairwise(up)):
        if right == left or top == bottom:
            continue
        centre = np.array([[(left + right) / 2], [(bottom + top) / 2]])[: len(cuts)]
        actions = sorted(inspect(plotted, centre, levels)[:, 0].tolist(), reverse=True)
        kind = "with opportunistic" if Action.OPPORTUNISTIC in actions else _KINDS[actions[0]]
        shown.add(kind)
        corner, size = (left, bottom), (right - left, top - bottom)
        ax.add_patch(
            Rectangle(corner, *size, facecolor=_FILLS[kind], alpha=0.45, edgecolor="white")
        )
        if size[0] > 0.06 * across[-1] and size[1] > 0.06 * up[-1]:
            letters = "".join(" OPC"[action] for action in actions).strip()
            ax.text(
                (left + right) / 2, (bottom + top) / 2, letters, ha="center", va="center", size=8
            )

    readings = spread_of(evaluation).readings[machines[0]][list(places)]
    heights = readings[1] if len(cuts) > 1 else [(0.618 * k) % 1 for k in range(readings.shape[1])]
    ax.plot(readings[0], heights, ".", color=INK, markersize=2, alpha=0.4, markeredgewidth=0)
    ax.set(xlim=(0, across[-1]), ylim=(0, up[-1]))
    titles = [f"wear of {label(name, 20)}" for name in names]
    name_axes(ax, titles[0], "".join(titles[1:]))
    if len(cuts) == 1:
        ax.set_yticks([])
    keys = [
        Patch(color=fill, alpha=0.45, label=kind) for kind, fill in _FILLS.items() if kind in shown
    ]
    legend_above(ax, 2, handles=keys)
    return ax
