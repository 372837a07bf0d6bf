"""Mending a plan that was good until the jobs changed, by annealing it without melting it."""

from dataclasses import replace
from math import ceil, inf

from hybridopt.algorithms.evolution.in_shop import FIRST_GENES
from hybridopt.algorithms.run import Run
from hybridopt.capabilities import is_shop
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.clock import Clock
from hybridopt.search.lookahead import Lookahead
from hybridopt.search.shop import improvement as in_shop
from hybridopt.search.simulation import improvement as on_lone_machine
from hybridopt.search.simulation.annealing import Ramp
from hybridopt.search.simulation.oracle import SimulationOracle
from hybridopt.search.thresholds.space import ThresholdSpace

_SHARE_TO_WARM, _SHARE_TO_FINISH = 0.76, 0.95
_SCOUTS, _SHARE_TO_SCOUT = 4, 0.35
_TRIES = [Ramp(heat, 0.015) for heat in (0.25, 0.2, 0.15)]
_TRIES_IN_SHOP = [Ramp(heat, in_shop.COLD) for heat in (0.4, 0.3)]
"""Tries end some percent apart, so several beat a longer one. The last goes on from the best."""
_BRIEF = 0.35
"""The share of the usual sweeps, when no time limit says how long to go on."""


def repair(run: Run, start: Candidate) -> Candidate:
    oracle, usual = run.oracle, in_shop if is_shop(run.problem) else on_lone_machine
    assert isinstance(oracle, SimulationOracle)
    if is_shop(run.problem):
        run.load_kernel(in_shop.kernel_calls(run.problem))
    effort = _BRIEF if run.clock.limit == inf else 1
    annealer = oracle.annealer(usual.FINISHING.all_scenarios(1), run.rng)
    clock, origins, tries = run.clock.share(_SHARE_TO_WARM), [start], _TRIES_IN_SHOP
    if not is_shop(run.problem):
        origins.append(_scouted(run, start, effort, clock.share(_SHARE_TO_SCOUT)))
        tries = _TRIES
    best = min(origins, key=by_cost)
    for done, temperature in enumerate(tries):
        sweeps, left = effort * usual.EXPLORING.sweeps, len(tries) - done
        cooling = replace(usual.EXPLORING, sweeps=sweeps, temperature=temperature)
        plan = _with_usual_limits(run, origins[done] if left > 1 else best)
        warmed = oracle.anneal(annealer, plan, cooling, clock.share(1 / left))
        best = min(best, warmed, key=by_cost)
    cooling = replace(usual.FINISHING, sweeps=effort * usual.FINISHING.sweeps)
    finished = oracle.anneal(annealer, best, cooling, run.clock.share(_SHARE_TO_FINISH))
    return min(best, finished, key=by_cost)


def _scouted(run: Run, start: Candidate, effort: float, clock: Clock) -> Candidate:
    """The best of some orders built anew. A new job can change which are best left to be late."""
    oracle, scouts = run.oracle, []
    assert isinstance(oracle, SimulationOracle)
    plan, count = oracle.unrefined(start), ceil(effort * _SCOUTS)
    for done in range(count):
        share, rebuilds = clock.share(1 / (count - done)), done % 2 == 0
        scout = on_lone_machine.SimulatedImprovement(
            plan, on_lone_machine.SCOUTING, run.new_seed(), share, reorders=True, rebuilds=rebuilds
        )
        scouts.append(scout(oracle) or start)
    return min(scouts, key=by_cost)


def _with_usual_limits(run: Run, plan: Candidate) -> Candidate:
    """Each job's own limits hold a plan to its old rhythm of stops."""
    if plan.lookahead is None:
        return plan
    usual = Lookahead.usual(run.problem)._replace(maintain_first=plan.lookahead.maintain_first)
    if is_shop(run.problem):
        # Limits can hide poor thresholds, and a shop's cooling is long enough to find good ones.
        plan = plan._replace(levels=ThresholdSpace(run.problem).alike(*FIRST_GENES))
    return plan._replace(lookahead=usual)
