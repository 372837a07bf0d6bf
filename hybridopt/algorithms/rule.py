"""Plan separately: order the jobs by a priority rule, then tune the thresholds."""

from hybridopt.algorithms.run import Outcome, Run
from hybridopt.problem import Problem
from hybridopt.search.orders.dispatch import dispatch
from hybridopt.search.thresholds.tuning import tune


def rule(problem: Problem, run: Run) -> Outcome:
    """Smith's order or, with due or release dates, the best of the classic rules."""
    tune(run.oracle, dispatch(problem), run.clock)
    return run.outcome()
