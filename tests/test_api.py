import pickle
import subprocess
import sys
from datetime import date, datetime

import pytest

from hybridopt import InputError, Job, Problem, advise, evaluate, save_plan, solve
from hybridopt.formulation import scheduling_model, write_model
from tests.cases import PAPER, ROOT, from_monday


def test_files_will_do_for_a_problem_and_a_plan(tmp_path):
    result = solve(str(PAPER), "rule")
    save_plan(result, tmp_path / "plan.csv")
    assert evaluate(PAPER, tmp_path / "plan.csv").objective == pytest.approx(result.objective)
    assert advise(problem=PAPER, plan=result).sequence == result.sequence


def test_anything_else_is_refused():
    with pytest.raises(InputError, match="plan: it is a list"):
        evaluate(PAPER, ["1"])


def test_the_functions_can_be_sent_to_other_processes():
    assert pickle.loads(pickle.dumps(solve)) is solve


def test_a_job_takes_dates():
    job = Job(duration=1, due=datetime(2026, 3, 3, 10), release=date(2026, 3, 1))
    (job,) = from_monday(jobs=[job]).jobs
    assert (job.due, job.release) == (26, 0)


def test_a_date_needs_a_start():
    with pytest.raises(InputError, match=r"jobs\['1'\].due: a date needs a start"):
        Problem(jobs=[Job(duration=1, due=datetime(2026, 3, 3))])


@pytest.mark.parametrize("name", ["x.lp", "x.mps"])
def test_a_model_is_written_in_silence(tmp_path, caplog, name):
    write_model(scheduling_model(from_monday(1, 2)), tmp_path / name)
    assert (tmp_path / name).stat().st_size
    assert not caplog.text


@pytest.mark.slow
def test_importing_solve_does_not_load_the_fitting():
    script = "import sys; from hybridopt import solve; sys.exit('hybridopt.fitting' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
