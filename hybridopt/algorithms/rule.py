"""Plan separately: order the jobs by a priority rule, then tune the thresholds."""

from hybridopt.algorithms.run import Outcome, Run
from hybridopt.model import Problem
from hybridopt.search.dispatching.first_plan import dispatch_anywhere


def rule(problem: Problem, run: Run) -> Outcome:
    """Smith's order or, with due or release dates, the best of the classic rules."""
    order, machines = dispatch_anywhere(problem)
    run.oracle.tune(order, run.clock, machines=machines)
    return run.outcome()
