"""What a new plan gains over the old order, what it moves, and what it puts at risk."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from hybridopt.algorithms.replanning.carrying_over import CarriedOver, carried_over
from hybridopt.algorithms.result import Move, Promise
from hybridopt.evaluation.evaluate import evaluate
from hybridopt.evaluation.monte_carlo import default_runs
from hybridopt.evaluation.quadrature import Quadrature
from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.statistics import standard_error
from hybridopt.model import Ints, Plan, Problem
from hybridopt.search.ties import typical_cost
from hybridopt.simulation.scenarios import seeded_scenarios
from hybridopt.simulation.simulate import totals

_DRAWS, _DRAWS_FOR_RISKS = 2e6, 5e5
_STANDARD_ERRORS = 2.0
_SEARCH_NOISE, _ROUNDING = 5e-3, 1e-9
"""Shares of the objective. Under simulation, two seeds' plans differ by about the first."""


class Gain(NamedTuple):
    """What a new plan saves over an old one, and whether that is only noise."""

    old_objective: float
    amount: float
    standard_error: float | None
    is_noise: bool


def search_noise(problem: Problem, objective: float, is_simulated: bool) -> float:
    """Return the gain that is too small to move jobs for. It is never 0, even if the cost is."""
    share = _SEARCH_NOISE if is_simulated else _ROUNDING
    return share * max(objective, typical_cost(problem))


def gain_of(problem: Problem, new: Plan, old: Plan) -> Gain:
    """Compare two plans: exactly if that is possible, or else on the same scenarios."""
    plans = [each.arrays(problem) for each in (old, new)]
    if not problem.components or not any(Quadrature().obstacle(problem, each) for each in plans):
        before, after = (evaluate(problem, each, runs=2).objective for each in (old, new))
        is_noise = before - after <= search_noise(problem, before, is_simulated=False)
        return Gain(before, before - after, None, is_noise)
    runs = default_runs(problem, _DRAWS)
    scenarios = cache(seeded_scenarios(problem, runs, problem.algorithm.seed))
    befores, afters = (totals(problem, each, scenarios).objective for each in plans)
    amount, error = float((befores - afters).mean()), standard_error(befores - afters)
    before = float(befores.mean())
    noise = max(search_noise(problem, before, is_simulated=True), _STANDARD_ERRORS * error)
    return Gain(before, amount, error, amount <= noise)


def moves(problem: Problem, new: Plan, old: Plan) -> list[Move]:
    """List the fewest moves that turn the old plan's order into the new. `old` may lack jobs."""
    index, several = problem.job_index, problem.shop.has_several
    machines, old_machines = new.assignment(problem), new.assignment(problem)
    for name, machine in old.machines.items() if several else ():
        old_machines[index[name]] = problem.shop.index.get(machine, -1)
    old_order = np.array([index[name] for name in old.sequence], np.intp)
    now = new.machines if several else {}
    before = {**now, **old.machines} if several else {}
    places, old_places = _places(problem, new, now), _places(problem, old, before)
    moved = moved_jobs(problem, new.order(problem), machines, old_order, old_machines)
    return [
        Move(name, old_places[name], places[name], before.get(name), now.get(name))
        for name in (problem.jobs[job].name for job in moved)
    ]


def _places(problem: Problem, plan: Plan, machines: Mapping[str, str]) -> dict[str, int]:
    counts, places = Counter[str | None](), {}
    for name in plan.sequence:
        counts[machines.get(name)] += problem.jobs[problem.job_index[name]].takes_machine
        places[name] = counts[machines.get(name)]
    return places


def moved_jobs(
    problem: Problem, order: Ints, machines: Ints, old_order: Ints, old_machines: Ints
) -> list[int]:
    """Return the fewest of the old order's jobs that must have moved, in their old order."""
    old_order = old_order[problem.shop.takes_machine[old_order]]  # The others are in no queue.
    old_places = {job: place for place, job in enumerate(old_order.tolist())}
    queues: dict[int, list[int]] = {}
    for job in order.tolist():
        if job in old_places and machines[job] == old_machines[job]:
            queues.setdefault(int(machines[job]), []).append(old_places[job])
    stayed = set().union(*map(_longest_rising, queues.values()))
    return [job for job, place in old_places.items() if place not in stayed]


def _longest_rising(values: list[int]) -> set[int]:
    """Find a longest rising subsequence, by patience sorting."""
    tops: list[int] = []
    before: dict[int, int | None] = {}
    for value in values:
        pile = bisect_left(tops, value)
        before[value] = tops[pile - 1] if pile else None
        tops[pile : pile + 1] = [value]
    rising = set()
    last = tops[-1] if tops else None
    while last is not None:
        rising.add(last)
        last = before[last]
    return rising


def newly_at_risk(evaluation: Evaluation, carried: CarriedOver) -> list[Promise]:
    """List the jobs that are at risk of being late, and were not under the old plan."""
    at_risk = [job for job in evaluation.jobs if job.is_at_risk]
    before = {}
    if at_risk and carried.old.sequence:
        before = {job.name: job for job in _without_new_jobs(evaluation.problem, carried).jobs}
    promises = []
    for job in at_risk:
        if (old := before.get(job.name)) is None or not old.is_at_risk:
            old_chance = None if old is None else old.on_time_probability
            promises.append(Promise(job.name, job.on_time_probability or 0.0, old_chance))
    return promises


def _without_new_jobs(problem: Problem, carried: CarriedOver) -> Evaluation:
    added = set(carried.added)
    jobs = [
        job.replace(after=[name for name in job.after if name not in added])
        for job in problem.jobs
        if job.name not in added
    ]
    running = {job: each for job, each in problem.past.running.items() if job not in added}
    past = problem.past.replace(running=running)
    # Only the jobs' chances are wanted, and this objective needs no due date.
    problem = problem.replace(jobs=jobs, objective="cost", past=past)
    plan = carried_over(problem, carried.old).plan
    return evaluate(problem, plan, runs=default_runs(problem, _DRAWS_FOR_RISKS))
