"""Expected stops, and the figures that follow from them when the objective is linear in time."""

from dataclasses import dataclass

import numpy as np

from hybridopt.evaluation.result import ACTIONS, Evaluation, ScheduledJob, TimeSplit
from hybridopt.model import Floats, Ints, Plan, PlanArrays, Problem
from hybridopt.simulation.from_now import cost_until_now


@dataclass(frozen=True)
class Stops:
    """Expectations for the stop after each position."""

    times: Floats
    """[position, 3]: preventive, corrective and penalty time."""
    actions: Floats
    """[position, component, action]: probabilities."""
    labels: list[str]
    combinations: Floats
    """[position, label]: probabilities."""


def delay_weights(problem: Problem, jobs: Ints, later: float = 0.0) -> tuple[Floats, Floats]:
    """What a unit of processing, and of the stop after it, costs for jobs along the last axis.

    `later` is that cost for whatever follows these jobs, if anything does.
    """
    unfinished = problem.arrays.completion_weight[jobs][..., ::-1].cumsum(-1)[..., ::-1]
    # The makespan waits for every job, so it is part of `later` as soon as any job follows.
    waiting = unfinished + max(later, problem.weights.makespan)
    waiting_later = np.full(jobs.shape, later)
    waiting_later[..., :-1] = waiting[..., 1:]
    return waiting, problem.completion.delayed_by_stop(waiting, waiting_later)


def linear_objective(problem: Problem, order: Ints, downtime: Floats) -> float:
    """Eq. 10, from each position's expected downtime (eq. 9)."""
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
    order, named = plan.order, Plan.of(problem, plan)
    duration = problem.arrays.duration[order]
    times = np.maximum(stops.times, 0)
    downtime = times.sum(1)
    free = problem.past.now + (duration + downtime).cumsum()
    start = np.append(problem.past.now, free[:-1])
    completion = problem.completion.time(order, start + duration, free)
    components = [component.name for component in problem.components]
    columns = (start, completion, downtime, stops.combinations.clip(0, 1), stops.actions.clip(0, 1))
    jobs = tuple(
        ScheduledJob(
            name=name,
            start=begins,
            completion=ends,
            downtime=down,
            combinations=dict(zip(stops.labels, chances, strict=True)),
            actions={
                component: dict(zip(ACTIONS, row, strict=True))
                for component, row in zip(components, actions, strict=True)
            },
        )
        for name, begins, ends, down, chances, actions in zip(
            named.sequence, *(column.tolist() for column in columns), strict=True
        )
    )
    preventive, corrective, penalty = times.sum(0).tolist()
    return Evaluation(
        problem=problem,
        plan=named,
        objective=linear_objective(problem, order, downtime),
        evaluator=evaluator,
        error_estimate=error_estimate,
        jobs=jobs,
        time=TimeSplit(
            processing=float(duration.sum()),
            idle=0.0,
            preventive=preventive,
            corrective=corrective,
            penalty=penalty,
        ),
    )
