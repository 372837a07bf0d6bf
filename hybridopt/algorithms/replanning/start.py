"""The plan that a search starts from."""

import logging

import numpy as np

from hybridopt.algorithms.replanning.pins import in_pinned_order
from hybridopt.model import Plan, PlanArrays, Problem
from hybridopt.search.lookahead import failure_levels

_log = logging.getLogger(__name__)

_SHARED_WITHIN = 1e-6


def admissible(problem: Problem, start: Plan) -> Plan:
    """The nearest plan that the problem allows, since the start may be returned as it is."""
    arrays = in_pinned_order(problem, start).arrays(problem)
    if arrays.looks_ahead and not problem.looks_ahead:
        _log.warning(
            "the start's limits and maintain_first are dropped, since maintenance.lookahead is off."
        )
        arrays = PlanArrays.flat(arrays.order, arrays.levels, arrays.machines)
    if problem.components and problem.shares_thresholds:
        shares = arrays.levels / failure_levels(problem)
        if np.ptp(shares, axis=0).max() > _SHARED_WITHIN:
            _log.warning(
                "the start's thresholds differ between components, but the model shares them, so "
                'their mean is taken. To keep them, set maintenance.thresholds = "per_component".'
            )
            levels = shares.mean(0) * failure_levels(problem)
            is_own = (arrays.limits != arrays.levels).any(2, keepdims=True)
            arrays = arrays._replace(levels=levels, limits=np.where(is_own, arrays.limits, levels))
    return Plan.of(problem, arrays)
