"""Simulated annealing on the moves of the local search."""

from dataclasses import replace
from math import inf

from hybridopt.algorithms.options import AnnealOptions
from hybridopt.algorithms.run import MaxIterations, Outcome, Run
from hybridopt.model import Problem
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.cooling import Ramp
from hybridopt.search.dispatching.first_plan import first_sequencing
from hybridopt.search.dispatching.priority_rules import dispatch
from hybridopt.search.exact.oracle import ExactOracle
from hybridopt.search.exact.sweep import descend, sweep
from hybridopt.search.thresholds import (
    FIRST_GENES,
    ThresholdSpace,
    basins,
    polish,
    polish_fully,
    scan_groups,
)

_BASINS = 3
_COOLS_BY = 0.03
_SWEEPS_PER_POLISH = 10


def anneal(problem: Problem, run: Run) -> Outcome:
    """Anneal several times: from different basins of thresholds, and then from the best plan."""
    options, oracle = AnnealOptions(**run.options), run.oracle
    if not isinstance(oracle, ExactOracle):
        return _anneal_simulated(run, options)
    starts = basins(oracle, dispatch(problem), _BASINS, run.clock.share(0.2))
    if run.start is not None:
        starts = sorted([*starts, run.evaluate(run.start)], key=by_cost)
    last_cycle = MaxIterations(options.cycles or (len(starts) if run.clock.limit == inf else None))
    while not (last_cycle(oracle.best.cost) or run.is_over()):
        start = scan_groups(oracle, starts.pop(0), run.clock) if starts else oracle.best
        _cool(run, oracle, start, options)
    return run.outcome()


def _cool(run: Run, oracle: ExactOracle, current: Candidate, options: AnnealOptions) -> None:
    clock = run.clock
    allowance, cooled, sweeps = clock.share(0.85), 0.0, 0
    while cooled < 1 and not run.is_over():
        if sweeps % _SWEEPS_PER_POLISH == 0:
            current = polish(oracle, current, clock)
            pricer = oracle.pricer(current.thresholds)
        heat = options.temperature * _COOLS_BY**cooled, run.rng
        order = sweep(pricer, current.order, oracle.precedence, clock, heat)
        current = oracle.evaluate_order(order, current.thresholds)
        sweeps += 1
        # Cool faster if that is the only way to finish in time.
        cooled = max(sweeps / options.sweeps, allowance.used)
    if not run.is_over():
        pricer = oracle.pricer(current.thresholds)
        order = descend(pricer, current.order, oracle.precedence, clock, 3)
        polish_fully(oracle, oracle.evaluate_order(order, current.thresholds), clock)


def _anneal_simulated(run: Run, options: AnnealOptions) -> Outcome:
    """Run the hybrid's annealer, from a priority rule's order and then from the best plan."""
    # These load Numba, which exact problems never need.
    from hybridopt.search.compiled.oracle import SimulationOracle
    from hybridopt.search.compiled.schedules import schedule_on_samples

    problem, oracle = run.problem, run.oracle
    assert isinstance(oracle, SimulationOracle)
    order, machines = first_sequencing(problem)
    thresholds = ThresholdSpace(problem).alike(*FIRST_GENES)
    oracle.evaluate_order(order, thresholds, machines)
    if run.start is not None:
        run.evaluate(run.start)
    schedule = schedule_on_samples(problem)
    cooling, finishing = schedule.deepening or schedule.founding, schedule.finishing
    assert cooling is not None
    assert cooling.temperature is not None
    assert finishing is not None
    heat = cooling.temperature.first * options.temperature / AnnealOptions().temperature
    cooling = replace(cooling, sweeps=options.sweeps, temperature=Ramp(heat, heat * _COOLS_BY))
    annealer = oracle.annealer(finishing.all_scenarios(1), run.rng)
    run.load_kernel(annealer.workspace.calls_to_move())
    clock = run.clock.share(0.8)
    last_cycle = MaxIterations(options.cycles or (_BASINS if clock.limit == inf else None))
    while not (last_cycle(oracle.best.cost) or clock.expired() or run.is_over()):
        oracle.anneal(annealer, oracle.unrefined(oracle.best), cooling, clock)
    sweeps = inf if clock.expired() else min(options.sweeps, finishing.sweeps)
    oracle.anneal(annealer, oracle.best, replace(finishing, sweeps=sweeps), run.clock)
    return run.outcome()
