import pickle
from datetime import date

import pytest

from hybridopt import Calendar, InputError, Problem, Shift
from tests.cases import DAY_SHIFT, from_monday, random_shop, tool

TWO = [{"name": "A"}, {"name": "B"}]


def shift(**keys):
    return {"calendar": {"shifts": [{"start": "06:00", "end": "14:00"} | keys]}}


@pytest.mark.parametrize(
    ("days", "meant"),
    [
        ("mon-wed", ("mon", "tue", "wed")),
        ("Saturday – Monday", ("mon", "sat", "sun")),
        ("tue, thurs", ("tue", "thu")),
        (["fri", "mon-tue"], ("mon", "tue", "fri")),
    ],
)
def test_days_as_people_write_them(days, meant):
    assert Shift(days=days, start="6:00", end="24:00").days == meant


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"calendars": {"x": {"shifts": []}}}, "calendars.x.shifts: .* never open"),
        (shift(days=[]), r"shifts\[1\].days: .* never open"),
        (shift(days="mon-fry"), "'fry' is not a day"),
        (shift(start=6), "start: 6 is not a time of day"),
        (shift(strat="06:00"), "strat: unknown key. Did you mean 'start'"),
        ({"calendar": {"closed": ["3 April"]}}, r"closed\[1\]: '3 April' is not a date"),
        ({"calendar": {"closed": [{"start": "2026-04-03", "end": "2026-04-01"}]}}, "not after"),
        (
            {"calendar": {"closed": [{"start": date(2000, 1, 1), "end": date(9000, 1, 1)}]}},
            "calendar: it is never open",
        ),
        (
            {"calendar": {"closed": [{"start": "2026-04-03T06:00Z", "end": "2026-04-04"}]}},
            "has a time zone, and the model has none",
        ),
        ({"calendar": {"holidays": "Narnia"}}, "no holidays are known for 'Narnia'"),
        ({"calendar": {"holidays": "DE-XY"}}, "DE has no subdivision 'XY'"),
        ({"calendar": DAY_SHIFT, "start": None}, "calendar: a calendar needs a start"),
        ({"calendars": {"always": DAY_SHIFT}}, "built in"),
        ({"timezone": "Berlin"}, "Did you mean 'Europe/Berlin'"),
        ({"timezone": "../x"}, "there is no time zone"),
        ({"machines": [{"calendar": "day"}]}, r"machines\['M1'\].calendar: there is no calendar"),
        ({"maintenance": {"calendar": "day"}}, "maintenance.calendar: there is no calendar"),
        ({"machines": [{"name": "A"}] * 2}, "duplicate name 'A'"),
        ({"machines": TWO, "components": [tool()]}, r"\['tool'\].machine: .* required"),
        ({"components": [tool(machine="A")]}, r"no machine 'A'. Add \[\[machines\]\]"),
        ({"machines": TWO, "jobs": [{"duration": {"a": 1}}]}, "duration: .* Did you mean 'A'"),
        ({"machines": TWO, "jobs": [{"duration": {}}]}, "durations is empty"),
        ({"machines": TWO, "jobs": [{"duration": {"A": -1}}]}, "duration.A: -1 is not allowed"),
        (
            {"machines": TWO, "jobs": [{"duration": {"A": 1}, "machines": "B"}]},
            "no duration on 'B'",
        ),
        (
            {"calendar": DAY_SHIFT, "jobs": [{"name": "X", "duration": 9, "pause": False}]},
            r"jobs\['X'\]: .* fits no unbroken span .* the longest is 8",
        ),
        (
            {
                "setups": {"times": {"steel": {"brass": 1}}},
                "jobs": [{"duration": 1, "family": "Steel"}],
            },
            "differ only in capitals",
        ),
        ({"setups": {"times": {"a": {"b": -1}}}}, "setups.times.a.b: -1 is not allowed"),
        ({"machines": [{}] * 201}, "201 machines is past the limit of 200"),
        ({"setups": {"times": {"a": dict.fromkeys(range(1000), 1)}}}, "1,001 families is past"),
        ({"calendar": {"closed": [date(2027, 1, 1)] * 10_001}}, "past the limit of 10,000"),
    ],
)
def test_bad_input_gets_its_key_and_a_remedy(keys, message):
    with pytest.raises(InputError, match=message):
        from_monday(1, **keys)


def test_a_job_that_fits_only_one_machines_calendar_runs_there():
    problem = from_monday(
        {"duration": 9, "pause": False},
        machines=[{"name": "A"}, {"name": "B", "calendar": "always"}],
        calendar=DAY_SHIFT,
    )
    assert problem.shop.can_run[:, 0].tolist() == [False, True]


def test_a_shop_survives_being_dumped_and_pickled():
    calendar = Calendar(
        closed=[date(2026, 3, 4), {"start": "2026-03-05T10:00", "end": "2026-03-06"}]
    )
    problem = random_shop(0, calendars=True, setups=True).replace(calendar=calendar)
    assert Problem(**problem.model_dump(mode="json")) == problem
    assert hash(pickle.loads(pickle.dumps(problem))) == hash(problem)
