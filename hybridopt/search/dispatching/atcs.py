"""Which waiting job a free machine takes: apparent tardiness cost with setups (ATCS).

A job's index is its weight per unit of work, discounted exponentially for its slack, for the setup
that it needs and for the time that the machine would wait for it. Logarithms are used throughout,
so that a far due date cannot round an index to 0.
"""

from typing import NamedTuple

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search.dispatching.floor import Floor

_LEAST_WEIGHT = 1e-6
"""The weight, relative to the largest, of a job that is never late and that nothing waits for."""


class Parameters(NamedTuple):
    """The rule's parameters. Times are counted in mean durations."""

    look_ahead: float = 3.0
    """The slack that discounts a job's index by a factor of e."""
    setup_aversion: float = 4.0
    """The discount per time spent on a setup, or lost on a slower machine than need be."""
    idle_aversion: float = 8.0
    """The discount per time that the machine would wait for the job."""
    queueing: float = 0.5
    """How long each later operation is expected to queue, per unit of its own duration."""
    later_work: float = 0.15
    """The share of the later operations' work that counts as the job's own."""
    thrift: float = 1.5
    """How much later a job may end on another machine, per machine time that this saves."""
    frugality: float = 0.0
    """How much later still it may end there, per setup time that this saves."""


class Priority:
    """The index of each job on each machine, for one choice of parameters."""

    def __init__(self, floor: Floor, parameters: Parameters) -> None:
        self._shop = floor.problem.shop
        self._per_slack = 1 / (parameters.look_ahead * floor.mean_busy)
        self._per_idle = parameters.idle_aversion / floor.mean_busy
        per_setup = parameters.setup_aversion / floor.mean_busy
        self._setup_discounts = per_setup * self._shop.setups

        weight = _inherited_weights(floor)
        due = _operation_due_dates(floor, parameters.queueing)
        self._when_late, self._latest_start, self._family = [], [], []
        for machine, jobs in enumerate(floor.jobs_for):
            busy = floor.busy[machine, jobs]
            if floor.problem.weights.makespan:
                time_left = busy + floor.problem.arrays.wait[jobs] + floor.time_after[jobs]
                index = self._per_slack * time_left
            else:
                work = busy + parameters.later_work * floor.work_after[jobs]
                index = np.log(weight[jobs]) - np.log(work)
            time_lost = busy - floor.least_busy[jobs]
            self._when_late.append(index - per_setup * time_lost)
            self._latest_start.append(floor.shifts[machine].worked_at_each(due[jobs]) - busy)
            self._family.append(self._shop.family[jobs])

    def most_urgent(
        self, machine: int, queue: Ints, worked: float, family: int, idle: Floats
    ) -> int:
        """Choose the job for a machine that is at this working time, and set up for this family.

        The queue and the answer are places in `Floor.jobs_for`. `idle` is how long it is until
        each job in the queue is ready.
        """
        slack = np.maximum(self._latest_start[machine][queue] - worked, 0)
        index = self._when_late[machine][queue] - self._per_slack * slack
        index -= self._per_idle * np.maximum(idle, 0)
        if self._shop.has_setups:
            discounts = self._setup_discounts[self._shop.setup_table[machine], family]
            index -= discounts[self._family[machine][queue]]
        return int(queue[index.argmax()])


def _inherited_weights(floor: Floor) -> Floats:
    """Add to each job's own weight that of the heaviest chain of jobs that wait for it."""
    arrays = floor.problem.arrays
    own = arrays.completion_weight + arrays.tardiness_weight * np.isfinite(arrays.due)
    weight = own + floor.precedence.longest_chain_after(own)
    return np.maximum(weight / (weight.max() or 1), _LEAST_WEIGHT)


def _operation_due_dates(floor: Floor, queueing: float) -> Floats:
    """Find when each job must leave its machine, for it and its successors to be on time."""
    arrays = floor.problem.arrays
    has_date = np.isfinite(arrays.due)
    if not (floor.problem.weights.tardiness and has_date.any()):
        return np.zeros(len(has_date))  # Every job is urgent from the start.
    # A job without a date must not be more urgent than any that has one.
    last_date = arrays.due[has_date].max() + floor.time_after.max() + arrays.wait.max()
    due = np.where(has_date, arrays.due, last_date).tolist()
    waits = arrays.wait.tolist()
    lead_times = (floor.least_busy * (1 + queueing)).tolist()
    must_arrive = [0.0] * len(due)
    for job in floor.precedence.last_to_first:
        for later in floor.precedence.successors[job]:
            due[job] = min(due[job], must_arrive[later])
        due[job] -= waits[job]
        must_arrive[job] = due[job]
        if floor.alternatives[job]:
            shifts = floor.shifts[floor.alternatives[job][0]]
            must_arrive[job] = shifts.start_at(shifts.worked(due[job]) - lead_times[job])
    return np.array(due)
