"""The annealing for routings without wear, against the rules."""

import numpy as np
import pytest

from hybridopt import Plan, solve
from hybridopt.search.clock import Clock
from hybridopt.search.compiled.routing_search import RoutingSearch
from hybridopt.search.compiled.tables import ShopTables
from hybridopt.search.cooling import Cooling, Ramp
from hybridopt.search.dispatching.first_plan import Sequencing, first_sequencing
from hybridopt.simulation.kernel.routings.layout import BEST
from hybridopt.simulation.simulate import objective_without_wear
from tests.cases import from_monday, job_shop, random_shop, shop_variety

pytestmark = pytest.mark.slow

TWO = [{"name": "A"}, {"name": "B"}]


def annealed(problem, start, sweeps):
    """The best plan of a hot annealing, and the cost that the kernel has kept for it."""
    tables = ShopTables(problem)
    search = RoutingSearch(tables, start, np.random.default_rng(0))
    found = search.search(Cooling(sweeps, Ramp(3, 0.1)), Clock())
    plan = Plan.from_arrays(problem, found.order, np.empty((0, 2)), found.machines)
    return plan, tables.cost_unit * search._best.costs[BEST] + tables.constant


@pytest.mark.parametrize("seed", range(36))
@pytest.mark.parametrize("routings", [False, True])
def test_after_many_moves_the_kept_cost_is_what_the_rules_give(seed, routings):
    keys = shop_variety(seed) | {"after": True, "routings": routings, "machines": 2 + seed % 2}
    problem = random_shop(seed, 30, components=0, **keys)
    plan, cost = annealed(problem, first_sequencing(problem), sweeps=100)
    assert objective_without_wear(problem, plan.arrays(problem)) == pytest.approx(cost)


def gap_before_second_job(**keys):
    jobs = [
        {"duration": {"A": 5}},
        {"duration": {"B": 1}, "after": "1", "family": "steel"},
        {"duration": {"B": 2}, "family": "brass"},
        {"duration": {"B": 2}, "family": "brass"},
    ]
    problem = from_monday(*jobs, machines=[TWO[0], TWO[1] | {"family": "steel"}], **keys)
    plan, _ = annealed(problem, Sequencing(np.arange(4), np.array([0, 1, 1, 1])), sweeps=1e-9)
    return [job for job in plan.sequence if job != "1"]


def test_later_jobs_fill_a_gap_that_holds_them():
    assert gap_before_second_job() == ["3", "4", "2"]


def test_a_gap_is_left_where_the_setups_would_not_fit():
    assert gap_before_second_job(setups={"default": 2}) == ["2", "3", "4"]


def test_a_gap_is_left_where_filling_it_would_cost_a_setup():
    keys = {"setups": {"default": 0.1}, "costs": {"setup": 10}, "objective": "cost"}
    assert gap_before_second_job(**keys)[0] == "2"


@pytest.mark.parametrize("seed", range(4))
def test_pinned_jobs_stay_first(seed):
    problem = job_shop(seed)
    jobs = [job.replace(first=job.name == "5/0") for job in problem.jobs]
    problem = problem.replace(jobs=jobs)
    plan, _ = annealed(problem, first_sequencing(problem), sweeps=200)
    machines = plan.assignment(problem)[plan.order(problem)]
    pinned = plan.sequence.index("5/0")
    assert machines[pinned] not in machines[:pinned]


@pytest.mark.parametrize("seed", range(3))
def test_the_hybrid_reaches_the_optimum_that_the_mip_proves(seed):
    problem = job_shop(seed, orders=5, machines=4)
    proved = solve(problem, "mip")
    assert (proved.status, solve(problem).objective) == ("optimal", pytest.approx(proved.objective))
