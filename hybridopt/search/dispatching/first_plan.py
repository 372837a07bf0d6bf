"""A first plan at once, by a dispatching rule."""

from typing import NamedTuple

import numpy as np

from hybridopt.model import Ints, Problem
from hybridopt.model.capabilities import is_shop
from hybridopt.search.dispatching.priority_rules import dispatch
from hybridopt.search.dispatching.tries import best_schedule


class Sequencing(NamedTuple):
    order: Ints
    machines: Ints
    """[job]."""


def dispatch_anywhere(problem: Problem) -> Sequencing:
    """Order and place the jobs by the rule for the objective, on a lone machine or in a shop."""
    if not is_shop(problem):
        return Sequencing(dispatch(problem), np.zeros(len(problem.jobs), np.intp))
    schedule = best_schedule(problem)
    return Sequencing(schedule.order, schedule.machines)
