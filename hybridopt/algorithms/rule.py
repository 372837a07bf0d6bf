"""The `rule` algorithm: an order from a priority rule, and then thresholds to suit it."""

from hybridopt.algorithms.run import Outcome, Run
from hybridopt.model import Problem
from hybridopt.search.dispatching.first_plan import first_sequencing


def rule(problem: Problem, run: Run) -> Outcome:
    """Order the jobs by the best of the classic rules, and then tune the maintenance."""
    order, machines = first_sequencing(problem)
    run.oracle.tune(order, run.clock, machines=machines)
    return run.outcome()
