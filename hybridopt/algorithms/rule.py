"""Plan separately: order the jobs by a priority rule, then tune the thresholds."""

from hybridopt.algorithms.run import Outcome, Run
from hybridopt.problem import Problem
from hybridopt.search.orders.dispatch import dispatch


def rule(problem: Problem, run: Run) -> Outcome:
    """Smith's order or, with due or release dates, the best of the classic rules."""
    run.oracle.tune(dispatch(problem), run.clock)
    return run.outcome()
