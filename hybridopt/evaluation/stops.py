"""Expected stops, and the figures that follow from them when the objective is linear in time."""

from dataclasses import dataclass

import numpy as np

from hybridopt.evaluation.result import ACTIONS, Evaluation, ScheduledJob, TimeSplit
from hybridopt.model import Floats, Ints, Plan, PlanArrays, Problem
from hybridopt.simulation.from_now import cost_until_now


@dataclass(frozen=True)
class Stops:
    """What is expected of the stop after each position."""

    times: Floats
    """The preventive, corrective and penalty time, by [position, 3]."""
    actions: Floats
    """The chance of each action, by [position, component, action]."""
    labels: list[str]
    combinations: Floats
    """The chance of each kind of stop, by [position, label]."""


def delay_weights(problem: Problem, jobs: Ints, later: float = 0.0) -> tuple[Floats, Floats]:
    """Return what a unit of processing, and of the stop after it, costs for each of `jobs`.

    They run along the last axis. `later` is that cost for whatever follows them, if anything does.
    """
    unfinished = problem.arrays.completion_weight[jobs][..., ::-1].cumsum(-1)[..., ::-1]
    # The makespan waits for every job, so it is part of `later` as soon as any job follows.
    waiting = unfinished + max(later, problem.weights.makespan)
    waiting_later = np.full(jobs.shape, later)
    waiting_later[..., :-1] = waiting[..., 1:]
    return waiting, problem.completion.delayed_by_stop(waiting, waiting_later)


def linear_objective(problem: Problem, order: Ints, downtime: Floats) -> float:
    """Return the objective (eq. 10), given each position's expected downtime (eq. 9)."""
    on_processing, on_stop = delay_weights(problem, order)
    from_now = on_processing @ problem.arrays.duration[order] + on_stop @ downtime
    return float(from_now) + cost_until_now(problem)


def evaluation_from(
    problem: Problem,
    plan: PlanArrays,
    stops: Stops,
    evaluator: str,
    error_estimate: float | None = None,
) -> Evaluation:
    """Work out a plan's figures from its expected stops."""
    order, named = plan.order, Plan.of(problem, plan)
    duration = problem.arrays.duration[order]
    times = np.maximum(stops.times, 0)
    downtime = times.sum(1)
    free = problem.past.now + (duration + downtime).cumsum()
    start = np.append(problem.past.now, free[:-1])
    completion = problem.completion.time(order, start + duration, free)
    components = [component.name for component in problem.components]
    columns = (start, completion, downtime, stops.combinations.clip(0, 1), stops.actions.clip(0, 1))
    rows = zip(named.sequence, *(column.tolist() for column in columns), strict=True)
    jobs = []
    for name, begins, ends, down, chances, actions in rows:
        by_action = [dict(zip(ACTIONS, row, strict=True)) for row in actions]
        scheduled = ScheduledJob(
            name=name,
            start=begins,
            completion=ends,
            downtime=down,
            combinations=dict(zip(stops.labels, chances, strict=True)),
            actions=dict(zip(components, by_action, strict=True)),
        )
        jobs.append(scheduled)
    stopped = dict(zip(("preventive", "corrective", "penalty"), times.sum(0).tolist(), strict=True))
    return Evaluation(
        problem=problem,
        plan=named,
        objective=linear_objective(problem, order, downtime),
        evaluator=evaluator,
        error_estimate=error_estimate,
        jobs=tuple(jobs),
        time=TimeSplit(processing=float(duration.sum()), idle=0.0, **stopped),
    )
