"""A shop's Gantt chart: a lane per machine, with every job at its median times."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hybridopt.evaluation.result import Evaluation
from hybridopt.problem import Floats, Ints, Problem
from hybridopt.problem.open_time import OpenTime
from hybridopt.report.figures import BLUE, GREY, INK, ORANGE, PURPLE, RED, label, legend_above
from hybridopt.report.plots.lane_layout import LaneLayout
from hybridopt.report.spread import spread_of

_FILLS = {"job": BLUE, "likely late": RED, "setup": PURPLE, "stop": ORANGE, "closed": "#e4e8ec"}
_MARKS = {"stop likely": (0.5, ORANGE), "stop possible": (0.2, "white")}
"""From what chance of a stop after a job, and in what colour."""
_BAR, _LANE = 0.62, 0.94  # heights, in lanes
_MOST_SHADED_DAYS, _MOST_EDGED_JOBS = 400, 400
_FONT_SIZE, _LETTER_WIDTH = 6, 3.7  # points
_POINTS_PER_INCH, _MARGINS = 72, 60


def has_lanes(problem: Problem) -> bool:
    shop = problem.shop
    return shop.has_several or shop.has_setups or shop.ever_closes


def draw_lanes(ax: Axes, evaluation: Evaluation) -> Axes:
    chart = _Chart(ax, evaluation)
    for machine in range(len(evaluation.problem.shop.index)):
        chart.draw_machine(machine)
    chart.layout.name_axes(ax, evaluation)
    chart.mark_now()
    ax.spines["left"].set_visible(False)
    ax.grid(axis="x", color=GREY, alpha=0.25)
    ax.set_axisbelow("line")
    keys: list[Any] = [
        Patch(color=fill, label=kind) for kind, fill in _FILLS.items() if kind in chart.shown
    ]
    keys += [
        Line2D([], [], label=kind, **_mark_style(kind)) for kind in _MARKS if kind in chart.shown
    ]
    if "now" in chart.shown:
        keys.append(Line2D([], [], label="now", color=INK, linestyle="", marker="|"))
    legend_above(ax, len(keys), handles=keys)
    return ax


def _mark_style(kind: str) -> dict[str, Any]:
    colours = {"markerfacecolor": _MARKS[kind][1], "markeredgecolor": INK, "markeredgewidth": 0.5}
    return {"linestyle": "", "marker": "v", "markersize": 4, **colours}


class _Chart:
    def __init__(self, ax: Axes, evaluation: Evaluation) -> None:
        self._ax, self._evaluation, self._problem = ax, evaluation, evaluation.problem
        self._spread, self.layout = spread_of(evaluation), LaneLayout.of(evaluation)
        plan = evaluation.plan
        self._machines = plan.assignment(self._problem)[plan.order(self._problem)]
        self.shown: set[str] = set()

    def draw_machine(self, machine: int) -> None:
        shop, positions = self._problem.shop, np.flatnonzero(self._machines == machine)
        open_time, crew = shop.open_time[machine], shop.crew_time[machine]
        jobs = [self._evaluation.jobs[position] for position in positions.tolist()]
        self._shade_closed(machine)
        first_stop = np.array([[self._problem.past.now, self._spread.first_stop_ends[machine]]])
        self._bars("stop", machine, _while_open(crew, first_stop)[0])
        if not jobs:
            return
        free, start, finish, stop_ends = self._spread.medians[positions].T
        set_up = open_time.after(free, np.array([job.setup for job in jobs]))
        self._bars("setup", machine, _while_open(open_time, np.column_stack([free, set_up]))[0])
        self._bars("stop", machine, _while_open(crew, np.column_stack([finish, stop_ends]))[0])

        spans, owners = _while_open(open_time, np.column_stack([start, finish]))
        is_late = np.array(
            [job.due is not None and (job.on_time_probability or 0) < 0.5 for job in jobs]
        )
        self._bars("job", machine, spans[~is_late[owners]])
        self._bars("likely late", machine, spans[is_late[owners]])
        self._name_jobs(machine, spans, [jobs[owner].name for owner in owners])
        self._mark_stops(machine, finish, np.array([job.stop_probability for job in jobs]))

    def mark_now(self) -> None:
        """The chart begins at midnight, and what ran since then is not drawn."""
        now, last_machine = self._problem.past.now, len(self._problem.shop.index) - 1
        if now and self.layout.midnight:
            across = self.layout.along(np.array([now]))
            first_line = [-_LANE / 2, last_machine + _LANE / 2]
            self._ax.plot(across.repeat(2), first_line, color=INK, linewidth=1, zorder=3)
            self.shown.add("now")

    def _shade_closed(self, machine: int) -> None:
        layout, timeline = self.layout, self._problem.timeline
        open_time = self._problem.shop.open_time[machine]
        if (
            timeline is None
            or not open_time.ever_closes
            or (layout.midnight and layout.width > _MOST_SHADED_DAYS)
        ):
            return
        day = 86_400 / timeline.seconds_per_unit
        whole_chart = self._problem.past.now + (layout.lines * layout.width + 1) * day
        until = layout.end if layout.midnight is None else whole_chart
        edges = np.append(-day, open_time.stretches(until, 0).ravel()[:-1])
        self._bars("closed", machine, edges.reshape(-1, 2))

    def _bars(self, kind: str, machine: int, spans: Floats) -> None:
        rows, left, length, _ = self.layout.pieces(machine, spans)
        if not len(rows):
            return
        half = (_LANE if kind == "closed" else _BAR) / 2
        corners = [(left, rows - half), (left + length, rows - half)]
        corners += [(left + length, rows + half), (left, rows + half)]
        has_edge = kind in ("job", "likely late") and len(self._problem.jobs) <= _MOST_EDGED_JOBS
        shapes = PolyCollection(
            np.transpose(corners, (2, 0, 1)).tolist(),
            facecolor=_FILLS[kind],
            edgecolor="white",
            linewidth=0.4 * has_edge,
            zorder=1 if kind == "closed" else 2,
            label=kind,
        )
        self._ax.add_collection(shapes)
        self.shown.add(kind)

    def _name_jobs(self, machine: int, spans: Floats, names: list[str]) -> None:
        """On each job's longest piece: across if there is room, or else upright."""
        rows, left, length, span = self.layout.pieces(machine, spans)
        # The layout is not yet settled, and may leave the axes less than they have now.
        figure = self._ax.figure
        per_dot = _POINTS_PER_INCH / figure.dpi
        width = self._ax.bbox.width * per_dot
        height = min(self._ax.bbox.height * per_dot, figure.bbox.height * per_dot - _MARGINS)
        across, upright = (
            length * width / self.layout.width,
            _BAR * height / (self.layout.height + 0.2),
        )
        longest = {names[span[piece]]: piece for piece in length.argsort()}
        for name, piece in longest.items():
            room = max(across[piece], upright if across[piece] >= _FONT_SIZE else 0)
            letters = int(room / _LETTER_WIDTH)
            if letters >= min(len(name), _FONT_SIZE) and upright >= _FONT_SIZE:
                is_upright = across[piece] < min(upright, _LETTER_WIDTH * len(name))
                self._ax.text(
                    left[piece] + length[piece] / 2,
                    rows[piece],
                    label(name, letters),
                    ha="center",
                    va="center_baseline",
                    rotation=90 * is_upright,
                    rotation_mode="anchor",
                    size=_FONT_SIZE,
                    color="white",
                )

    def _mark_stops(self, machine: int, finish: Floats, chances: Floats) -> None:
        line, across = np.divmod(self.layout.along(finish) * (1 - 1e-9), self.layout.width)
        rows, below = self.layout.row(line.astype(int), machine) - _LANE / 2 + 0.08, np.inf
        for kind, (least, _) in _MARKS.items():
            if (is_marked := (chances >= least) & (chances < below)).any():
                self._ax.plot(across[is_marked], rows[is_marked], zorder=3, **_mark_style(kind))
                self.shown.add(kind)
            below = least


def _while_open(open_time: OpenTime, spans: Floats) -> tuple[Floats, Ints]:
    """The pieces of `[span, first | last]` that lie in open time, and the span of each."""
    opens, closes = open_time.stretches(float(spans.max()), 0).T
    first = closes.searchsorted(spans[:, 0], side="right")
    counts = (opens.searchsorted(spans[:, 1]) - first).clip(0)
    owners = np.arange(len(spans)).repeat(counts)
    stretch = np.arange(len(owners)) + (first - counts.cumsum() + counts)[owners]
    return spans[owners].clip(opens[stretch, None], closes[stretch, None]), owners
