"""Mending a plan that was good until the jobs changed, by annealings that start only warm."""

from dataclasses import replace
from math import inf

from hybridopt.algorithms.run import Run
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.compiled.improvement import Improvement, kernel_calls
from hybridopt.search.compiled.oracle import SimulationOracle
from hybridopt.search.compiled.schedules import schedule_on_samples
from hybridopt.search.cooling import Cooling
from hybridopt.search.lookahead import Lookahead
from hybridopt.search.thresholds import FIRST_GENES, ThresholdSpace

_SHARE_TO_WARM, _SHARE_TO_FINISH = 0.76, 0.95
_BRIEF = 0.35
"""The share of the usual sweeps, when no time limit says how long to go on."""


def repair(run: Run, start: Candidate) -> Candidate:
    """Return the best of a few short annealings, which end some percent apart."""
    oracle, schedule = run.oracle, schedule_on_samples(run.problem)
    assert isinstance(oracle, SimulationOracle)
    run.load_kernel(kernel_calls(oracle))
    breeding, finishing = _shortened(schedule.breeding, run), _shortened(schedule.finishing, run)
    best, clock = start, run.clock.share(_SHARE_TO_WARM)
    # A new job can change which others are best left to be late, so scouts look for another basin.
    scouts = [0, schedule.scouts, 0] if schedule.scouts else [0, 0]
    for done, count in enumerate(scouts):
        plan, share = _with_usual_limits(run, best), clock.share(1 / (len(scouts) - done))
        improve = Improvement(plan, breeding, run.new_seed(), share, scouts=count)
        best = min(best, improve(oracle) or best, key=by_cost)
    clock = run.clock.share(_SHARE_TO_FINISH)
    finish = Improvement(best, finishing, run.new_seed(), clock)
    return min(best, finish(oracle) or best, key=by_cost)


def _shortened(cooling: Cooling | None, run: Run) -> Cooling:
    """Shorten a cooling if the run has no time limit."""
    assert cooling is not None
    return replace(cooling, sweeps=_BRIEF * cooling.sweeps) if run.clock.limit == inf else cooling


def _with_usual_limits(run: Run, plan: Candidate) -> Candidate:
    """Drop each job's own limits, which would hold the plan to its old rhythm of stops."""
    if plan.lookahead is None:
        return plan
    usual = Lookahead.usual(run.problem)._replace(maintain_first=plan.lookahead.maintain_first)
    if not schedule_on_samples(run.problem).scouts:
        # Limits can hide poor thresholds, and this cooling is long enough to find good ones.
        plan = plan._replace(thresholds=ThresholdSpace(run.problem).alike(*FIRST_GENES))
    return plan._replace(lookahead=usual)
