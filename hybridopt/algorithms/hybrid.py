"""The default: a genetic algorithm seeded by the MIP, whose children are all improved."""

from hybridopt.algorithms.evolution import exactly
from hybridopt.algorithms.options import HybridOptions
from hybridopt.algorithms.run import Outcome, Run
from hybridopt.capabilities import is_shop
from hybridopt.problem import Problem
from hybridopt.search.choice import must_simulate

_SHARE_FOR_FLAT_PLAN = 0.4


def hybrid(problem: Problem, run: Run) -> Outcome:
    options = HybridOptions(**run.options)
    if is_shop(problem):
        from hybridopt.algorithms.evolution import in_shop  # Loads Numba.

        return in_shop.evolve(run, options)
    if not must_simulate(problem):
        return run.outcome(exactly.evolve(run, options))

    given = [] if run.start is None else [run.judge(run.start)]
    if not must_simulate(problem.without_lookahead()):
        # Quadrature finds the best flat plan sooner than any simulation; limits then build on it.
        flat = run.without_lookahead(_SHARE_FOR_FLAT_PLAN)
        exactly.evolve(flat, options.replace(patience=options.patience or 2))
        given.append(run.oracle.judge(flat.oracle.best.order, flat.oracle.best.levels))

    from hybridopt.algorithms.evolution import simulated  # Loads Numba.

    return simulated.evolve(run, options, given)
