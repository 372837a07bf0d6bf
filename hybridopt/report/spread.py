"""The scatter around a plan's expectations, from one simulation that the plots share."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.simulation import default_runs
from hybridopt.problem import Floats, Plan, Problem
from hybridopt.rules.maintenance import Action
from hybridopt.rules.play import Play
from hybridopt.rules.scenarios import seeded_scenarios

QUANTILES = (0.1, 0.5, 0.9)
_READINGS_KEPT = 500


@dataclass(frozen=True)
class Spread:
    objectives: Floats
    """[run]."""
    any_failure: Floats
    """[run]: 1 if some component fails."""
    completion: Floats
    """[position, quantile]."""
    first_wear: Floats
    """[component, quantile | the first run], as the first job starts."""
    wear: Floats
    """[position, before | after maintenance, component, quantile | the first run]."""
    readings: Floats
    """[component, reading]: a sample of the inspections."""


def report_runs(problem: Problem) -> int:
    return min(10_000, default_runs(problem, draws=2e6))


def spread_of(evaluation: Evaluation) -> Spread:
    return _simulate(evaluation.problem, evaluation.plan)


@lru_cache(maxsize=1)
def _simulate(problem: Problem, plan: Plan) -> Spread:
    runs, arrays, jobs = report_runs(problem), plan.arrays(problem), len(problem.jobs)
    scenarios = seeded_scenarios(problem, runs, problem.algorithm.seed)
    ranks = [int(quantile * runs) for quantile in QUANTILES]

    def summary(levels: Floats) -> Floats:
        return np.concatenate([np.sort(levels)[..., ranks], levels[..., :1]], axis=-1)

    any_failure, completion, wear, readings = np.zeros(runs, bool), [], [], []
    played = Play(problem, arrays, scenarios)
    for turn in played.turns():
        any_failure |= (turn.stop.actions == Action.CORRECTIVE).any(0)
        completion.append(np.sort(turn.completion)[ranks])
        wear.append(summary(np.array([turn.wear, turn.stop.wear_after])))
        readings.append(turn.wear[:, : max(1, _READINGS_KEPT // jobs)].copy())
    return Spread(
        objectives=played.totals().objective,
        any_failure=any_failure.astype(float),
        completion=np.array(completion),
        first_wear=summary(played.first_stops[0].wear_after),
        wear=np.array(wear),
        readings=np.hstack(readings[:: 1 + jobs // _READINGS_KEPT]),
    )
