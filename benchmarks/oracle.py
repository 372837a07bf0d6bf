"""The evaluators' speed and error."""

import time
from collections.abc import Callable
from statistics import median

import numpy as np

from benchmarks.instances import like_the_paper, stored
from benchmarks.measuring import table
from hybridopt import Plan, evaluate
from hybridopt.evaluation.galerkin.resolution import FINE, LADDER
from hybridopt.evaluation.quadrature import objective_at


def _seconds(work: Callable[..., object], *arguments: object, **options: object) -> float:
    began = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - began


def measure() -> str:
    return f"{_against_simulation()}\n\n{_by_size()}"


def _against_simulation() -> str:
    problem, rng = stored("reference/paper"), np.random.default_rng(0)
    cases = [
        (rng.permutation(10), np.tile(np.sort(rng.uniform(2, 9.5, 2)), (2, 1))) for _ in range(200)
    ]
    plans = [Plan.from_arrays(problem, *case) for case in cases]
    truth = np.array([objective_at(problem, *case, LADDER[3]) for case in cases])
    ways = {
        "Quadrature, as a search calls it": lambda at: objective_at(problem, *cases[at], FINE),
        "Quadrature, objective alone": lambda at: objective_at(problem, *cases[at], LADDER[0]),
        "`evaluate`: with its error estimate and every job's figures": lambda at: (
            evaluate(problem, plans[at]).objective
        ),
        "`marginal`": lambda at: evaluate(problem, plans[at], evaluator="marginal").objective,
    }
    # In turns, so that a change in the machine's speed hits all alike.
    simulated, times = [], {name: [] for name in ways}
    for turn in range(5):
        simulated.append(
            _seconds(evaluate, problem, plans[turn], evaluator="simulation", runs=10**6)
        )
        for name, way in ways.items():
            times[name] += [_seconds(way, at) for at in range(40 * turn, 40 * turn + 40)]
    sampled = evaluate(problem, plans[0], evaluator="simulation", runs=10**6)
    noise = f"standard error {sampled.standard_error / sampled.objective:.0e}"
    rows = [("Simulation, 1,000,000 runs", f"{1000 * median(simulated):,.0f}", "1×", noise)]
    for name, way in ways.items():
        errors = np.abs([way(at) for at in range(len(cases))] / truth - 1)
        seconds, error = (
            median(times[name]),
            f"median {np.median(errors):.0e}, worst {errors.max():.0e}",
        )
        rows.append((name, f"{1000 * seconds:.1f}", f"{median(simulated) / seconds:,.0f}×", error))
    return table(("Evaluator", "ms", "Speed", "Relative error"), rows)


def _by_size() -> str:
    rows = []
    for jobs in (100, 300, 1000):
        problem = like_the_paper(jobs, 0)
        plan = Plan.from_arrays(problem, np.arange(jobs), np.array([[4.6, 5.6]] * 2))
        seconds = median(_seconds(evaluate, problem, plan) for _ in range(9))
        rows.append((f"{jobs:,}", f"{1000 * seconds:.0f}", f"{1e6 * seconds / jobs:.0f}"))
    return table(("Jobs", "`evaluate`, ms", "µs per job"), rows)
