"""The kernel against the NumPy statement of the rules, scenario by scenario."""

import numpy as np
import pytest

from hybridopt.rules.play import totals
from hybridopt.search.candidate import Candidate
from hybridopt.search.simulation.scenarios import Sample
from hybridopt.search.simulation.simulator import Simulator
from tests.cases import (
    looking_ahead,
    random_lookahead_plan,
    random_problem,
    variety,
    with_real_wear,
)


def assert_agree(problem, seed):
    plan = random_lookahead_plan(problem, seed).arrays(problem)
    sample = Sample.drawn(problem, 8, np.random.default_rng(seed))
    stated = totals(problem, plan, sample)
    objective, downtime = Simulator(problem).objective_and_downtime(
        Candidate.of(problem, plan), sample
    )
    # In single precision, wear within rounding of a limit may fall on its other side.
    tolerance = 1e-4 * stated.objective.std() + 1e-12 * stated.objective.mean()
    assert (abs(objective - stated.objective) > tolerance).sum() <= 1
    assert (abs(downtime - stated.downtime) > 1e-4).sum() <= 1


@pytest.mark.parametrize("seed", range(48))
def test_every_kind_of_problem(seed):
    assert_agree(looking_ahead(random_problem(seed, 12, 1 + seed % 5, **variety(seed))), seed)


@pytest.mark.parametrize("seed", range(8))
def test_curves_and_parts_that_differ(seed):
    problem = with_real_wear(random_problem(seed, 12, 1 + seed % 4, **variety(seed)))
    assert_agree(looking_ahead(problem), seed)


@pytest.mark.parametrize("seed", range(3, 6))
@pytest.mark.parametrize("moved", [slice(None), slice(1)], ids=["all jobs", "one job"])
def test_dates_far_from_time_zero(seed, moved):
    problem = looking_ahead(random_problem(seed, 12, 2, **variety(seed)))
    far = [
        job.replace(release=job.release + 1.7e9, due=job.due and job.due + 1.7e9)
        for job in problem.jobs[moved]
    ]
    assert_agree(problem.replace(jobs=[*far, *problem.jobs[len(far) :]]), seed)


@pytest.mark.parametrize("factor", [1e-10, 1e10])
def test_weights_of_any_size(factor):
    problem = looking_ahead(random_problem(1, 12, 2, "weighted_tardiness"))
    jobs = [job.replace(weight=factor * job.weight) for job in problem.jobs]
    assert_agree(problem.replace(jobs=jobs), 1)


def test_a_part_at_the_very_edge_of_failure_has_not_failed():
    problem = looking_ahead(random_problem(0, 12, 2))
    parts = [part.replace(initial=part.failure * (1 - 1e-9)) for part in problem.components]
    jobs = [job.replace(load=job.load if job.name < "J5" else 0) for job in problem.jobs]
    for seed in range(6):
        assert_agree(problem.replace(components=parts, jobs=jobs), seed)
