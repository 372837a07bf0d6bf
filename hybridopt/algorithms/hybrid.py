"""The default: a genetic algorithm seeded by the MIP, whose children are all improved."""

from math import inf

from hybridopt.algorithms.evolution import exactly
from hybridopt.algorithms.options import HybridOptions
from hybridopt.algorithms.run import Outcome, Run
from hybridopt.model import Problem
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.search.choice import must_simulate

_SHARE_FOR_THRESHOLD_ONLY_PLAN = 0.4
_REPAIRS_PER_SEARCH = 6


def hybrid(problem: Problem, run: Run) -> Outcome:
    """Search by the evolution that suits the problem, or only repair the start if that will do."""
    options = HybridOptions(**run.options)
    if (
        run.start_needs_only_repair
        and must_simulate(problem)
        and _is_enough_to_repair(run, options)
    ):
        return run.outcome()
    if not must_simulate(problem) and is_plain_machine(problem):
        return run.outcome(exactly.evolve(run, options))

    given = [] if run.start is None else [run.evaluate(run.start)]
    if is_plain_machine(problem) and not must_simulate(problem.without_lookahead()):
        # Quadrature finds the best threshold-only plan sooner than simulation. Limits build on it.
        simpler = run.without_lookahead(_SHARE_FOR_THRESHOLD_ONLY_PLAN)
        exactly.evolve(simpler, options.replace(patience=options.patience or 2))
        best = simpler.oracle.best
        given.append(run.oracle.evaluate_order(best.order, best.thresholds))

    from hybridopt.algorithms.evolution import simulated  # Loads Numba.

    return simulated.evolve(run, options, given)


def _is_enough_to_repair(run: Run, options: HybridOptions) -> bool:
    """Repair the start. Return False if a whole search was asked for, or there is time for one."""
    from hybridopt.algorithms.evolution.repair import repair  # Loads Numba.

    assert run.start is not None
    began = run.clock.elapsed
    best = repair(run, run.evaluate(run.start))
    if run.clock.limit == inf:
        run.start = best.plan(run.problem)
        return options.generations is None and options.patience is None
    seconds = run.clock.elapsed - began
    if run.clock.left > _REPAIRS_PER_SEARCH * seconds:
        run.start = best.plan(run.problem)
        return False
    while run.clock.left > seconds / 3:
        best = repair(run, best)
    return True
