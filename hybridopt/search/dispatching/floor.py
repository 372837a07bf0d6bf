"""What the dispatching rule knows of a shop, worked out once for all its tries."""

import numpy as np

from hybridopt.model import Component, Floats, Problem
from hybridopt.search.dispatching.shifts import Shifts
from hybridopt.search.precedence import Precedence

_USUAL_THRESHOLD = 0.7
"""The share of its life at which a part is taken to be maintained."""
_HORIZON = 4
"""How many times the least that the work could take is written out of each calendar."""


class Floor:
    """A shop in which each job takes longer by the downtime that its wear is expected to cause."""

    def __init__(self, problem: Problem) -> None:
        shop = problem.shop
        self.problem = problem
        self.precedence = Precedence.of(problem)
        self.busy = shop.durations + _expected_downtime(problem)
        """[machine, job]."""
        self.least_busy = np.where(shop.takes_machine, self.busy.min(0), 0)
        self.mean_busy = float(self.least_busy.sum() / max(shop.takes_machine.sum(), 1)) or 1.0
        self.alternatives = [_fastest_first(busy) for busy in self.busy.T]
        """[job]: the machines that can run it, the fastest first."""
        self.jobs_for = [np.flatnonzero(can_run) for can_run in shop.can_run]
        """[machine]: the jobs that it can run."""
        self.work_after = self.precedence.longest_chain_after(self.least_busy)
        self.time_after = self.precedence.longest_chain_after(self.least_busy + problem.arrays.wait)
        self.shifts = self._write_out_calendars()
        """[machine]."""

    def _write_out_calendars(self) -> list[Shifts]:
        shop, arrays = self.problem.shop, self.problem.arrays
        work = np.where(shop.can_run, self.busy + shop.setups.max(), 0)
        heaviest_load = (work / shop.places.sum(0)).sum(1).max()
        longest_chain = (self.least_busy + arrays.wait + self.time_after).max()
        all_ready = max(arrays.release.max(), shop.available.max()) + longest_chain
        open_time_needed = _HORIZON * (heaviest_load + self.work_after.max() + work.max())
        shifts = {
            calendar: Shifts(calendar.stretches(all_ready, open_time_needed))
            for calendar in set(shop.open_time)
        }
        return [shifts[calendar] for calendar in shop.open_time]


def _fastest_first(busy: Floats) -> list[int]:
    return busy.argsort(kind="stable")[: np.isfinite(busy).sum()].tolist()


def _expected_downtime(problem: Problem) -> Floats:
    """Share out the stops, as [machine, job], by the life that each job uses up."""
    shop = problem.shop
    downtime = np.zeros(shop.durations.shape)
    runs_to_failure = problem.maintenance.strategy == "corrective"
    for number, part in enumerate(problem.components):
        life_used = problem.arrays.wear_shape[number] * part.scale / part.failure
        stops, length = _stops_per_life(part, runs_to_failure)
        # However much a job wears a part, only one stop follows it.
        downtime[shop.machine_of_part[number]] += np.minimum(stops * life_used, 1) * length
    return downtime


def _stops_per_life(part: Component, runs_to_failure: bool) -> tuple[float, float]:
    """Estimate how many stops a whole life's wear causes, and how long each takes."""
    if runs_to_failure:
        return 1.0, part.corrective_time
    life_restored = _USUAL_THRESHOLD * (1 - sum(part.repair) / 2)
    return 1 / max(life_restored, 1e-9), part.preventive_time
