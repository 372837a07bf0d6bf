"""pymoo's genetic algorithm on our oracle, with its defaults and random keys for the order."""

from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

from hybridopt import Outcome, Problem, Run
from hybridopt.model import Floats
from hybridopt.search.thresholds import ThresholdSpace


def pymoo_ga(problem: Problem, run: Run) -> Outcome:
    jobs, space = len(problem.jobs), ThresholdSpace(problem)

    class Keys(ElementwiseProblem):
        def _evaluate(self, keys: Floats, out: dict[str, float]) -> None:
            out["F"] = run.oracle.evaluate_order(
                keys[:jobs].argsort(), space.thresholds(keys[jobs:])
            ).cost

    keys = Keys(n_var=jobs + space.size, n_obj=1, xl=0, xu=1)
    minimize(keys, GA(), TimeBasedTermination(run.seconds_left), seed=problem.algorithm.seed)
    return run.outcome()
