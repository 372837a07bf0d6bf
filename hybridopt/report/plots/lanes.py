"""A shop's Gantt chart: a lane per machine, with every job at its median times."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.files.plans.work_lists import likely_completion, likely_start
from hybridopt.model import Floats, Ints, Problem
from hybridopt.model.working_calendar import WorkingCalendar
from hybridopt.report import figures
from hybridopt.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY
from hybridopt.report.loads import with_earlier_steps
from hybridopt.report.plots.lane_layout import LaneLayout
from hybridopt.report.spread import spread_of
from hybridopt.report.words import near_moment

_FILLS = {
    "job": BLUE,
    "likely late": RED,
    "running": GREEN,
    "wait": SKY,
    "setup": PURPLE,
    "stop": ORANGE,
    "down": GREY,
    "closed": "#e4e8ec",
}
_MARKS = {"stop likely": (0.5, ORANGE), "stop possible": (0.2, "white")}
"""For each mark, the least chance of a stop after a job that earns it, and its colour."""
# Where shapes lie in their lane, from top to bottom. The lane's middle is 0, and its height 1.
Band = tuple[float, float]
_BAR, _WHOLE_LANE, _UNDER_THE_BAR = (-0.31, 0.31), (-0.47, 0.47), (0.35, 0.45)
_MARK_HEIGHT = -0.39
_MOST_SHADED_DAYS, _MOST_TOOLTIPS, _LEAST_LETTERS = 400, 3000, 10
_FONT_SIZE, _LETTER_WIDTH, _NARROWEST_WITH_AN_EDGE, _ROOM_FOR_A_MARK = 6, 3.7, 1.5, 20  # points
_POINTS_PER_INCH, _MARGINS, _MOST_KEYS_IN_A_ROW = 72, 60, 9


def has_lanes(problem: Problem) -> bool:
    """Tell whether a problem needs a lane for each machine, rather than a row for each job."""
    shop, past = problem.shop, problem.past
    is_mid_week = bool(past.running or past.down)
    has_routings = problem.arrays.has_time_off_machine
    return shop.has_several or shop.has_setups or shop.ever_closes or has_routings or is_mid_week


def draw_lanes(
    ax: Axes, evaluation: Evaluation, layout: LaneLayout, with_tooltips: bool = False
) -> Axes:
    """Draw the part of a plan that the layout holds. Tooltips work only through `svg_of`."""
    chart = _Chart(ax, evaluation, layout, with_tooltips)
    for machine in range(len(evaluation.problem.shop.index)):
        chart.draw_machine(machine)
    chart.draw_jobs_away()
    chart.mark_now()
    layout.name_lanes(ax)
    layout.name_times(ax, evaluation)
    ax.spines["left"].set_visible(False)
    ax.grid(axis="x", color=GREY, alpha=0.25)
    ax.set_axisbelow("line")
    shown = chart.shown
    keys: list[Any] = [Patch(color=_FILLS[kind], label=kind) for kind in _FILLS if kind in shown]
    keys += [Line2D([], [], label=kind, **_mark_style(kind)) for kind in _MARKS if kind in shown]
    if "now" in shown:
        keys.append(Line2D([], [], label="now", color=INK, linestyle="", marker="|"))
    if keys:
        rows = ceil(len(keys) / _MOST_KEYS_IN_A_ROW)
        figures.legend_above(ax, ceil(len(keys) / rows), handles=keys)
    return ax


def _mark_style(kind: str) -> dict[str, Any]:
    colours = {"markerfacecolor": _MARKS[kind][1], "markeredgecolor": INK, "markeredgewidth": 0.5}
    return {"linestyle": "", "marker": "v", "markersize": 4, **colours}


class _Chart:
    """A chart that is being drawn. `shown` collects the kinds of shape that its legend needs."""

    def __init__(
        self, ax: Axes, evaluation: Evaluation, layout: LaneLayout, with_tooltips: bool
    ) -> None:
        self._ax, self._evaluation, self._problem = ax, evaluation, evaluation.problem
        self._spread, self._layout = spread_of(evaluation), layout
        plan = evaluation.plan
        self._machines = plan.assignment(self._problem)[plan.order(self._problem)]
        self._late = with_earlier_steps(evaluation, _is_likely_late)
        self._with_tooltips = with_tooltips and len(evaluation.jobs) <= _MOST_TOOLTIPS
        # The figure's layout is not yet settled, and may leave the axes less than they have now.
        per_dot = _POINTS_PER_INCH / ax.figure.dpi
        height = min(ax.bbox.height * per_dot, ax.figure.bbox.height * per_dot - _MARGINS)
        self._points_across = ax.bbox.width * per_dot / layout.width
        self._points_per_lane = height / (layout.height + 0.2)
        self.shown: set[str] = set()

    def draw_machine(self, machine: int) -> None:
        shop = self._problem.shop
        calendar, crew = shop.machine_calendars[machine], shop.crew_calendars[machine]
        self._shade_closed(machine)
        self._bars("down", machine, self._outages(machine))
        first_stop = np.array([[self._problem.past.now, self._spread.first_stop_ends[machine]]])
        self._bars("stop", machine, _while_open(crew, first_stop)[0])
        positions, jobs = self._jobs_on(machine)
        if not jobs:
            return
        free, start, finish, stop_ends = self._spread.medians[positions].T
        set_up = calendar.after(free, np.array([job.setup for job in jobs]))
        self._bars("setup", machine, _while_open(calendar, np.column_stack([free, set_up]))[0])
        self._bars("stop", machine, _while_open(crew, np.column_stack([finish, stop_ends]))[0])

        spans, owners = _while_open(calendar, np.column_stack([start, finish]))
        self._draw_jobs(machine, spans, [jobs[owner] for owner in owners], "job", _BAR)
        completion = self._spread.completion[positions, 1]
        waits = np.column_stack([completion - [job.wait for job in jobs], completion])
        self._bars("wait", machine, waits, _UNDER_THE_BAR, jobs)
        self._mark_stops(machine, finish, np.array([job.stop_probability for job in jobs]))

    def draw_jobs_away(self) -> None:
        """Draw the jobs that take no machine. Those away at the same time split their lane."""
        outside = self._problem.shop.outside
        positions, jobs = self._jobs_on(outside)
        starts, ends = self._spread.medians[positions, 1], self._spread.completion[positions, 1]
        spans = np.column_stack([starts, ends])
        tracks = _without_overlaps(spans)
        edges = np.linspace(*(_BAR if len(tracks) < 2 else _WHOLE_LANE), len(tracks) + 1)
        for track, band in zip(tracks, pairwise(edges.tolist()), strict=True):
            self._draw_jobs(outside, spans[track], [jobs[each] for each in track], "wait", band)

    def mark_now(self) -> None:
        """Draw a line at the time now: the chart begins at midnight, and omits what has run."""
        now, (top, bottom) = self._problem.past.now, _WHOLE_LANE
        if now and self._layout.midnight:
            across = self._layout.along(np.array([now]))
            first_line = [top, self._layout.line_height - 1 + bottom]
            self._ax.plot(across.repeat(2), first_line, color=INK, linewidth=1, zorder=3)
            self.shown.add("now")

    def _jobs_on(self, machine: int) -> tuple[Ints, list[ScheduledJob]]:
        positions = np.flatnonzero(self._machines == machine)
        return positions, [self._evaluation.jobs[position] for position in positions.tolist()]

    def _draw_jobs(
        self, machine: int, spans: Floats, jobs: Sequence[ScheduledJob], usual: str, band: Band
    ) -> None:
        """Draw a bar for each span, in the colour of its job's state or else the usual one."""

        def kind_of(job: ScheduledJob) -> str:
            if job.running:
                return "running"
            return "likely late" if job.name in self._late else usual

        kinds = [kind_of(job) for job in jobs]
        for kind in dict.fromkeys(kinds):
            chosen = [number for number, each in enumerate(kinds) if each == kind]
            self._bars(kind, machine, spans[chosen], band, [jobs[number] for number in chosen])
        ink = INK if usual == "wait" else "white"
        self._name_jobs(machine, spans, [job.name for job in jobs], band, ink)

    def _outages(self, machine: int) -> Floats:
        """Find when the machine alone is out: because it is down now, or by its own `closed`."""
        problem, name = self._problem, self._problem.shop.names[machine]
        spans = [[problem.past.now, problem.past.down.get(name, 0.0)]]
        if problem.machines and (timeline := problem.timeline):
            periods = problem.machines[machine].closed
            spans += [[timeline.time_of(moment) for moment in each.span] for each in periods]
        return np.array(spans).clip(problem.past.now)

    def _shade_closed(self, machine: int) -> None:
        layout, timeline = self._layout, self._problem.timeline
        calendar = self._problem.shop.machine_calendars[machine]
        is_too_long = layout.midnight and layout.width > _MOST_SHADED_DAYS
        if timeline is None or not calendar.ever_closes or is_too_long:
            return
        day = 86_400 / timeline.seconds_per_unit
        whole_chart = self._problem.past.now + (layout.lines * layout.width + 1) * day
        until = layout.end if layout.midnight is None else whole_chart
        edges = np.append(-day, calendar.intervals(until, 0).ravel()[:-1])
        self._bars("closed", machine, edges.reshape(-1, 2), _WHOLE_LANE)

    def _bars(
        self,
        kind: str,
        machine: int,
        spans: Floats,
        band: Band = _BAR,
        jobs: Sequence[ScheduledJob] = (),
    ) -> None:
        """Draw spans, by [span, start | end]. If they stand for jobs, `jobs` has one for each."""
        rows, left, length, span = self._layout.pieces(machine, spans)
        if not len(rows):
            return
        top, bottom = rows + band[0], rows + band[1]
        corners = [(left, top), (left + length, top), (left + length, bottom), (left, bottom)]
        has_edge = bool(jobs) & (length * self._points_across > _NARROWEST_WITH_AN_EDGE)
        shapes = PolyCollection(
            np.transpose(corners, (2, 0, 1)).tolist(),
            facecolor=_FILLS[kind],
            edgecolor="white",
            linewidth=0.4 * has_edge,
            zorder=1 if kind == "closed" else 2,
            label=kind,
        )
        if jobs and self._with_tooltips:
            shapes.set_urls([_tooltip(self._problem, jobs[each]) for each in span])
        self._ax.add_collection(shapes)
        self.shown.add(kind)

    def _name_jobs(
        self, machine: int, spans: Floats, names: list[str], band: Band, ink: str
    ) -> None:
        """Write on each job's longest piece: across if there is room, or else upright."""
        rows, left, length, span = self._layout.pieces(machine, spans)
        across = length * self._points_across
        upright = (band[1] - band[0]) * self._points_per_lane
        longest = {names[span[piece]]: piece for piece in length.argsort()}
        for name, piece in longest.items():
            room = max(across[piece], upright if across[piece] >= _FONT_SIZE else 0)
            letters = int(room / _LETTER_WIDTH)
            if letters >= min(len(name), _LEAST_LETTERS) and upright >= _FONT_SIZE:
                is_upright = across[piece] < min(upright, _LETTER_WIDTH * len(name))
                self._ax.text(
                    left[piece] + length[piece] / 2,
                    rows[piece] + sum(band) / 2,
                    figures.label(name, letters),
                    ha="center",
                    va="center_baseline",
                    rotation=90 * is_upright,
                    rotation_mode="anchor",
                    size=_FONT_SIZE,
                    color=ink,
                )

    def _mark_stops(self, machine: int, finish: Floats, chances: Floats) -> None:
        layout = self._layout
        line, across = np.divmod(layout.along(finish) * (1 - 1e-9), layout.width)
        if layout.midnight and self._points_across < _ROOM_FOR_A_MARK:
            return  # A day is so narrow that the marks would hide the jobs.
        rows = layout.row(line.astype(int), machine) + _MARK_HEIGHT
        below = np.inf
        for kind, (least, _) in _MARKS.items():
            if (is_marked := (chances >= least) & (chances < below) & (line < layout.lines)).any():
                self._ax.plot(across[is_marked], rows[is_marked], zorder=3, **_mark_style(kind))
                self.shown.add(kind)
            below = least


def _is_likely_late(job: ScheduledJob) -> bool:
    return job.on_time_probability is not None and job.on_time_probability < 0.5


def _tooltip(problem: Problem, job: ScheduledJob) -> str:
    start = near_moment(problem, likely_start(job))
    completion = near_moment(problem, likely_completion(job))
    due = "" if job.due is None else f", due {near_moment(problem, job.due)}"
    return figures.tooltip(f"{job.name}: {start} to {completion}{due}")


def _without_overlaps(spans: Floats) -> list[list[int]]:
    """Deal the spans' numbers onto as few tracks as keep the spans apart."""
    tracks: list[list[int]] = []
    for span in spans[:, 0].argsort().tolist():
        free = next((each for each in tracks if spans[each[-1], 1] <= spans[span, 0]), None)
        if free is None:
            tracks.append(free := [])
        free.append(span)
    return tracks


def _while_open(calendar: WorkingCalendar, spans: Floats) -> tuple[Floats, Ints]:
    """Cut spans down to a calendar's availability intervals. Return the pieces, and their spans."""
    opens, closes = calendar.intervals(float(spans.max()), 0).T
    first = closes.searchsorted(spans[:, 0], side="right")
    counts = (opens.searchsorted(spans[:, 1]) - first).clip(0)
    owners = np.arange(len(spans)).repeat(counts)
    interval = np.arange(len(owners)) + (first - counts.cumsum() + counts)[owners]
    return spans[owners].clip(opens[interval, None], closes[interval, None]), owners
