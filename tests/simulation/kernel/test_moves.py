"""Moves keep a plan valid, and are priced as the rules price the whole plan."""

from math import inf

import numpy as np
import pytest

from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.compiled.simulator import Simulator
from hybridopt.search.compiled.workspace import Workspace
from hybridopt.search.cooling import Cooling
from hybridopt.search.lookahead import next_jobs_of
from hybridopt.simulation.kernel.layout import Acceptance
from hybridopt.simulation.kernel.shop.gradient import SUM
from hybridopt.simulation.kernel.shop.layout import COMPLETION, Reach
from hybridopt.simulation.kernel.shop.racing import try_moves
from tests.cases import (
    from_monday,
    looking_ahead,
    random_lookahead_plan,
    random_problem,
    random_shop,
    shop_variety,
    tool,
)

pytestmark = pytest.mark.slow

JOBS = 14
ANYTHING = Acceptance(temperature=1e9, margin=0.0, usual_blocks=1, tolerance=inf)
COLD = Acceptance(temperature=0.0, margin=1e-3, usual_blocks=1, tolerance=inf)


def workspace_for(problem, seed, scenarios=64):
    plan = Candidate.of(problem, random_lookahead_plan(problem, seed).arrays(problem))
    simulator = Simulator(problem)
    workspace = Workspace(simulator, scenarios, np.random.default_rng(seed))
    workspace.prepare(plan)
    return simulator, workspace, workspace.sample(scenarios), plan


def shop(seed, components, **changes):
    keys = shop_variety(seed) | changes
    return looking_ahead(random_shop(seed, JOBS, components=components, **keys))


def sweep(workspace, plan, sample, horizon, rule):
    return workspace.sweep(plan, sample, Cooling(1, None, 20, horizon=horizon), rule, Clock())


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("components", [0, 2])
@pytest.mark.parametrize("routings", [False, True])
def test_any_move_leaves_a_valid_plan(seed, components, routings):
    problem = shop(seed, components, routings=routings)
    _, workspace, sample, plan = workspace_for(problem, seed)
    moved = sweep(workspace, plan, sample, 1, ANYTHING)
    arrays = moved.plan(problem).arrays(problem)
    assert arrays.order.tolist() != plan.order.tolist()


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("routings", [False, True])
def test_after_many_moves_every_job_has_its_true_neighbours_and_setup(seed, routings):
    problem = shop(seed, 2, setups=True, routings=routings)
    simulator, workspace, sample, plan = workspace_for(problem, seed)
    replay = workspace._opened(plan, sample)
    try_moves(*workspace._moves(replay, np.arange(JOBS).repeat(20), ANYTHING, Reach(1, 1, 1)))
    sequence, places = replay.plan
    true = simulator.tables.kernel_plan(sequence, places["machine"][:JOBS].astype(int)).places
    for field in ("previous", "following", "position"):
        assert places[field].tolist() == true[field].tolist()
    assert places["setup"] == pytest.approx(true["setup"])


@pytest.mark.parametrize("seed", [seed for seed in range(32) if seed % 4 != 2])
@pytest.mark.parametrize("components", [0, 2])
@pytest.mark.parametrize("routings", [False, True])
def test_a_cold_sweep_only_ever_lowers_the_cost_on_its_sample(seed, components, routings):
    problem = shop(seed, components, routings=routings)
    simulator, workspace, sample, plan = workspace_for(problem, seed)
    plan, sample = sweep(workspace, plan, sample, 1, ANYTHING), sample.first(1)
    costs = [simulator.simulate([plan], sample).mean()]
    for _ in range(4):
        plan = sweep(workspace, plan, sample, JOBS, COLD)
        costs.append(simulator.simulate([plan], sample).mean())
    assert costs[-1] < costs[0]
    assert (np.diff(costs) <= 1e-6 * costs[0]).all()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("after", [False, True])
def test_no_move_reads_a_state_that_is_left_from_an_earlier_sweep(seed, after):
    problem = random_shop(seed, 30, machines=3, after=after, setups=True)
    rule, plans = Acceptance(0.05, 0.0, usual_blocks=8, tolerance=inf), []
    for rubbish in (0, 1e4):
        _, workspace, sample, plan = workspace_for(problem, seed, scenarios=256)
        workspace._states[:, : COMPLETION + 1] = rubbish
        plans.append(sweep(workspace, plan, sample, 4, rule).order.tolist())
    assert plans[0] == plans[1]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("after", [False, True])
def test_replays_that_are_cut_short_lead_about_as_low_as_whole_ones(seed, after):
    problem, costs = random_shop(seed, 60, machines=2, after=after, objective="cost"), []
    for horizon in (5, 60):
        simulator, workspace, sample, plan = workspace_for(problem, seed)
        for _ in range(12):
            plan = sweep(workspace, plan, sample, horizon, COLD._replace(usual_blocks=2))
        costs.append(simulator.simulate([plan], sample).mean())
    assert costs[0] < 1.08 * costs[1]


@pytest.mark.parametrize("seed", range(6))
def test_gathered_scenarios_give_the_cost_of_another_limit(seed):
    problem = looking_ahead(random_problem(seed, 8, 2, "weighted_completion"))
    simulator, workspace, sample, plan = workspace_for(problem, seed, scenarios=16384)
    next_job, levels = next_jobs_of(plan.arrays(problem))[2], np.array([[0.01, 0.02], [0.98, 0.99]])
    trials, room = np.array([[next_job, 0]]), np.array([levels], np.float32)
    tallies = workspace.comparing(plan, sample, 8)(trials, room)[0]

    def costs(limit):
        offsets = plan.lookahead.offsets.copy()
        offsets[next_job, 0] += limit - simulator.limits(plan)[next_job, 0]
        changed = plan._replace(lookahead=plan.lookahead._replace(offsets=offsets))
        return simulator.simulate([changed], sample)[0] / simulator.cost_unit

    differences = costs(levels[1]) - costs(levels[0])
    differences = differences[differences != 0]
    gathered = min(len(differences), 32 * (1 + sample.blocks // 8))
    error = differences.std() / gathered**0.5
    assert tallies[SUM] / gathered == pytest.approx(differences.mean(), abs=5 * error, rel=0.03)


@pytest.mark.parametrize("components", [[], [tool(failure=1000)]])
def test_the_slope_of_the_cost_to_go_is_the_weight_of_the_jobs_still_to_come(components):
    problem = from_monday(*[1] * 12, machines=[{"available": 9}], components=components)
    workspace = Workspace(Simulator(problem), 32, np.random.default_rng(0))
    plan = Candidate(inf, np.arange(12), np.full((len(components), 2), 900.0))
    cost_to_go = workspace._opened(plan, workspace.sample(32)).cost_to_go
    assert cost_to_go.bends[1:, 0] == pytest.approx(np.arange(11, 0, -1), rel=1e-3)


def test_a_delay_is_priced_by_the_late_job_that_waits_on_another_machine():
    jobs = {"duration": {"A": 4}}, {"duration": {"B": 4}, "after": "1", "due": 1, "weight": 7}
    problem = from_monday(
        *jobs, machines=[{"name": "A"}, {"name": "B"}], objective="weighted_tardiness"
    )
    simulator = Simulator(problem)
    workspace = Workspace(simulator, 1, np.random.default_rng(0))
    plan = Candidate(inf, np.arange(2), np.zeros((0, 2)), machines=np.arange(2))
    cost_to_go = workspace._opened(plan, workspace.sample(1)).cost_to_go
    assert simulator.cost_unit * cost_to_go.job_prices == pytest.approx([7, 7])


def test_a_move_that_would_drag_hundreds_of_jobs_is_not_made():
    chain = [{"duration": 1, "due": 0, "after": [str(job)][:job]} for job in range(300)]
    problem = from_monday(*chain, 1, machines=[{"available": 1}], objective="weighted_tardiness")
    workspace = Workspace(Simulator(problem), 1, np.random.default_rng(0))
    plan = Candidate(inf, np.arange(301), np.zeros((0, 2)))
    for _ in range(100):
        replay = workspace._opened(plan, workspace.sample(1))
        try_moves(*workspace._moves(replay, np.zeros(1, int), ANYTHING, Reach(1, 1, 0)))
        assert replay.plan.places["position"][300] > 100
