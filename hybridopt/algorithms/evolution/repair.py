"""Mending a plan that was good until the jobs changed, by annealing it without melting it."""

from dataclasses import replace

from hybridopt.algorithms.run import Run
from hybridopt.capabilities import is_shop
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.shop import improvement as in_shop
from hybridopt.search.simulation import improvement as on_lone_machine
from hybridopt.search.simulation.annealing import Ramp
from hybridopt.search.simulation.oracle import SimulationOracle

_SHARE_TO_WARM, _SHARE_TO_FINISH = 0.6, 0.9
_WARMING = replace(on_lone_machine.EXPLORING, sweeps=16)
_WARMING_IN_SHOP = replace(
    in_shop.EXPLORING, sweeps=40, temperature=Ramp(in_shop.WARM, in_shop.COLD)
)
_FINISHING_SWEEPS = 8


def repair(run: Run, start: Candidate) -> Candidate:
    oracle, warming, finishing = run.oracle, _WARMING, on_lone_machine.FINISHING
    assert isinstance(oracle, SimulationOracle)
    if is_shop(run.problem):
        run.load_kernel(in_shop.kernel_calls(run.problem))
        warming, finishing = _WARMING_IN_SHOP, in_shop.FINISHING
    finishing = replace(finishing, sweeps=_FINISHING_SWEEPS)
    annealer = oracle.annealer(finishing.all_scenarios(1), run.rng)
    warmed = oracle.anneal(annealer, start, warming, run.clock.share(_SHARE_TO_WARM))
    best = min(start, warmed, key=by_cost)
    finished = oracle.anneal(annealer, best, finishing, run.clock.share(_SHARE_TO_FINISH))
    return min(best, finished, key=by_cost)
