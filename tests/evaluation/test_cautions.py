import pytest

from hybridopt import Job, Problem, solve
from hybridopt.evaluation.cautions import cautions
from tests.cases import cutter, from_monday, in_listed_order, paper, tool


def test_a_part_that_starts_at_the_edge_of_failure(caplog):
    solve(Problem(jobs=[Job(duration=4)] * 3, components=[cutter(initial=0.295)]), "rule")
    assert "'tool' starts at 0.295 of 0.3, and fails in the first job" in caplog.text


def test_a_job_that_outlasts_a_new_part(caplog):
    jobs = [Job(name="short", duration=2), Job(name="long", duration=60)]
    solve(Problem(jobs=jobs, components=[cutter()], time_unit="hours"), "rule")
    assert "fail during 'long': it lasts about 23.4 hours at load 1. Split" in caplog.text


def test_the_papers_case_needs_no_caution(caplog):
    solve(paper(), "rule")
    assert not caplog.text


@pytest.mark.parametrize(("first", "count"), [((), 1), (["tool"], 0)])
def test_a_last_reading_past_the_threshold_is_pointed_out(first, count):
    past = {"last_jobs": {"M1": {"duration": 1}}}
    problem = from_monday(0.5, components=[tool(initial=8.5)], past=past)
    found = cautions(in_listed_order(problem, preventive=8, maintain_first=first))
    assert ["past the plan's threshold of 8" in each for each in found] == [True] * count
