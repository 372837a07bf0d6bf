"""Where the time and the money go, summed up from a plan that is being played."""

from collections import defaultdict

import numpy as np

from hybridopt.evaluation.result import CostSplit, TimeSplit
from hybridopt.evaluation.statistics import standard_error
from hybridopt.model import Problem
from hybridopt.simulation.maintenance import Action
from hybridopt.simulation.money import Money
from hybridopt.simulation.simulate import Stop, Turn

_ROUNDING = 1e-9


class TimeKeeper:
    """Open time that goes on nothing else is idle, and closed time that does not is closed."""

    def __init__(self, problem: Problem, first_stops: list[Stop]) -> None:
        self._shop, self._now = problem.shop, np.array([problem.past.now])
        self._spent: dict[str, float] = defaultdict(float, processing=0.0)
        self._ends = [stop.ends for stop in first_stops]
        for machine, stop in enumerate(first_stops):
            self._add_stop(machine, stop)

    def add(self, turn: Turn) -> None:
        if turn.machine == self._shop.outside:
            return
        self._spent["processing"] += float(self._shop.durations[turn.machine, turn.job])
        self._spent["setup"] += turn.setup
        self._ends[turn.machine] = turn.stop.ends
        self._add_stop(turn.machine, turn.stop)

    def split(self) -> TimeSplit:
        spent = self._spent.copy()
        out_of_hours = spent.pop("out of hours", 0.0)
        pairs = zip(self._shop.open_time, self._ends, strict=True)
        open_for = sum(
            float((each.worked(end) - each.worked(self._now)).mean()) for each, end in pairs
        )
        elapsed = sum(float((end - self._now).mean()) for end in self._ends)
        rest = {
            "idle": open_for + out_of_hours - sum(spent.values()),
            "closed": elapsed - open_for - out_of_hours,
        }
        rest = {use: time if time > _ROUNDING * elapsed else 0.0 for use, time in rest.items()}
        return TimeSplit(**spent, **rest)

    def _add_stop(self, machine: int, stop: Stop) -> None:
        is_failure = (stop.actions == Action.CORRECTIVE.value).any(0)
        runs, open_time = len(is_failure), self._shop.open_time[machine]
        self._spent["preventive"] += float(stop.longest_action @ ~is_failure) / runs
        self._spent["corrective"] += float(stop.longest_action @ is_failure) / runs
        self._spent["penalty"] += float(stop.penalty.mean())
        if open_time is not self._shop.crew_time[machine]:
            lost = open_time.worked(stop.ends) - open_time.worked(stop.begins)
            self._spent["out of hours"] += float((stop.length - lost).clip(0).mean())


def cost_split(money: Money, is_simulated: bool) -> CostSplit:
    amounts = money._asdict() | {"total": money.lateness + money.besides_lateness}
    means = {key: float(np.mean(amount)) for key, amount in amounts.items()}
    if not is_simulated:
        return CostSplit(**means, standard_errors={})
    errors = {
        key: standard_error(amount) if isinstance(amount, np.ndarray) else 0.0
        for key, amount in amounts.items()
    }
    return CostSplit(**means, standard_errors=errors)
