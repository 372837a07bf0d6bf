"""Where plans cost the same, or nearly, the one with the least downtime is the best."""

from hybridopt.model import Problem

_TIE_BREAK = 1e-3


def typical_weight(problem: Problem) -> float:
    """Return what it costs to delay a typical job by a unit of time, where that counts at all."""
    arrays = problem.arrays
    per_job = float((arrays.completion_weight + arrays.tardiness_weight).mean())
    return (per_job + problem.weights.makespan) or problem.costs.downtime or 1.0


def typical_cost(problem: Problem) -> float:
    """Return what it costs to delay one typical job by another."""
    return typical_weight(problem) * problem.arrays.mean_duration


def downtime_weight(problem: Problem) -> float:
    """Return what a unit of downtime adds to a plan's cost when plans are ranked."""
    return _TIE_BREAK * typical_weight(problem)
