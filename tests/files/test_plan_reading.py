"""Plans read back from spreadsheets. The data is invented."""

import pytest

from hybridopt import Plan, Problem, evaluate, save_plan
from hybridopt.files.plans.saving import read_plan


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("machines", [["X", "Y"], ["Y", "Z"]])
def test_a_plan_is_read_though_a_job_has_lost_its_machine(tmp_path, suffix, machines):
    jobs = [{"name": "P", "duration": 4}, {"name": "Q", "duration": 3}]
    before = Problem(jobs=jobs, machines=[{"name": "X"}, {"name": "Y"}])
    plan = Plan(sequence=["Q", "P"], machines={"P": "Y", "Q": "X"})
    save_plan(evaluate(before, plan), tmp_path / f"plan.{suffix}")
    jobs[1]["machines"] = ["Y"]
    after = Problem(jobs=jobs, machines=[{"name": name} for name in machines])
    assert read_plan(tmp_path / f"plan.{suffix}", after) == plan
