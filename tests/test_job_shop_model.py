"""The invented job shop in `models` is read as it is meant, and can be planned."""

import pytest

from hybridopt import load, solve
from tests.cases import ROOT


@pytest.fixture(scope="module")
def shop():
    return load(ROOT / "models" / "job-shop.toml")


def test_it_has_forty_orders_with_work_centres_and_outside_steps(shop):
    jobs = {job.name: job for job in shop.jobs}
    assert sum(job.due is not None for job in shop.jobs) == 40
    assert shop.shop.groups == {"Turning": ("Lathe 1", "Lathe 2"), "Milling": ("Mill 1", "Mill 2")}
    assert (jobs["WO-4102/30"].takes_machine, jobs["WO-4102/30"].wait) == (False, 48)
    assert not shop.caveats


@pytest.mark.slow
def test_a_plan_shares_out_the_turning_and_waits_for_the_hardener(shop):
    result = solve(shop, "rule", ignore_wear=True)
    jobs = {job.name: job for job in result.jobs}
    assert set(result.machines.values()) == set(shop.shop.names)
    assert jobs["WO-4102/40"].start >= jobs["WO-4102/20"].completion + 48 - 1e-9
