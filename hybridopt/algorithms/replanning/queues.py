"""Plans compared machine by machine, and one job moved."""

from bisect import bisect_left
from math import inf

import numpy as np

from hybridopt.model import Ints, Problem
from hybridopt.search.candidate import Candidate
from hybridopt.search.oracle import Oracle


def moved_jobs(
    problem: Problem, order: Ints, machines: Ints, old_order: Ints, old_machines: Ints
) -> list[int]:
    """The fewest of the old order's jobs that must have moved, in that order."""
    old_order = old_order[problem.shop.takes_machine[old_order]]  # The others are in no queue.
    old_places = {job: place for place, job in enumerate(old_order.tolist())}
    queues: dict[int, list[int]] = {}
    for job in order.tolist():
        if job in old_places and machines[job] == old_machines[job]:
            queues.setdefault(int(machines[job]), []).append(old_places[job])
    stayed = set().union(*map(_longest_rising, queues.values()))
    return [job for job, place in old_places.items() if place not in stayed]


def _longest_rising(values: list[int]) -> set[int]:
    """By patience sorting."""
    tops: list[int] = []
    before: dict[int, int | None] = {}
    for value in values:
        pile = bisect_left(tops, value)
        before[value] = tops[pile - 1] if pile else None
        tops[pile : pile + 1] = [value]
    rising, last = set(), tops[-1] if tops else None
    while last is not None:
        rising.add(last)
        last = before[last]
    return rising


def with_job_after(
    oracle: Oracle, plan: Candidate, job: int, machine: int, earlier: int | None
) -> Candidate:
    """Or at the very front; as nearly as precedence and pins allow."""
    assert plan.machines is not None
    places, machines = plan.order.argsort().astype(float), plan.machines.copy()
    places[job], machines[job] = -1 if earlier is None else places[earlier] + 0.5, machine
    order = np.asarray(oracle.precedence.order_by(places))
    return oracle.pinned(plan._replace(cost=inf, order=order, machines=machines))
