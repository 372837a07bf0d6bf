"""A model around the user's own files. The data is invented."""

from datetime import datetime

import pytest

from hybridopt import InputError, load
from hybridopt.files.drafting.draft import draft_model, write_draft
from tests.cases import ROOT

LOG = ROOT / "hybridopt" / "app" / "templates" / "inspections.csv"
ORDERS = """\
Order,Machine,Material,Qty,Cycle time (s),Due date,Status,Clerk
A,Lathe,steel,100,36,2026-03-04,Open,KM
B,Mill,brass,200,36,2026-03-06,Open,KM
C,Saw,steel,100,36,2026-01-05,Closed,KM
D,lathe,steel,100,36,1900-01-01,Cancelled,KM
"""


@pytest.fixture
def init(write, tmp_path):
    def init(table, settings=None, log=None, failure=None):
        path = tmp_path / "shop" / "model.toml"
        draft = draft_model(write("orders.csv", table), log, failure, settings or {})
        marked = write_draft(draft, path)
        return load(path), marked

    return init


def test_the_model_is_deduced_from_the_open_rows(init):
    problem, marked = init(ORDERS)
    assert (problem.objective, problem.time_unit) == ("weighted_tardiness", "hours")
    assert problem.start == datetime(2026, 3, 3)
    assert [machine.name for machine in problem.machines] == ["Lathe", "Mill"]
    assert [(job.duration, job.family) for job in problem.jobs] == [(1, "steel"), (2, "brass")]
    assert marked == ["setups.default", "start", "components"]


@pytest.mark.parametrize(
    ("header", "unit", "is_marked"), [("duration", "hours", True), ("p (min)", "minutes", False)]
)
def test_a_time_unit_that_is_only_a_guess_is_marked(init, header, unit, is_marked):
    problem, marked = init(f"job,{header}\nA,4")
    assert (problem.time_unit, "time_unit" in marked) == (unit, is_marked)


def test_a_date_far_before_the_rest_is_not_the_start(init):
    problem, _ = init("p,release,due\n1,2001-01-01,2026-03-09\n1,2026-03-02 09:00,2026-03-09")
    assert problem.start == datetime(2026, 3, 2)


@pytest.mark.parametrize(
    ("due", "key", "value"), [("04/03/2026", "date_order", "dmy"), (46085, "serial_dates", True)]
)
def test_a_setting_settles_an_ambiguity_and_stays_in_the_model(init, due, key, value):
    with pytest.raises(InputError, match=f"jobs.{key}"):
        init(f"p,due\n1,{due}")
    problem, _ = init(f"p,due\n1,{due}", {f"jobs.{key}": value})
    assert problem.calendar_time(problem.jobs[0].due) == datetime(2026, 3, 4)


def test_products_are_named_from_the_models_folder(init, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("parts.csv", "part,machine,pcs/h\nP1,Lathe,10\nP1,Mill,5\nP2,Saw,1")
    problem, _ = init("order,part,qty\nA,P1,10", {"jobs.products": "parts.csv"})
    assert problem.jobs[0].duration == pytest.approx({"Lathe": 1, "Mill": 2})


def test_a_model_that_would_not_load_is_not_written(init, tmp_path):
    with pytest.raises(InputError, match=r"^objective: 'speed'"):
        init(ORDERS, {"objective": "speed"})
    assert not list(tmp_path.glob("shop/*"))


def test_a_log_is_fitted_once_in_the_models_unit(init, tmp_path):
    pytest.importorskip("surpyval")
    problem, marked = init(ORDERS, {"time_unit": "minutes"}, LOG, 0.3)
    (part,) = problem.components
    assert 60 * part.shape * part.scale == pytest.approx(0.0114, rel=0.1)
    assert problem.maintenance.lookahead
    assert {"components.machine", "components.preventive_time"} <= set(marked)
    assert "log =" not in (tmp_path / "shop" / "model.toml").read_text()


def test_the_command_says_how_it_read_each_column(cli, write):
    write("orders.csv", ORDERS.replace("Clerk", "负责人" * 20))
    lines = cli("init", ".", "--jobs", "orders.csv").stdout.splitlines()
    assert "Cycle time (s) cycle_time (seconds per piece)" in [" ".join(x.split()) for x in lines]
    assert max(len(line.encode("gbk")) for line in lines) <= 80


def test_the_command_never_overwrites_a_model(cli, write):
    model = write("model.toml", "# mine")
    cli("init", ".", "--jobs", write("orders.csv", ORDERS), code=2)
    assert model.read_text() == "# mine"
