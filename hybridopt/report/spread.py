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

QUANTILES = (0.1, 0.5, 0.9)
_READINGS_KEPT = 500


@dataclass(frozen=True)
class Spread:
    """Wear is as the gauges read it."""

    objectives: Floats
    """[run]."""
    any_failure: Floats
    """[run]: 1 if some component fails."""
    completion: Floats
    """[position, quantile]."""
    medians: Floats
    """[position, free for the setup | start | end of the work | end of the stop]."""
    first_stop_ends: Floats
    """[machine]."""
    first_wear: Sequence[Floats]
    """[machine][its component, quantile | the first run], as the first job starts."""
    wear: Sequence[Floats]
    """[machine][its job, before | after maintenance, its component, quantile | the first run]."""
    readings: Sequence[Floats]
    """[machine][its component, reading]: a sample of the inspections."""


def report_runs(problem: Problem) -> int:
    return min(10_000, default_runs(problem, draws=2e6))


_latest: tuple[Evaluation, Spread] | None = None


def spread_of(evaluation: Evaluation) -> Spread:
    """The latest is kept, since one plot after another asks for it."""
    global _latest
    latest = _latest
    if latest is None or latest[0] is not evaluation:
        latest = _latest = evaluation, _simulate(evaluation.problem, evaluation.plan)
    return latest[1]


def _simulate(problem: Problem, plan: Plan) -> Spread:
    runs, shop = report_runs(problem) if problem.components else 1, problem.shop
    scenarios = seeded_scenarios(problem, runs, problem.algorithm.seed)
    ranks = [int(quantile * runs) for quantile in QUANTILES]
    kept_per_job = max(1, _READINGS_KEPT * len(shop.index) // len(problem.jobs))

    def as_read(machine: int, levels: Floats) -> Floats:
        pairs = zip(problem.components_on(machine), levels, strict=True)
        return np.reshape(
            [component.degradation.to_readings(own) for component, own in pairs], levels.shape
        )

    def summary(machine: int, levels: Floats) -> Floats:
        return as_read(machine, np.hstack([np.sort(levels)[:, ranks], levels[:, :1]]))

    any_failure, completion, medians = np.zeros(runs, bool), [], []
    wear: list[list[list[Floats]]] = [[] for _ in shop.components]
    readings: list[list[Floats]] = [
        [np.empty((len(components), 0))] for components in shop.components
    ]
    simulation = Simulation(problem, plan.arrays(problem), scenarios)
    for simulated in simulation.jobs():
        any_failure |= (simulated.stop.actions == Action.CORRECTIVE).any(0)
        completion.append(np.sort(simulated.completion)[ranks])
        times = [simulated.free_from, simulated.start, simulated.stop.begins, simulated.stop.ends]
        medians.append(np.partition(times, runs // 2)[:, runs // 2])
        if simulated.machine == shop.outside:
            continue
        wear[simulated.machine].append(
            [
                summary(simulated.machine, each)
                for each in (simulated.wear, simulated.stop.wear_after)
            ]
        )
        readings[simulated.machine].append(
            as_read(simulated.machine, simulated.wear[:, :kept_per_job])
        )
    return Spread(
        objectives=simulation.totals().objective,
        any_failure=any_failure.astype(float),
        completion=np.array(completion),
        medians=np.array(medians),
        first_stop_ends=np.array([stop.ends[0] for stop in simulation.first_stops]),
        first_wear=[
            summary(machine, stop.wear_after) for machine, stop in enumerate(simulation.first_stops)
        ],
        wear=[
            np.reshape(own, (len(own), 2, len(components), len(ranks) + 1))
            for own, components in zip(wear, shop.components, strict=True)
        ],
        readings=[np.hstack(own[:: 1 + len(own) // _READINGS_KEPT]) for own in readings],
    )
