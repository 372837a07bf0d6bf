"""Every file in `models` can be used."""

import pytest

from hybridopt import Project, load
from hybridopt.files.model import read_model
from hybridopt.studies.grid import plan_runs
from tests.cases import ROOT

FILES = sorted((ROOT / "models").iterdir())
STUDIES = [path for path in FILES if path.name.startswith("study-")]
MODELS = [path for path in FILES if path.suffix == ".toml" and path not in STUDIES]


@pytest.mark.parametrize("model", MODELS, ids=lambda path: path.name)
@pytest.mark.slow
def test_a_model_is_planned_without_a_warning(model):
    result = Project(model).solve(algorithm="rule", workers=1, time_limit=2)
    assert sorted(result.sequence) == sorted(job.name for job in load(model).jobs)
    assert [notice for notice in result.notices if notice.level == "warning"] == []


def test_every_table_belongs_to_a_model():
    sources = {source for model in MODELS for source in read_model(model, {}).sources}
    assert sources == {*FILES} - {*STUDIES}


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: path.name)
def test_a_study_lays_out_distinct_runs(study):
    keys = [run.task.key for run in plan_runs(study)]
    assert len(set(keys)) == len(keys) > 1
