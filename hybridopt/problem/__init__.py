"""Frozen, validated data: the one definition that every model and algorithm reads."""

from hybridopt.problem.arrays import Bools, Floats, Ints, JobArrays, PlanArrays
from hybridopt.problem.component import Component
from hybridopt.problem.job import Job
from hybridopt.problem.plan import Plan
from hybridopt.problem.problem import MAX_COMPONENTS, MAX_JOBS, SECONDS_PER_UNIT, Problem
from hybridopt.problem.settings import Algorithm, Maintenance
from hybridopt.problem.thresholds import Thresholds

__all__ = [
    "MAX_COMPONENTS",
    "MAX_JOBS",
    "SECONDS_PER_UNIT",
    "Algorithm",
    "Bools",
    "Component",
    "Floats",
    "Ints",
    "Job",
    "JobArrays",
    "Maintenance",
    "Plan",
    "PlanArrays",
    "Problem",
    "Thresholds",
]
