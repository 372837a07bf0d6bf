import numpy as np
import pytest

from hybridopt import InputError, fit
from hybridopt.model.progress.history import history_of, readings_of
from hybridopt.model.progress.records import Record
from tests.cases import from_monday, tool

pytest.importorskip("surpyval")

PART = """
[[components]]
name = "tool"
failure = 0.3
preventive_time = 1
corrective_time = 4
"""


def write_month(folder, keys="shape = 9\nscale = 0.5\nrepair = [0, 0]", left=0.0):
    """Invented: 150 jobs a day apart, on a tool that wears 0.0128 an hour at load 1."""
    rng, jobs, rows, wear = np.random.default_rng(0), [], ["job,finished,tool,maintained"], 0
    for job in range(1, 151):
        duration, load = int(rng.integers(1, 4)), float(rng.choice([0.5, 2]))
        wear += rng.gamma(1.6 * duration * load, 0.008)
        jobs.append(f"{{ duration = {duration}, load = {load} }}")
        rows.append(f"{job},{24 * job},{f'{wear:.5f}' * (job % 7 > 0)},{'tool' * (wear > 0.2)}")
        wear *= left if wear > 0.2 else 1
    model = f'progress = "done.csv"\njobs = [{", ".join(jobs)}]{PART}{keys}'
    (folder / "model.toml").write_text(model)
    (folder / "done.csv").write_text("\n".join(rows))


@pytest.mark.parametrize("file", ["model.toml", "done.csv"])
def test_wear_is_fitted_to_running_time_and_load(tmp_path, file):
    write_month(tmp_path)
    fitted = fit(tmp_path / file)
    assert fitted.shape * fitted.scale == pytest.approx(0.0128, rel=0.08)
    assert fitted.shape_interval[0] < 1.6 < fitted.shape_interval[1]


def test_partial_repairs_do_not_spoil_the_pace(tmp_path):
    write_month(tmp_path, "shape = 9\nscale = 0.5", left=0.3)
    fitted = fit(tmp_path / "model.toml")
    assert fitted.shape * fitted.scale == pytest.approx(0.0128, rel=0.08)


def test_progress_adds_to_a_components_log(tmp_path):
    write_month(tmp_path, 'log = "log.csv"\nrepair = [0, 0]')
    (tmp_path / "log.csv").write_text("time,wear\n0,0\n4,0.05\n9,0.13\n12,0.15\n17,0.22\n20,0.27\n")
    both = fit(tmp_path / "model.toml").counts["intervals"]
    write_month(tmp_path)
    assert both == 5 + fit(tmp_path / "model.toml").counts["intervals"]


def test_an_unknown_component_is_refused(tmp_path):
    write_month(tmp_path)
    with pytest.raises(InputError, match="Did you mean 'tool'"):
        fit(tmp_path / "model.toml", wear="tol")


def test_no_interval_spans_a_job_of_unknown_length():
    problem = from_monday(2, 3, components=[tool()])
    records = [Record(job, wear={"tool": wear}) for job, wear in (("1", 2), ("gone", 4), ("2", 7))]
    start, first, gone, last = readings_of(
        problem, history_of(problem, records), problem.components[0]
    )
    assert start.series == first.series != gone.series == last.series
