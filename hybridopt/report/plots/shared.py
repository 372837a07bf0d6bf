"""Pieces that several plots use."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from hybridopt.errors import InputError, suggest
from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Floats
from hybridopt.report.figures import MOST_NAMED_JOBS, label


def job_rows(ax: Axes, evaluation: Evaluation) -> Floats:
    """Give each job a row, from the top, and return their heights. They are named if they fit."""
    rows = np.arange(1.0, len(evaluation.jobs) + 1)
    if len(rows) <= MOST_NAMED_JOBS:
        ax.set_yticks(rows, [label(job.name) for job in evaluation.jobs])
        ax.tick_params(axis="y", length=0)
    else:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
        ax.set_ylabel("position in the order")
    ax.set_ylim(len(rows) + 0.6, 0.4)
    ax.grid(axis="x", alpha=0.3)
    return rows


def bars(ax: Axes, rows: Floats, left: Floats, length: Floats, **style: Any) -> None:
    """Draw bars as `barh` does, but as one artist, so that thousands of jobs draw quickly."""
    half = 0.35 if rows.max() <= MOST_NAMED_JOBS else 0.5
    corners = [(left, rows - half), (left + length, rows - half)]
    corners += [(left + length, rows + half), (left, rows + half)]
    style.setdefault("linewidth", 0)
    ax.add_collection(PolyCollection(np.transpose(corners, (2, 0, 1)).tolist(), **style))


def component_index(evaluation: Evaluation, name: str | None) -> int:
    """Return a component's number, or by default the first's. Refuse a name that is unknown."""
    names = [component.name for component in evaluation.problem.components]
    if not names:
        raise InputError("this plot needs a machine with components.")
    if name is not None and name not in names:
        raise InputError(f"there is no component {name!r}. {suggest(name, names)}")
    return 0 if name is None else names.index(name)


def in_unit(evaluation: Evaluation, quantity: str) -> str:
    unit = evaluation.problem.time_unit
    return f"{quantity} ({unit})" if unit else quantity
