"""Trying the rule with a few choices of its parameters, and keeping the best schedule."""

from hybridopt.problem import Problem
from hybridopt.search.dispatching.floor import Floor
from hybridopt.search.dispatching.list_scheduling import Schedule, list_schedule
from hybridopt.search.dispatching.priority import Parameters

_FACTORS = {
    "look_ahead": 2.0,
    "setup_aversion": 2.5,
    "thrift": 3.0,
    "queueing": 4.0,
    "idle_aversion": 3.0,
    "later_work": 5.0,
}
"""The step by which each parameter is tried. Those that matter most come first."""
_MOST_TRIES = 12
_MOST_PLACINGS = 20_000
"""Over all tries. It counts work rather than time, so that the plan repeats."""


def best_schedule(problem: Problem) -> Schedule:
    """Step each parameter in turn, up or else down, for as long as that gains."""
    tries = _Tries(Floor(problem))
    for name in _parameters_that_matter(problem):
        factor = _FACTORS[name]
        if not tries.step_while_it_gains(name, factor):
            tries.step_while_it_gains(name, 1 / factor)
    return tries.best


def _parameters_that_matter(problem: Problem) -> list[str]:
    arrays, shop, weights = problem.arrays, problem.shop, problem.weights
    has_choices = (shop.can_run.sum(0) > 1).any()
    has_routings = len(arrays.arcs) > 0
    matters = {
        "look_ahead": weights.tardiness or weights.makespan,
        "setup_aversion": shop.has_setups or has_choices,
        "thrift": has_choices,
        "queueing": has_routings and weights.tardiness,
        "idle_aversion": has_routings or arrays.release.any(),
        "later_work": has_routings and not weights.makespan,
    }
    return [name for name in _FACTORS if matters[name]]


class _Tries:
    """The best schedule so far, and how many more may be tried."""

    def __init__(self, floor: Floor) -> None:
        self._floor, self._parameters = floor, Parameters()
        self._left = min(_MOST_TRIES, _MOST_PLACINGS // len(floor.problem.jobs)) - 1
        self.best = list_schedule(floor, self._parameters)

    def step_while_it_gains(self, name: str, factor: float) -> bool:
        """Multiply a parameter again and again, and tell whether that gained at all."""
        before = self.best
        while self._left > 0 and self.best.cost > 0:
            self._left -= 1
            value = factor * getattr(self._parameters, name)
            parameters = self._parameters._replace(**{name: value})
            schedule = list_schedule(self._floor, parameters)
            if schedule.cost >= self.best.cost:
                break
            self.best, self._parameters = schedule, parameters
        return self.best is not before
