"""The problem and the plan as frozen, validated data. Read `problem.py` first, then `plan.py`."""

from hybridopt.model.arrays import JobArrays, PlanArrays
from hybridopt.model.base import Bools, Floats, Ints
from hybridopt.model.calendar import Calendar, Shift
from hybridopt.model.component import Component
from hybridopt.model.job import Job
from hybridopt.model.machine import Machine
from hybridopt.model.plan import Plan, Thresholds
from hybridopt.model.problem import MAX_JOBS, MAX_MACHINES, Problem
from hybridopt.model.settings import Algorithm, Costs, Maintenance
from hybridopt.model.setups import Setups
from hybridopt.model.shop_state import HeadStart, Running, ShopState
from hybridopt.model.timeline import SECONDS_PER_UNIT, Timeline

__all__ = [
    "MAX_JOBS",
    "MAX_MACHINES",
    "SECONDS_PER_UNIT",
    "Algorithm",
    "Bools",
    "Calendar",
    "Component",
    "Costs",
    "Floats",
    "HeadStart",
    "Ints",
    "Job",
    "JobArrays",
    "Machine",
    "Maintenance",
    "Plan",
    "PlanArrays",
    "Problem",
    "Running",
    "Setups",
    "Shift",
    "ShopState",
    "Thresholds",
    "Timeline",
]
