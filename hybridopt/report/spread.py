"""The scatter around a plan's expectations, from one simulation that the plots share."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.simulation import default_runs
from hybridopt.problem import Floats, Plan, Problem
from hybridopt.rules.maintenance import Action
from hybridopt.rules.play import play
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
    runs, order = report_runs(problem), plan.sequence
    scenarios = seeded_scenarios(problem, runs, problem.algorithm.seed)
    ranks = [int(quantile * runs) for quantile in QUANTILES]
    any_failure, completion, wear, readings = np.zeros(runs, bool), [], [], []
    for turn in play(problem, plan.arrays(problem), scenarios):
        any_failure |= (turn.actions == Action.CORRECTIVE).any(0)
        completion.append(np.sort(turn.completion)[ranks])
        both = np.array([turn.wear, turn.wear_after])
        wear.append(np.concatenate([np.sort(both)[..., ranks], both[..., :1]], axis=-1))
        readings.append(turn.wear[:, : max(1, _READINGS_KEPT // len(order))].copy())
    kept = np.hstack(readings[:: 1 + len(order) // _READINGS_KEPT])
    return Spread(turn.objective, any_failure * 1.0, np.array(completion), np.array(wear), kept)
