import csv

import pytest

from hybridopt import InputError, load, solve, study
from hybridopt.studies.grid import paper_jobs, plan_runs
from hybridopt.studies.summary import compare

pytestmark = pytest.mark.slow


def test_tables_plots_and_resume_after_a_torn_record(folder):
    first = study(folder.study, folder.out)
    rows = list(csv.DictReader((folder.out / "results.csv").read_text().splitlines()))
    assert (len(rows), len(first.summary), len(first.comparisons)) == (18, 6, 3)
    problem = load(folder.path / "model.toml", {"components.shape": 2.5}).replace(
        jobs=paper_jobs(5, 0)
    )
    assert (
        float(rows[4]["objective"])
        == solve(problem, "ga", seed=1, generations=2, population=5).objective
    )
    assert first.summary[1]["best"] == min(float(row["objective"]) for row in rows[3:6])
    assert (folder.out / "objective.png").read_bytes().startswith(b"\x89PNG")

    folder.records.write_bytes(folder.records.read_bytes()[:-40])
    second = study(folder.study, folder.out)
    assert second.reused == 17
    assert [row["objective"] for row in second.results] == [
        row["objective"] for row in first.results
    ]
    assert study(folder.study, folder.out).reused == 18


@pytest.mark.no_cover
def test_changed_models_and_algorithms_are_run_again(folder):
    folder.study.write_text('model = "model.toml"\nalgorithms = ["rule", "mine:plan"]')
    study(folder.study, folder.out)
    model = folder.path / "model.toml"
    model.write_text(model.read_text(encoding="utf-8") + "# only a comment", encoding="utf-8")
    folder.write_algorithm("run.rng.random()")
    assert study(folder.study, folder.out).reused == 1
    model.write_bytes(model.read_bytes().replace(b"4.6", b"4.7"))
    assert study(folder.study, folder.out).reused == 0


@pytest.mark.parametrize("fault", ["1 / 0", "os._exit(1)"])
def test_a_failing_run_is_recorded_and_the_rest_go_on(folder, fault):
    folder.study.write_text('model = "model.toml"\nalgorithms = ["mine:plan"]\nseeds = 4')
    folder.write_algorithm(f"problem.algorithm.seed == 1 and {fault}")
    result = study(folder.study, folder.out)
    assert [bool(row["error"]) for row in result.results] == [False, True, False, False]
    assert study(folder.study, folder.out).reused == 4
    assert study(folder.study, folder.out, retry_failed=True).reused == 3


@pytest.mark.no_cover
def test_a_killed_study_resumes_with_nothing_run_twice(folder, monkeypatch):
    monkeypatch.setenv("HOLD", str(folder.hold))
    folder.hold.touch()
    client = folder.start()
    folder.wait_for(4)
    client.kill()
    client.wait()
    kept = len(folder.keys())
    folder.hold.unlink()
    assert 4 <= study(folder.study, folder.out).reused == kept < 18
    assert len(folder.keys()) == len(set(folder.keys())) == 18


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed = 3", "Did you mean 'seeds'"),
        ('algorithms = ["hybird"]', "Did you mean 'hybrid'"),
        ('algorithms = ["ga", { name = "ga", mutation = 0.2 }]', "its own label"),
        ("grid.components.shap = [1]", "Did you mean 'shape'"),
        ("seeds = 60000\ngrid.components.shape = [1, 2]", "limit of 100,000"),
    ],
)
def test_mistakes_are_found_before_any_run(folder, text, message):
    folder.study.write_text(f'model = "model.toml"\n{text}')
    with pytest.raises(InputError, match=message):
        study(folder.study, folder.out)
    assert not folder.out.exists()


def test_paired_test():
    rows = [
        {"algorithm": name, "seed": seed, "objective": 100 + seed + (name == "b") * (1 + seed)}
        for name in "ab"
        for seed in range(6)
    ]
    (pair,) = compare(rows, [])
    assert (pair["first_better"], pair["p_value"]) == (6, pytest.approx(2 / 2**6))


@pytest.mark.parametrize("typed", ["3", "3.0", '"3"'])
def test_one_number_of_seeds_is_a_count(folder, typed):
    folder.study.write_text(f'model = "model.toml"\nseeds = {typed}')
    assert len(plan_runs(folder.study)) == 3
