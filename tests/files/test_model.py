import pytest

from hybridopt import InputError, load
from hybridopt.files.overrides import parse_overrides
from tests.cases import DATA, PAPER, ROOT, paper


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk", "cp1251"])
def test_model_files_as_editors_save_them(tmp_path, encoding):
    text = "# Ремонт\n" + (DATA / "reference" / "paper.toml").read_text()
    (tmp_path / "m.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "m.toml") == paper()


def test_overrides():
    settings = [
        "maintenance.strategy=preventive",
        "components.shape=2.5",
        "components.b.rate=2",
        "jobs.9.weight=1",
        "jobs.9.load.a=2",
    ]
    problem = load(PAPER, parse_overrides(settings))
    assert problem.maintenance.strategy == "preventive"
    assert [(part.shape, part.scale) for part in problem.components] == [(2.5, 0.25), (2.5, 0.5)]
    assert (problem.jobs[8].weight, problem.jobs[8].load) == (1, {"a": 2})


def test_overrides_reach_jobs_in_a_table():
    problem = load(ROOT / "models" / "machining-centre.toml", {"jobs.Manifold.duration": "0:45"})
    assert problem.jobs[problem.job_index["Manifold"]].duration == 0.75


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("components.c.shape=1", "nothing there is called 'c'"),
        ("components.shap=1", "Did you mean 'shape'"),
        ("objective.kind=1", "objective"),
        ("shape", "KEY=VALUE"),
        ("jobs=missing.csv", "missing.csv: there is no such file"),
    ],
)
def test_bad_overrides(setting, message):
    with pytest.raises(InputError, match=message):
        load(PAPER, parse_overrides([setting]))


def test_syntax_errors_name_the_line(tmp_path):
    (tmp_path / "m.toml").write_text("[[jobs]]\nduration = 4,5\n")
    with pytest.raises(InputError, match=r"m\.toml.*line 2.*decimals with a point"):
        load(tmp_path / "m.toml")
