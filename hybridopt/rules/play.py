"""A plan played out, job by job, on many scenarios at once: the model of docs/method.md."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridopt.problem import Floats, PlanArrays, Problem
from hybridopt.rules import maintenance
from hybridopt.rules.scenarios import Scenarios
from hybridopt.rules.timing import job_costs


@dataclass(frozen=True)
class Turn:
    """One job and the stop after it. The last axis of every array is the scenario."""

    start: Floats
    completion: Floats
    wear: Floats
    """[component, scenario], as measured."""
    wear_after: Floats
    actions: maintenance.Actions
    longest_action: Floats
    penalty: Floats
    objective: Floats
    """Of the jobs so far."""


class Totals(NamedTuple):
    """[scenario]."""

    objective: Floats
    downtime: Floats


def first_stop(problem: Problem, plan: PlanArrays) -> float:
    """How long the maintenance at time 0 takes."""
    actions = maintenance.first_actions(plan.maintain_first)
    return float(maintenance.longest_action(problem.components, actions)[0])


def first_wear(problem: Problem, plan: PlanArrays, scenarios: Scenarios) -> Floats:
    """[component, scenario]: the wear with which the first job starts."""
    initial = np.array([part.initial for part in problem.components])[:, None]
    actions = maintenance.first_actions(plan.maintain_first)
    return maintenance.wear_after(initial, actions, scenarios(len(problem.jobs)).shares)


def play(problem: Problem, plan: PlanArrays, scenarios: Scenarios) -> Iterator[Turn]:
    """Yields each position in turn, so memory is linear in components × scenarios."""
    parts, arrays = problem.components, problem.arrays
    wear_after = first_wear(problem, plan, scenarios)
    free = np.full(wear_after.shape[1], first_stop(problem, plan))
    costs = np.zeros(len(free))
    for job, limits in zip(plan.order.tolist(), plan.limits, strict=True):
        increments, shares = scenarios(job)
        start = np.maximum(free, arrays.release[job])
        finish = start + arrays.duration[job]
        wear = wear_after + increments

        actions = maintenance.inspect(parts, wear, limits)
        wear_after = maintenance.wear_after(wear, actions, shares)
        longest = maintenance.longest_action(parts, actions)
        penalty = maintenance.penalty(parts, actions, limits)
        free = finish + longest + penalty

        completion = free if problem.stop_delays_own_job else finish
        costs = costs + job_costs(problem, job, completion)
        objective = costs + problem.weights.makespan * completion
        yield Turn(start, completion, wear, wear_after, actions, longest, penalty, objective)


def totals(problem: Problem, plan: PlanArrays, scenarios: Scenarios) -> Totals:
    downtime: Floats = np.array(first_stop(problem, plan))
    for turn in play(problem, plan, scenarios):
        downtime = downtime + turn.longest_action + turn.penalty
    return Totals(turn.objective, downtime)
