"""Incremental prices must agree with whole evaluations."""

import numpy as np
import pytest

from hybridopt import Plan
from hybridopt.evaluation.galerkin.resolution import MEDIUM
from hybridopt.evaluation.quadrature import objective_at
from hybridopt.search.clock import Clock
from hybridopt.search.dispatching.priority_rules import dispatch
from hybridopt.search.exact.beam import rebuild_by_beam
from hybridopt.search.exact.chain import Chain, QuadraturePricer
from hybridopt.search.exact.dynasearch import Dynasearch
from hybridopt.search.exact.sweep import neighbours
from hybridopt.search.precedence import Precedence
from tests.cases import no_wear_cost, random_plan, random_problem


@pytest.mark.parametrize("position", [0, 2, 4])
@pytest.mark.parametrize("seed", range(6))
def test_quadrature_prices(seed, position):
    problem = random_problem(seed, 8, 1 + seed % 3, ("weighted_completion", "makespan")[seed % 2])
    plan = random_plan(problem, seed)
    order, levels = plan.order(problem), plan.threshold_array(problem)
    pricer = QuadraturePricer(Chain.at(problem, levels, MEDIUM))
    pricer.begin(order)
    for job in order[:position]:
        pricer.advance(job)
    windows = neighbours(order[position : position + 4], Precedence.of(problem))
    moved = np.tile(order, (len(windows), 1))
    moved[:, position : position + 4] = windows
    whole = np.array([objective_at(problem, each, levels, MEDIUM) for each in moved])
    prices = pricer.price(order, position, windows)
    assert prices - prices[0] == pytest.approx(whole - whole[0], abs=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_dynasearch_leaves_no_improving_swap_or_shift(seed):
    problem = random_problem(seed, 14, 0, "weighted_tardiness", after=seed % 2)
    arrays, precedence = problem.arrays, Precedence.of(problem)
    search = Dynasearch(arrays.duration, arrays.weight, arrays.due, precedence)
    order = search.descend(precedence.repaired(np.arange(14)))
    Plan.from_arrays(problem, order, np.empty((0, 2))).order(problem)
    for first in range(14):
        for last in range(first + 1, 14):
            part = order[first : last + 1].tolist()
            for new in (
                [part[-1], *part[1:-1], part[0]],
                part[1:] + part[:1],
                part[-1:] + part[:-1],
            ):
                moved = np.array([*order[:first], *new, *order[last + 1 :]])
                if (precedence.repaired(moved) == moved).all():
                    assert no_wear_cost(problem, moved) >= no_wear_cost(problem, order) - 1e-9


@pytest.mark.parametrize("objective", ["weighted_completion", "makespan"])
def test_beam_improves_a_long_order_within_precedence(objective):
    problem = random_problem(1, jobs=300, objective=objective, after=True)
    order, levels = dispatch(problem), random_plan(problem, 1).threshold_array(problem)
    chain, rng = Chain.at(problem, levels, MEDIUM), np.random.default_rng(0)
    rebuilt = rebuild_by_beam(chain, order, Precedence.of(problem), 20, rng, Clock())
    Plan.from_arrays(problem, rebuilt, levels).order(problem)
    assert objective_at(problem, rebuilt, levels, MEDIUM) < objective_at(
        problem, order, levels, MEDIUM
    )
