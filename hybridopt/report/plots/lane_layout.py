"""Where times and machines lie in a shop's Gantt chart. Weeks are wrapped like lines of text."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from math import ceil

import numpy as np
from matplotlib.axes import Axes

from hybridopt.evaluation.result import Evaluation
from hybridopt.problem import Floats, Ints, Problem
from hybridopt.report.figures import label
from hybridopt.report.plots.shared import in_unit
from hybridopt.report.spread import spread_of

_WEEK = 7
_MOST_LANES, _MOST_LINES, _MOST_DAY_NAMES = 24, 8, 14
_GAP = 0.5  # lanes


@dataclass(frozen=True)
class LaneLayout:
    """With dates, x is in days on the wall clock. Without, it is time from now, on one line."""

    problem: Problem
    end: float
    """In model time."""
    midnight: datetime | None
    """At the left of the first line."""
    width: float
    lines: int

    @classmethod
    def of(cls, evaluation: Evaluation) -> "LaneLayout":
        problem, end = evaluation.problem, float(spread_of(evaluation).medians.max())
        now = problem.past.now
        on_one_line = cls(problem, end, None, 1.01 * (end - now), 1)
        first = problem.calendar_time(now)
        last = problem.calendar_time(2 * end) and problem.calendar_time(end)
        if first is None or last is None:
            return on_one_line
        midnight = datetime.combine(first.date(), time())
        days = (last.replace(tzinfo=None) - midnight) / timedelta(days=1)
        if days < 1:
            return on_one_line
        most_lines = min(max(_MOST_LANES // len(problem.shop.index), 1), _MOST_LINES)
        width = min(_WEEK * ceil(days / _WEEK / most_lines), ceil(days))
        return cls(problem, end, midnight, width, ceil(days / width))

    @property
    def height(self) -> float:
        """In lanes."""
        return self.lines * (len(self.problem.shop.index) + _GAP) - _GAP

    def along(self, times: Floats) -> Floats:
        """As if all lines were joined into one."""
        if self.midnight is None:
            return times - self.problem.past.now
        moments = (self.problem.calendar_time(each) or datetime.max for each in times.tolist())
        since = (moment.replace(tzinfo=None) - self.midnight for moment in moments)
        return np.array([each / timedelta(days=1) for each in since])

    def row(self, line: Ints | int, machine: Ints | int) -> Floats:
        return np.asarray(line * (len(self.problem.shop.index) + _GAP) + machine)

    def pieces(self, machine: int, spans: Floats) -> tuple[Floats, Floats, Floats, Ints]:
        """The row, left end and length of each piece of `[span, first | last]`, and its span."""
        first, last = self.along(spans.ravel()).reshape(-1, 2).T
        lefts = self.width * np.arange(self.lines)[:, None]
        begins, ends = (first - lefts).clip(0, self.width), (last - lefts).clip(0, self.width)
        line, span = np.nonzero(ends > begins)
        return self.row(line, machine), begins[line, span], (ends - begins)[line, span], span

    def name_axes(self, ax: Axes, evaluation: Evaluation) -> None:
        names, rows, texts = self.problem.shop.names, [], []
        for line in range(self.lines):
            for machine, name in enumerate(names):
                told = [label(name, 14)] if self.problem.machines else []
                if self.midnight and self.lines > 1 and machine == 0:
                    told.insert(0, f"{self.midnight + timedelta(line * self.width):%d %b}")
                rows.append(float(self.row(line, machine)))
                texts.append(" · ".join(told))
        ax.set_yticks(rows, texts)
        ax.tick_params(axis="y", length=0)
        ax.set(xlim=(0, self.width), ylim=(self.height - 0.4, -0.6))
        if self.midnight is None:
            ax.set_xlabel(in_unit(evaluation, "time from now" if self.problem.past.now else "time"))
        elif self.width <= _MOST_DAY_NAMES:
            days, style = np.arange(self.width), "%a" if self.lines > 1 else "%a\n%d %b"
            texts = [f"{self.midnight + timedelta(float(day)):{style}}" for day in days]
            ax.set_xticks(np.append(days, self.width), [])
            ax.set_xticks(days + 0.5, texts, minor=True)
            ax.tick_params(axis="x", which="minor", length=0, labelsize="small")
        else:
            ax.set_xlabel(f"days from {self.midnight:%d %b %Y}" if self.lines == 1 else "days")
