from hybridopt import Job, Problem, solve
from tests.cases import cutter, paper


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
