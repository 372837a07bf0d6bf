"""The tabu search's graph, moves and tabu list."""

from itertools import pairwise

import numpy as np
import pytest

from hybridopt import Job, Problem
from hybridopt.model import PlanArrays
from hybridopt.search.clock import Clock
from hybridopt.search.compiled.tabu_search import TabuSearch
from hybridopt.search.dispatching.first_plan import Sequencing, first_sequencing
from hybridopt.simulation.kernel.critical.graph import build
from hybridopt.simulation.kernel.critical.layout import lay_out, new_memory
from hybridopt.simulation.kernel.critical.search import iterate
from hybridopt.simulation.kernel.random import generator_from
from tests.cases import objective_without_wear, random_shop


class Walk:
    """A search that is watched step by step."""

    def __init__(self, problem, start=None):
        start = start or first_sequencing(problem)
        self.jobs, self.graph = lay_out(problem)
        self.memory = new_memory(self.jobs, *start)
        self.record = build(self.jobs, self.graph, *self.memory.best)
        self.generator = generator_from(np.random.default_rng(0))

    def plans(self, steps):
        for step in range(steps):
            state = self.jobs, self.graph, self.memory
            self.record = iterate(*state, (step, step + 1), self.record, 0.3, self.generator)
            order = self.graph.order.astype(np.intp)
            yield Sequencing(order, self.graph.nodes["machine"][: len(order)].astype(np.intp))


def tangled_shop(seed):
    """With alternatives, releases, busy machines, jobs that wait for several, and maybe setups."""
    features = {"after": True, "release": seed % 4 < 2, "setups": seed % 2 == 1}
    return random_shop(seed, 25, 3, components=0, objective="makespan", **features)


def job_shop(routes):
    """Each route is a list of (machine, duration)."""
    jobs = [
        Job(
            name=f"{order}.{step}",
            duration={f"M{machine}": duration},
            after=[f"{order}.{step - 1}"] if step else [],
        )
        for order, route in enumerate(routes)
        for step, (machine, duration) in enumerate(route)
    ]
    names = sorted({f"M{machine}" for route in routes for machine, _ in route})
    return Problem(jobs=jobs, machines=[{"name": name} for name in names], objective="makespan")


def random_job_shop(seed, size=8):
    rng = np.random.default_rng(seed)
    machines = [rng.permutation(size).tolist() for _ in range(size)]
    return job_shop([[(each, rng.uniform(1, 99)) for each in route] for route in machines])


def makespan(problem, plan):
    arrays = PlanArrays.threshold_only(plan.order, np.empty((0, 2)), plan.machines)
    return objective_without_wear(problem, arrays)


@pytest.mark.parametrize("seed", range(8))
def test_every_move_keeps_each_job_after_those_it_waits_for(seed):
    problem = tangled_shop(seed)
    earlier, later = problem.arrays.arcs.T
    for plan in Walk(problem).plans(300):
        position = plan.order.argsort()
        assert (position[earlier] < position[later]).all()


@pytest.mark.parametrize("seed", range(8))
def test_the_paths_after_a_move_are_those_of_a_graph_built_anew(seed):
    problem = tangled_shop(seed)
    walk = Walk(problem)
    for plan in walk.plans(300):
        anew = Walk(problem, plan).graph
        assert (walk.graph.before == anew.before).all()
        assert (walk.graph.after == anew.after).all()


@pytest.mark.parametrize("seed", range(4))
def test_the_record_is_the_makespan_of_the_best_plan_visited(seed):
    problem = tangled_shop(seed)
    walk = Walk(problem)
    least = min(makespan(problem, plan) for plan in walk.plans(60))
    assert walk.record == pytest.approx(least)
    assert makespan(problem, Sequencing(*walk.memory.best)) == pytest.approx(least)


@pytest.mark.parametrize(
    "routes",
    [
        [[(0, 2)], [(0, 2)], [(0, 2)], [(0, 1), (1, 9)]],
        [[(1, 9), (0, 1)], [(0, 2)], [(0, 2)], [(0, 2)]],
    ],
    ids=["earlier", "later"],
)
def test_one_move_takes_a_job_across_its_whole_block(routes):
    problem = job_shop(routes)
    start = Sequencing(np.arange(5), problem.shop.can_run.argmax(0))
    assert makespan(problem, start) == 16
    assert makespan(problem, next(Walk(problem, start).plans(1))) == 10


def test_a_swap_is_not_undone_at_once():
    problem = job_shop([[(0, 1)], [(0, 2)]])
    firsts = [plan.order[0] for plan in Walk(problem).plans(100)]
    swaps = np.flatnonzero(np.diff(firsts))
    assert len(swaps) > 3
    assert all(second - first >= 5 for first, second in pairwise(swaps))


def test_a_job_does_not_return_to_its_machine_at_once():
    job = Job(duration={"A": 1, "B": 2})
    problem = Problem(jobs=[job], machines=[{"name": "A"}, {"name": "B"}], objective="makespan")
    assert [plan.machines[0] for plan in Walk(problem).plans(2)] == [1, 1]


def test_a_search_is_repeated_by_its_seed():
    problem = random_job_shop(0)
    start = first_sequencing(problem)
    first, second = (
        TabuSearch(problem, start, np.random.default_rng(1)).search(Clock()) for _ in range(2)
    )
    assert makespan(problem, first) < makespan(problem, start)
    assert np.array_equal(first, second)


def test_with_no_time_left_the_start_is_returned():
    problem = random_job_shop(0)
    start = first_sequencing(problem)
    found = TabuSearch(problem, start, np.random.default_rng(0)).search(Clock(0))
    assert np.array_equal(found, start)
