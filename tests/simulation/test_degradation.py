"""The rules see a component only through `Degradation`, so another kind needs no change to them."""

import numpy as np
import pytest

from hybridopt import Component, Plan, Problem, evaluate
from tests.cases import tool


class HourCounter:
    """Counts the hours run, and fails at 7 of them although its life is rated at 10."""

    exposure_rate, life_per_exposure, has_random_effect, end_of_life = 1.0, 0.1, False, 10.0
    to_steady = to_readings = staticmethod(np.asarray)

    def mean_wear_now(self):
        return 0.0

    def draw_wear(self, exposure, count, rng):
        return np.full(count, exposure)

    def has_failed(self, wear):
        return wear >= 7


@pytest.fixture
def two_jobs_on_a_counter(monkeypatch):
    monkeypatch.setattr(Component, "degradation", HourCounter())
    erratic = tool(shape=0.01, scale=1)  # As a gamma process, it would hardly ever be maintained.
    return Problem(jobs=[{"duration": 4}] * 2, components=[erratic], objective="makespan")


@pytest.mark.parametrize(("threshold", "makespan"), [(3, 8 + 1 + 1), (9, 8 + 5)])
def test_thresholds_act_on_what_is_observed_and_failure_has_its_own_rule(
    two_jobs_on_a_counter, threshold, makespan
):
    plan = Plan(sequence=["1", "2"], thresholds={"tool": {"preventive": threshold}})
    evaluation = evaluate(two_jobs_on_a_counter, plan, evaluator="simulation", runs=100)
    assert evaluation.objective == pytest.approx(makespan)


def test_using_a_components_degradation_leaves_no_trace_on_it():
    used = tool()
    assert used.degradation is used.degradation
    assert (used, hash(used), dict(used)) == (tool(), hash(tool()), dict(tool()))
    assert used.replace(failure=20).end_of_life == 20
