"""Mending a plan that was good until the jobs changed, by annealing it without melting it."""

from dataclasses import replace
from math import inf

from hybridopt.algorithms.run import Run
from hybridopt.capabilities import is_shop
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.lookahead import Lookahead
from hybridopt.search.shop import improvement as in_shop
from hybridopt.search.simulation import improvement as on_lone_machine
from hybridopt.search.simulation.annealing import Ramp
from hybridopt.search.simulation.oracle import SimulationOracle

_SHARE_TO_WARM, _SHARE_TO_FINISH = 0.72, 0.95
_WARM, _COLD = 0.25, 0.015
_HEATS = (1.0, 2.0, 1.0)
"""Times the warm temperature. Tries end some percent apart, so three beat one thrice as long."""
_BRIEF = 0.35
"""The share of the usual sweeps, when no time limit says how long to go on."""


def repair(run: Run, start: Candidate) -> Candidate:
    oracle, usual = run.oracle, in_shop if is_shop(run.problem) else on_lone_machine
    assert isinstance(oracle, SimulationOracle)
    warm, cold = _WARM, _COLD
    if is_shop(run.problem):
        run.load_kernel(in_shop.kernel_calls(run.problem))
        warm, cold = in_shop.WARM, in_shop.COLD
    effort = _BRIEF if run.clock.limit == inf else 1
    annealer = oracle.annealer(usual.FINISHING.all_scenarios(1), run.rng)
    best, clock = start, run.clock.share(_SHARE_TO_WARM)
    for done, heat in enumerate(_HEATS):
        sweeps, temperature = effort * usual.EXPLORING.sweeps, Ramp(heat * warm, cold)
        cooling = replace(usual.EXPLORING, sweeps=sweeps, temperature=temperature)
        # The old limits hold a plan to its old rhythm of stops, so only the last try keeps any.
        plan = best if done == len(_HEATS) - 1 else _with_usual_limits(run, start)
        warmed = oracle.anneal(annealer, plan, cooling, clock.share(1 / (len(_HEATS) - done)))
        best = min(best, warmed, key=by_cost)
    cooling = replace(usual.FINISHING, sweeps=effort * usual.FINISHING.sweeps)
    finished = oracle.anneal(annealer, best, cooling, run.clock.share(_SHARE_TO_FINISH))
    return min(best, finished, key=by_cost)


def _with_usual_limits(run: Run, plan: Candidate) -> Candidate:
    if plan.lookahead is None:
        return plan
    first = plan.lookahead.maintain_first
    return plan._replace(lookahead=Lookahead.usual(run.problem)._replace(maintain_first=first))
