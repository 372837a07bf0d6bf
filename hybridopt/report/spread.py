"""The scatter around a plan's expectations, from one simulation that the plots share."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.simulation import default_runs
from hybridopt.problem import Floats, Plan, Problem
from hybridopt.rules.play import play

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
    runs, order = report_runs(problem), plan.order(problem)
    ranks = [int(quantile * runs) for quantile in QUANTILES]
    any_failure, completion, wear, readings = np.zeros(runs, bool), [], [], []
    for seen in play(problem, order, plan.levels(problem), runs, problem.algorithm.seed):
        any_failure |= (seen.action == 3).any(0)
        completion.append(np.sort(seen.completion)[ranks])
        both = np.array([seen.wear, seen.wear_after])
        wear.append(np.concatenate([np.sort(both)[..., ranks], both[..., :1]], axis=-1))
        readings.append(seen.wear[:, : max(1, _READINGS_KEPT // len(order))].copy())
    kept = np.hstack(readings[:: 1 + len(order) // _READINGS_KEPT])
    return Spread(seen.objective, any_failure * 1.0, np.array(completion), np.array(wear), kept)
