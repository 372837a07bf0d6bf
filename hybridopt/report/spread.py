"""The scatter around a plan's expectations, from one simulation that the plots share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hybridopt.evaluation.monte_carlo import default_runs
from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Floats, Plan, Problem
from hybridopt.simulation.maintenance import Action
from hybridopt.simulation.scenarios import seeded_scenarios
from hybridopt.simulation.simulate import Simulation

_QUANTILES = (0.1, 0.5, 0.9)
_READINGS_KEPT = 500


@dataclass(frozen=True)
class Spread:
    """How a plan's simulated runs differ. Wear is given as the gauges read it."""

    objectives: Floats
    """The objective of each run."""
    any_failure: Floats
    """For each run, 1 if some component fails and 0 if none does."""
    completion: Floats
    """The completion times, by [position, quantile]."""
    medians: Floats
    """The median times, by [position, start of setup | start | end of work | end of stop]."""
    first_stop_ends: Floats
    """When each machine's stop before its first job ends."""
    first_wear: Sequence[Floats]
    """The wear as the first job starts, by [machine][its component, quantile | the first run]."""
    wear: Sequence[Floats]
    """The wear at each inspection, by [machine][its job, before | after maintenance, its
    component, quantile | the first run]."""
    readings: Sequence[Floats]
    """A sample of the readings at inspections, by [machine][its component, reading]."""


def report_runs(problem: Problem) -> int:
    """Return how many runs the report simulates."""
    return min(10_000, default_runs(problem, draws=2e6))


_latest: tuple[Evaluation, Spread] | None = None


def spread_of(evaluation: Evaluation) -> Spread:
    """Simulate a plan. The latest result is kept, since one plot after another asks for it."""
    global _latest
    latest = _latest
    if latest is None or latest[0] is not evaluation:
        latest = _latest = evaluation, _simulate(evaluation.problem, evaluation.plan)
    return latest[1]


def _simulate(problem: Problem, plan: Plan) -> Spread:
    shop = problem.shop
    runs = report_runs(problem) if problem.components else 1
    scenarios = seeded_scenarios(problem, runs, problem.algorithm.seed)
    ranks = [int(quantile * runs) for quantile in _QUANTILES]
    kept_per_job = max(1, _READINGS_KEPT * len(shop.index) // len(problem.jobs))

    def as_read(machine: int, levels: Floats) -> Floats:
        pairs = zip(problem.components_on(machine), levels, strict=True)
        return np.reshape([each.degradation.to_readings(own) for each, own in pairs], levels.shape)

    def summary(machine: int, levels: Floats) -> Floats:
        return as_read(machine, np.hstack([np.sort(levels)[:, ranks], levels[:, :1]]))

    any_failure, completion, medians = np.zeros(runs, bool), [], []
    wear: list[list[list[Floats]]] = [[] for _ in shop.components]
    readings: list[list[Floats]] = [[np.empty((len(own), 0))] for own in shop.components]
    simulation = Simulation(problem, plan.arrays(problem), scenarios)
    for job in simulation.jobs():
        any_failure |= (job.stop.actions == Action.CORRECTIVE).any(0)
        completion.append(np.sort(job.completion)[ranks])
        times = [job.free_from, job.start, job.stop.begins, job.stop.ends]
        medians.append(np.partition(times, runs // 2)[:, runs // 2])
        if (machine := job.machine) != shop.outside:
            wear[machine].append([summary(machine, x) for x in (job.wear, job.stop.wear_after)])
            readings[machine].append(as_read(machine, job.wear[:, :kept_per_job]))
    first_stops = simulation.first_stops
    return Spread(
        objectives=simulation.totals().objective,
        any_failure=any_failure.astype(float),
        completion=np.array(completion),
        medians=np.array(medians),
        first_stop_ends=np.array([stop.ends[0] for stop in first_stops]),
        first_wear=[summary(machine, stop.wear_after) for machine, stop in enumerate(first_stops)],
        wear=[
            np.reshape(own, (len(own), 2, len(components), len(ranks) + 1))
            for own, components in zip(wear, shop.components, strict=True)
        ],
        readings=[np.hstack(own[:: 1 + len(own) // _READINGS_KEPT]) for own in readings],
    )
