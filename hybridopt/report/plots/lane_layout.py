"""Where times and machines lie in a shop's Gantt chart. Weeks are wrapped like lines of text."""

from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import product
from math import ceil

import numpy as np
from matplotlib.axes import Axes

from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Floats, Ints, Problem
from hybridopt.report.figures import GREY, fonts, label
from hybridopt.report.loads import machines_by_group
from hybridopt.report.plots.shared import in_unit
from hybridopt.report.spread import spread_of

_WEEK = 7
_MOST_LANES, _MOST_LINES, _MOST_DAY_NAMES, _MOST_DATES = 24, 8, 14, 10
_LINE_GAP, _GROUP_GAP = 0.5, 0.3  # lanes
_DAYS_IN_CLOSE_UP = 3


@dataclass(frozen=True)
class LaneLayout:
    """The axes of a chart with a lane for each machine.

    With dates, x is in days on the wall clock. Without, it is time from now, on one line. The jobs
    that take no machine share a last lane, numbered `shop.outside`.
    """

    problem: Problem
    end: float
    """The last moment shown, in the model's time."""
    midnight: datetime | None
    """The moment at the left of the first line, or None if the chart has no dates."""
    width: float
    lines: int

    @classmethod
    def of(cls, evaluation: Evaluation) -> "LaneLayout":
        problem, spread = evaluation.problem, spread_of(evaluation)
        end = float(max(spread.medians.max(), spread.completion[:, 1].max()))
        now = problem.past.now
        on_one_line = cls(problem, end, None, 1.01 * (end - now) or 1.0, 1)
        first = problem.calendar_time(now)
        last = problem.calendar_time(2 * end) and problem.calendar_time(end)
        if first is None or last is None:
            return on_one_line
        midnight = datetime.combine(first.date(), time())
        days = (last.replace(tzinfo=None) - midnight) / timedelta(days=1)
        if days < 1:
            return on_one_line
        most_lines = min(max(_MOST_LANES // len(on_one_line.lanes), 1), _MOST_LINES)
        width = min(_WEEK * ceil(days / _WEEK / most_lines), ceil(days))
        return cls(problem, end, midnight, width, ceil(days / width))

    def close_up(self, evaluation: Evaluation) -> "LaneLayout | None":
        """Lay out only the first working days, or return None if they would be little larger."""
        if self.midnight is None:
            return None
        days_with_starts = self.along(spread_of(evaluation).medians[:, 1]).astype(int)
        is_soon = days_with_starts < days_with_starts.min() + _DAYS_IN_CLOSE_UP
        days = int(days_with_starts[is_soon].max()) + 1
        return replace(self, width=days, lines=1) if 2 * days <= self.width else None

    @cached_property
    def lanes(self) -> dict[int, float]:
        """The place of each machine's lane within a line, with gaps around the work centres."""
        shop = self.problem.shop
        groups = machines_by_group(self.problem)
        groups += [] if shop.takes_machine.all() else [[shop.outside]]
        gap = _GROUP_GAP if shop.groups else 0
        places = [(machine, number) for number, group in enumerate(groups) for machine in group]
        return {machine: lane + gap * gaps for lane, (machine, gaps) in enumerate(places)}

    @property
    def line_height(self) -> float:
        """The height of one line, which is counted in lanes, as `height` is."""
        return max(self.lanes.values()) + 1

    @property
    def height(self) -> float:
        return self.lines * (self.line_height + _LINE_GAP) - _LINE_GAP

    def along(self, times: Floats) -> Floats:
        """Return where times lie on the x axis, as if all lines were joined into one."""
        if self.midnight is None:
            return times - self.problem.past.now
        moments = (self.problem.calendar_time(each) or datetime.max for each in times.tolist())
        since = (moment.replace(tzinfo=None) - self.midnight for moment in moments)
        return np.array([each / timedelta(days=1) for each in since])

    def row(self, line: Ints | int, machine: int) -> Floats:
        return np.asarray(line * (self.line_height + _LINE_GAP) + self.lanes[machine])

    def pieces(self, machine: int, spans: Floats) -> tuple[Floats, Floats, Floats, Ints]:
        """Cut spans, given by [span, start | end], where the lines wrap.

        Return each piece's row, left end and length, and the number of its span.
        """
        first, last = self.along(spans.ravel()).reshape(-1, 2).T
        lefts = self.width * np.arange(self.lines)[:, None]
        begins, ends = (first - lefts).clip(0, self.width), (last - lefts).clip(0, self.width)
        line, span = np.nonzero(ends > begins)
        return self.row(line, machine), begins[line, span], (ends - begins)[line, span], span

    def name_lanes(self, ax: Axes) -> None:
        names = [machine.name for machine in self.problem.machines] or [""]
        names.append("(away)")
        rows, texts = [], []
        for line in range(self.lines):
            for place, machine in enumerate(self.lanes):
                told = [label(names[machine], 14)]
                if self.midnight and self.lines > 1 and place == 0:
                    told.insert(0, f"{self.midnight + timedelta(line * self.width):%d %b}")
                rows.append(float(self.row(line, machine)))
                texts.append(" · ".join(filter(None, told)))
        ax.set_yticks(rows, texts)
        ax.tick_params(axis="y", length=0)
        ax.set_ylim(self.height - 0.4, -0.6)
        if self.problem.shop.groups:
            self._name_groups(ax)

    def name_times(self, ax: Axes, evaluation: Evaluation) -> None:
        if self.midnight is None:
            ax.set_xlabel(in_unit(evaluation, "time from now" if self.problem.past.now else "time"))
        elif self.width <= _MOST_DAY_NAMES:
            days = np.arange(self.width)
            style = "%a" if self.lines > 1 else "%a\n%d %b"
            texts = [f"{self.midnight + timedelta(float(day)):{style}}" for day in days]
            ax.set_xticks(np.append(days, self.width), [])
            ax.set_xticks(days + 0.5, texts, minor=True)
            ax.tick_params(axis="x", which="minor", length=0, labelsize="small")
        elif self.lines == 1:
            step = _WEEK * ceil(self.width / _WEEK / _MOST_DATES)
            mondays = np.arange(-self.midnight.weekday() % _WEEK, self.width, step)
            style = "%a\n%d %b" if self.width < 365 else "%d %b\n%Y"
            texts = [f"{self.midnight + timedelta(float(day)):{style}}" for day in mondays]
            ax.set_xticks(mondays, texts, size="small")
        else:
            ax.set_xlabel("days")
        ax.set_xlim(0, self.width)

    def _name_groups(self, ax: Axes) -> None:
        """Write each work centre's name to the right of its lanes."""
        shop, rows, texts = self.problem.shop, [], []
        for line, (group, machines) in product(range(self.lines), shop.groups.items()):
            rows.append(np.mean([self.row(line, shop.index[name]) for name in machines]))
            texts.append(label(group, 14))
        right = ax.secondary_yaxis("right")
        right.set_yticks(rows, texts)
        right.tick_params(length=0, labelcolor=GREY, labelsize="small", labelfontfamily=fonts())
        right.spines["right"].set_visible(False)
