"""A calendar that converts one time at once, for which NumPy would be slow."""

from bisect import bisect_left, bisect_right
from math import inf

import numpy as np

from hybridopt.model import Floats
from hybridopt.model.working_calendar import ROUNDING


class Shifts:
    """Converts between time and working time, as `OpenTime` does. The last shift never ends."""

    def __init__(self, stretches: Floats) -> None:
        # A first shift of no length, so that every time has one at or before it.
        opens, closes = np.vstack([(0, 0), stretches]).T
        closes[-1] = inf
        worked_after = (closes - opens).cumsum()
        self._opens: list[float] = opens.tolist()
        self._worked_after: list[float] = worked_after.tolist()
        self._closed_before: list[float] = (opens - np.append(0, worked_after[:-1])).tolist()

    def worked(self, time: float) -> float:
        """Find the working time at this time. Times before the start stay as they are."""
        shift = bisect_right(self._opens, time, lo=1) - 1
        return min(time - self._closed_before[shift], self._worked_after[shift])

    def worked_at_each(self, times: Floats) -> Floats:
        """Do as `worked` does, for many times."""
        shift = np.searchsorted(self._opens[1:], times, side="right")
        closed_before = np.take(self._closed_before, shift)
        return np.minimum(times - closed_before, np.take(self._worked_after, shift))

    def start_at(self, worked: float) -> float:
        """Find when work begins at this working time."""
        shift = bisect_right(self._worked_after, worked * (1 + ROUNDING))
        return worked + self._closed_before[shift]

    def end_at(self, worked: float) -> float:
        """Find when work ends at this working time."""
        shift = bisect_left(self._worked_after, worked * (1 - ROUNDING))
        return worked + self._closed_before[shift]

    def unbroken_from(self, worked: float, length: float) -> float:
        """Find the first working time from here that is followed by this much without a break."""
        shift = bisect_right(self._worked_after, worked)
        while (worked + length) * (1 - ROUNDING) > self._worked_after[shift]:
            worked = self._worked_after[shift]
            shift += 1
        return worked
