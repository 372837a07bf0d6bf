"""Each command and its method of `Project` take the same keywords, and give the same document."""

import inspect
import json
import shutil

import pytest

from hybridopt import Project
from hybridopt.cli import commands
from hybridopt.files.logs.layout import LogSource
from tests.cases import DATA, PAPER

ORDER = "1,2,3,4,5,6,7,8,9,10"
CALLS = {
    "solve": ("paper.toml", {"seed": 3, "first": "2", "now": 4, "set": "components.shape=2.5"}),
    "evaluate": ("paper.toml", {"sequence": ORDER, "preventive": 6, "opportunistic": 4}),
    "advise": ("paper.toml", {"done": "9,1,2", "wear": ["a=9.1", "b=2"]}),
    "record": ("paper.toml", {"wear": ["a=9.1"], "now": 3, "set": "progress=done.csv"}),
    "fit": ("run-in.csv", {"failure": 0.3, "model": "steady"}),
    "init": ("shop", {"jobs": "jobs.csv", "set": "time_unit=hours"}),
}


def as_flags(keywords):
    for key, given in keywords.items():
        for value in given if isinstance(given, list) else [given]:
            yield from (f"--{key}", value)


def copy_inputs(folder):
    folder.mkdir(exist_ok=True)
    for file in (PAPER, DATA / "logs" / "run-in.csv", DATA / "format-1" / "jobs.csv"):
        shutil.copy(file, folder)
    return folder


@pytest.mark.parametrize("name", CALLS)
def test_same_document_and_notices(name, cli, tmp_path, monkeypatch):
    if name == "fit":
        pytest.importorskip("surpyval")
    path, keywords = CALLS[name]
    copy_inputs(tmp_path)
    printed = cli(name, path, *as_flags(keywords), "--json")

    monkeypatch.chdir(copy_inputs(tmp_path / "python"))
    is_init = name == "init"
    result = Project.init(path, **keywords) if is_init else getattr(Project(path), name)(**keywords)

    untimed = {"runtime": None}
    assert (
        json.loads(json.dumps(result.to_dict())) | untimed == json.loads(printed.stdout) | untimed
    )
    assert all(notice.partition("`")[0] in printed.stderr for notice in result.notices)


@pytest.mark.parametrize("name", CALLS)
def test_every_flag_is_a_keyword(name):
    _, *flags = inspect.signature(getattr(commands, name)).parameters
    keywords = {*inspect.signature(getattr(Project, name)).parameters}
    keywords |= {*LogSource.model_fields} if name == "fit" else set()
    assert {*flags} - keywords == {"as_json"}
